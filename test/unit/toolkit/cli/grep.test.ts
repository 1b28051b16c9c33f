import fc from "fast-check";
import { expect, it } from "vitest";
import { fromMarkdown } from "../../../../src/toolkit/convert/index.js";
import { WordFilter } from "../../../../src/toolkit/cli/word-filter.js";
import { Display } from "../../../../src/toolkit/display/shown-text.js";
import { writeDocument } from "../../../../src/index.js";
import { folderWith } from "../../../support/command.js";
import { fileOf, n } from "../../../support/notation.js";

const stringOf = (units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });

it("the word filter rules out no text that a pattern matches", () => {
  const syntax = String.raw`a b k 1 a b ab ( ) (?: (?! | ? * + {0} {1,2} {2} {2,} \d \d [a-b] [1k] { } [ ] [^a] \ \b \1 \x61 \u0061 \p{L} ^ . \w \( \| = [=-b] $`;
  const patterns = stringOf(syntax.split(" "));
  const texts = fc.array(stringOf([..."aabbAk1\u212a{|(=_"]), { minLength: 20 });
  let ruledOut = 0;
  const property = fc.property(
    patterns,
    fc.constantFrom("", "u", "i", "iu"),
    texts,
    (source, flags, all) => {
      let pattern;
      try {
        pattern = new RegExp(source, flags);
      } catch {
        return true;
      }
      const filter = new WordFilter(pattern);
      const out = all.filter((text) => filter.rulesOutNode({ text }));
      ruledOut += out.length;
      return !out.some((text) => pattern.test(text));
    },
  );
  fc.assert(property, { numRuns: 5000 });
  expect(ruledOut).toBeGreaterThan(1000);
});

it.each([/\d{9}/, /[A-Z]{4,}\s/, /\d+-\d+/i, /[#@]{2}/, /^\w+=\w+$/, /\(\)|;;/])(
  "%s rules text out with no plain word",
  (pattern) => {
    expect(new WordFilter(pattern).rulesOutNode({ text: "No ABC here" })).toBe(true);
  },
);

const formula = {
  text: "x",
  charProps: [{ length: 1, props: [{ name: "Artwork", value: "BoxChar" }] }],
};

it.each([
  ["cost.*\\$5", fileOf(n("", "cost ¤5"), "classic")],
  ["café", fileOf(n("", "caf\x0be"), "classic")],
  ["count.←", fileOf(n("", "count _ 1"), "classic")],
  ["Formula", fileOf(n("", formula), "classic")],
  ["clockwork", writeDocument(fromMarkdown("clock<!-- hidden -->work"))],
  ["remark", fileOf(n("", { text: "a remark", comment: true }))],
])("grep finds %s as it is shown", async (pattern, file) => {
  expect((await folderWith({ file }).call(`grep -l ${pattern} .`)).stdout).toBe("file\n");
});

it("the word filter rules out no character that display makes of another", () => {
  const display = new Display({ text: "" }, {}, "classic");
  for (const looks of ["", "g", "m"]) {
    for (let code = 0; code < 0x100; code++) {
      const node = { text: String.fromCharCode(code), runs: [{ length: 1, looks }] };
      const pattern = new RegExp(display.text(node).replace(/\W/g, "\\$&"));
      expect(new WordFilter(pattern).rulesOutNode(node), `${code} ${looks}`).toBe(false);
    }
  }
});

it("grep reports a file whose damage hides the word", async () => {
  const file = fileOf(n("", "clock"));
  file[Buffer.from(file).indexOf("clock")] ^= 1;
  expect((await folderWith({ file }).call("grep clock .")).status).toBe(2);
});
