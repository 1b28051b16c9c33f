// What `#html-tokenizer` is on Node. Only mail with no plain text needs it, and loading it would
// take a third of the time that importing the converters takes.

import type * as htmlparser from "htmlparser2";

// eslint-disable-next-line @typescript-eslint/no-require-imports -- nothing else loads synchronously
const load = (): typeof htmlparser => require("htmlparser2") as typeof htmlparser;

const tokenizerClass = (): typeof htmlparser.Tokenizer => load().Tokenizer;

export = { tokenizerClass };
