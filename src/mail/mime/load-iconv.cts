// What `#iconv` is on Node. iconv-lite is CommonJS, and requires `buffer` and `string_decoder`. In a
// bundle of ES modules esbuild leaves such calls to a global `require`, so one is lent while it loads.

import type iconv from "iconv-lite";

function load(): typeof iconv {
  const isBundled = !("require" in module);
  const lends = isBundled && !("require" in globalThis);
  if (lends) Reflect.set(globalThis, "require", Reflect.get(process, "getBuiltinModule"));
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would come first
    const loaded = require("iconv-lite") as typeof iconv;
    // Its first use loads the rest of its code.
    if (lends) loaded.getCodec("utf8");
    return loaded;
  } finally {
    if (lends) Reflect.deleteProperty(globalThis, "require");
  }
}

export = load();
