import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { walk } from "../../src/index.js";
import { toHtml, toMarkdown, toText } from "../../src/toolkit/convert/index.js";
import { Machine, NO_RULES } from "../../src/toolkit/display/style/machine.js";
import { INITIAL } from "../../src/toolkit/display/style/standard-style.js";
import { tokenize } from "../../src/toolkit/display/style/tokens.js";
import { WORDS } from "../../src/toolkit/display/style/words.js";
import {
  f,
  firstLoss,
  sourceOf,
  styledChars,
  textOfHtml,
  textOfMarkdown,
  withProps,
} from "../support/rendering.js";

const RULE_NAMES = ["mine", "other", "look.w", "look.b", "default", "table", "__proto__"];
const FORMATS = [...RULE_NAMES, "body", "head", "head4", "item", "code", "title", "ascii"];
const STRINGS = ["(Gacha)", "(Helvetica)", '"x;display:none"', '("><xmp>)', "(url(x))"];
const words = [...WORDS.keys()];
const ending = (pattern) => fc.constantFrom(...words.filter((word) => pattern.test(word)));

const number = fc.oneof(
  fc.constantFrom(0, 1, 0.5, 4, 100, -100, 1e308, -1e308, 1e-320),
  fc.double({ min: 0, max: 1, noNaN: true }),
  fc.double(),
);
const phrase = (...parts) => fc.tuple(...parts).map((found) => found.join(" "));

/** Mostly statements that work, since words at random would only clear the stack. */
const { program } = fc.letrec((tie) => ({
  program: fc.array(tie("statement"), { maxLength: 6 }).map((list) => list.join(" ")),
  statement: fc.oneof(
    { maxDepth: 3, depthIdentifier: "style" },
    phrase(number, number, number, ending(/Color$|Glue$/)),
    phrase(
      number,
      fc.constantFrom("", "in", "em", "bigger", "percent"),
      ending(/size$|Indent$|^tab|^outline|Ascent$|Shift$|spacing$/),
    ),
    phrase(
      fc.constantFrom(...STRINGS, "bold", "centered", "all"),
      ending(/family|face|Formatting|underlining|strikeout$/),
    ),
    fc.constantFrom(...words, ...FORMATS, ...STRINGS, ...'{}()"%\\'),
    fc
      .tuple(fc.constantFrom(...RULE_NAMES), tie("program"))
      .map(([name, body]) => `(${name}) "" {${body}} StyleRule`),
    tie("program").map((body) => `IF isComment THEN {${body}} FI`),
  ),
}));

const text = fc.string({
  unit: fc.constantFrom("kilo", "wide words", "7", "\t", "\t", "\n", "   ", "--"),
  maxLength: 8,
});
const { node } = fc.letrec((tie) => ({
  node: fc
    .record({
      format: fc.constantFrom(...FORMATS),
      spans: fc.array(fc.record({ text, looks: fc.constantFrom("", "w", "bs", "u", "vy") })),
      props: fc.record({ Prefix: program, Postfix: program }, { requiredKeys: [] }),
      onCharacters: program,
      comment: fc.boolean(),
      children: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie("node"), { maxLength: 3 })),
    })
    .map(({ format, spans, props, onCharacters, ...fields }) => {
      const plain = f(format, ...spans.slice(0, 3));
      return { ...withProps(styledChars(plain, onCharacters), props), ...fields };
    }),
}));
const documents = fc
  .tuple(program, fc.array(node, { maxLength: 4 }), fc.boolean())
  .map(([value, children, isSource]) => {
    const { root } = sourceOf(...children);
    return {
      root: { ...root, props: [{ name: "StyleDef", value }, ...(isSource ? root.props : [])] },
    };
  });

const spell = (token) => {
  if (typeof token !== "object") return String(token);
  if (Array.isArray(token)) return `{${token.map(spell).join(" ")}}`;
  return `"${token.string.replace(/["\\]/g, "\\$&")}"`;
};

describe("the tokenizer", () => {
  const marks = fc.string({ unit: fc.constantFrom(...'{}()"\\%, \r1.eB-a'), size: "medium" });

  it("reads any text, and reads its own tokens back", () => {
    fc.assert(
      fc.property(fc.oneof(marks, program, fc.string({ unit: "binary" })), (source) => {
        const spelt = tokenize(source)?.map(spell).join(" ");
        fc.pre(spelt !== undefined && !spelt.includes("Infinity"));
        expect(tokenize(spelt).map(spell).join(" ")).toBe(spelt);
      }),
    );
  });
});

describe("the machine", () => {
  it("keeps to its steps, and leaves only finite numbers", () => {
    fc.assert(
      fc.property(program, program, (first, second) => {
        const budget = { steps: 10_000 };
        const context = { comment: true, depth: 1, budget };
        const machine = new Machine(context, NO_RULES, { ...INITIAL });
        machine.run(tokenize(`${first} ${second} mine other`) ?? []);
        expect(budget.steps).toBeGreaterThan(10_000 - 2002);
        const all = Object.values(machine.parameters)
          .flat()
          .filter((value) => typeof value === "number");
        expect(all.filter((value) => !Number.isFinite(value))).toEqual([]);
      }),
    );
  });
});

describe("a document with any styles", () => {
  const fewer = { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 4) };

  it("loses no letter", () => {
    fc.assert(
      fc.property(documents, (document) => {
        const source = Array.from(walk(document.root), ({ node }) => node.text).join("\n");
        expect(firstLoss(source, toText(document))).toBeUndefined();
        expect(firstLoss(source, textOfHtml(toHtml(document, { fragment: true })))).toBeUndefined();
        expect(firstLoss(source, textOfMarkdown(toMarkdown(document)))).toBeUndefined();
      }),
      fewer,
    );
  });

  it("puts only small numbers and our own words into CSS", () => {
    const ours = new Set(
      `hsl bright tint ink color background font weight style size family bold normal italic mono sans
      serif text decoration underline strikeout line through currentcolor border solid padding inline
      vertical align last left center right letter spacing margin indent inset overhang tab calc var
      min em px ch vw`.split(/\s+/),
    );
    fc.assert(
      fc.property(documents, (document) => {
        const html = toHtml(document, { fragment: true });
        expect(html).not.toContain("<xmp");
        for (const [, css] of html.matchAll(/ style="(.*?)"/g)) {
          const rest = css.replace(/#[\da-f]{3,6}\b/g, "");
          expect(rest.match(/[a-z]+/gi).filter((word) => !ours.has(word))).toEqual([]);
          expect(rest).not.toMatch(/(?<![.\d])\d{4}/);
          const scale = Number(/\*([\d.]+)/.exec(css)?.[1] ?? 1);
          expect(scale).toSatisfy((value) => value > 0.37 && value < 2.7);
        }
      }),
      fewer,
    );
  });
});
