// `#iconv` on Node. See `imports` in package.json.

import library from "iconv-lite";

export const iconv = library as typeof library | undefined;
