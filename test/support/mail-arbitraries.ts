import fc from "fast-check";
import { headerBlockArbitrary } from "../../src/arbitraries/headers.js";

// What the lexer and the grammars treat specially.
const fragment = fc.constantFrom(
  ...'a1Z ,.:;@<>()[]"\\=?*%-/\t\0\x7fé↑😀\ufeff',
  ...[" at ", "\r", "\n", "\r\n", "\r\n ", "=?utf-8?Q?", "=?iso-2022-jp?B?", "=?utf-16?b?", "?="],
  ...[
    "=C3",
    "a*0*=",
    "utf-8''",
    "__proto__",
    "From ",
    "To: ",
    "Date: ",
    "(BUG X)",
    "<A>B",
    ", Jr.",
  ],
  ...[":Include:", "::", "5 Apr 83", " 1141", "-PST", " pm", "<a@b>", "a@b.c"],
);

export const syntaxSoup = fc.string({ unit: fragment, maxLength: 40, size: "max" });

/** A well-formed block, without its blank line, after a few cuts and insertions. */
export const mutatedBlock = fc
  .tuple(
    headerBlockArbitrary(),
    fc.array(fc.tuple(fc.nat(), fc.nat(4), fragment), { maxLength: 6 }),
  )
  .map(([{ text }, edits]) =>
    edits.reduce((result, [place, cut, insert]) => {
      const at = place % (result.length + 1);
      return result.slice(0, at) + insert + result.slice(at + cut);
    }, text.trimEnd()),
  );

export const hostileText = fc.oneof(syntaxSoup, mutatedBlock, fc.string({ unit: "binary" }));

export const hostileBytes = fc.oneof(
  fc.uint8Array({ maxLength: 200, size: "max" }),
  fc
    .tuple(hostileText, fc.constantFrom("utf8", "latin1", "utf16le"))
    .map(([text, encoding]) => Buffer.from(text, encoding)),
);
