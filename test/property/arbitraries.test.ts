import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  damagedFileArbitrary,
  documentArbitrary,
  encodedFileArbitrary,
  ropeArbitrary,
} from "../../src/arbitraries/index.js";
import { readDocument, walk } from "../../src/index.js";
import { checkRope } from "../support/rope-invariants.js";
import * as damage from "../support/damage.js";

const entriesOf = ({ root }) => [...walk(root)];
const nodesOf = (document) => entriesOf(document).map(({ node }) => node);
const depthOf = (document) => Math.max(...entriesOf(document).map(({ depth }) => depth));
const runsOf = (document) => nodesOf(document).flatMap((node) => node.runs ?? []);
const propsOf = (document) => nodesOf(document).flatMap((node) => node.props ?? []);
const textOf = (document) =>
  nodesOf(document)
    .map((node) => node.text)
    .join("");
const distinct = (values) => new Set(values).size;
const hex = (bytes) => Buffer.from(bytes).toString("hex");

// A search stops at its first find. The bound is so far off that no seed misses by chance.
const SEARCH = { numRuns: 20_000 };

function reaches(arbitrary, wanted) {
  const absent = fc.property(arbitrary, (value) => !wanted(value));
  return fc.check(absent, { ...SEARCH, endOnFailure: true }).failed;
}

function smallest(arbitrary, wanted) {
  const absent = fc.property(arbitrary, (value) => !wanted(value));
  // Shrinking is greedy, and from some starts it stops a step short of the smallest.
  return fc.check(absent, { ...SEARCH, seed: 1983 }).counterexample[0];
}

/** A property over options and a value generated under them. */
function forAnyOptions(options, generator, check) {
  const pairs = options.chain((chosen) => fc.tuple(generator(chosen), fc.constant(chosen)));
  fc.assert(fc.property(pairs, ([value, chosen]) => check(value, chosen)));
}

describe("documentArbitrary", () => {
  it("keeps to its sizes", () => {
    const sizes = fc.record({
      maxNodes: fc.integer({ min: 1, max: 30 }),
      maxDepth: fc.nat(5),
      maxTextLength: fc.nat(10),
    });
    forAnyOptions(sizes, documentArbitrary, (document, { maxNodes, maxDepth, maxTextLength }) => {
      const lengths = nodesOf(document).map(({ text }) => [...text].length);
      expect(lengths.length).toBeLessThanOrEqual(maxNodes);
      expect(depthOf(document)).toBeLessThanOrEqual(maxDepth);
      expect(Math.max(...lengths)).toBeLessThanOrEqual(maxTextLength);
      expect(Object.keys(document)).toEqual(["root"]);
    });
  });

  it.each([
    ["printable", /^[ -~]*$/],
    ["ascii", /^\p{ASCII}*$/u],
    ["unicode", /^\P{Cs}*$/u],
    [fc.constantFrom("x", "😀"), /^[x😀]*$/u],
  ])("keeps to alphabet %#", (characters, allowed) => {
    fc.assert(
      fc.property(documentArbitrary({ characters }), (document) => allowed.test(textOf(document))),
    );
  });

  it.each(
    Object.entries({
      "a comment": (d) => nodesOf(d).some((node) => node.comment && node.text),
      "a length of two bytes": (d) => nodesOf(d).some((node) => node.text.length > 127),
      "a line end in text": (d) => /\r/.test(textOf(d)) && /\n/.test(textOf(d)),
      "kana or kanji": (d) => /[ぁ-ん日本語]/.test(textOf(d)),
      "a character with no Xerox code": (d) => textOf(d).includes("😀"),
      "an empty run": (d) => runsOf(d).some((run) => run.length === 0),
      "four looks at once": (d) => runsOf(d).some((run) => run.looks.length >= 4),
      "a binary property": (d) => propsOf(d).some(({ value }) => value instanceof Uint8Array),
      "a newline property": (d) => propsOf(d).some(({ name }) => name === "NewlineDelimiter"),
      "character properties": (d) => nodesOf(d).some((node) => node.charProps?.length > 1),
      "a full format table": (d) => distinct(nodesOf(d).map((node) => node.format)) > 70,
      "a full looks table": (d) => distinct(runsOf(d).map((run) => run.looks)) > 50,
      "a full property table": (d) => distinct(propsOf(d).map(({ name }) => name)) > 50,
      "the greatest depth": (d) => depthOf(d) === 20,
    }),
  )("reaches %s", (_, wanted) => {
    expect(reaches(documentArbitrary(), wanted)).toBe(true);
  });

  it("shrinks away all that a failure does not need", () => {
    const documents = documentArbitrary({ fileProps: true });
    expect(smallest(documents, () => true)).toEqual({ root: { text: "" } });
    const leaf = { text: "" };
    expect(smallest(documents, (d) => depthOf(d) >= 2)).toEqual({
      root: { text: "", children: [{ text: "", children: [leaf] }] },
    });
    const withEmoji = smallest(documents, (d) => textOf(d).includes("😀"));
    expect(textOf(withEmoji)).toBe("😀");
    expect(nodesOf(withEmoji).length).toBeLessThanOrEqual(2);
  });

  it("shrinks as well when the test changes its document", () => {
    const vandalize = (document) => {
      const found = nodesOf(document).length > 2;
      for (const node of nodesOf(document)) node.text += "!";
      return found;
    };
    expect(textOf(smallest(documentArbitrary(), vandalize))).toBe("!!!");
  });
});

describe("encodedFileArbitrary", () => {
  it("gives the document that its bytes hold", () => {
    fc.assert(
      fc.property(encodedFileArbitrary(), ({ document, dialect, bytes }) => {
        expect(readDocument(bytes)).toStrictEqual(document);
        expect(document.dialect).toBe(dialect);
      }),
    );
  });

  it.each(["tioga2", "classic"])("reaches %s, and can keep to it", (dialect) => {
    expect(reaches(encodedFileArbitrary(), (file) => file.dialect === dialect)).toBe(true);
    const files = encodedFileArbitrary({ dialects: [dialect], maxNodes: 1, fileProps: false });
    fc.assert(
      fc.property(files, ({ bytes }) => {
        const { root, ...rest } = readDocument(bytes);
        expect([root.children, rest]).toEqual([undefined, { dialect }]);
      }),
    );
  });

  it("reaches file properties", () => {
    expect(reaches(encodedFileArbitrary(), ({ document }) => document.props)).toBe(true);
  });
});

describe("damagedFileArbitrary", () => {
  const madeBy = (change) => (original, damaged) => hex(damaged) === hex(change(original));
  const SIGNS = {
    "cut-short": (original, damaged) => hex(original).startsWith(hex(damaged)),
    "nul-padding": (original, damaged) =>
      hex(damaged) === hex(original).padEnd(2 * damaged.length, "0"),
    "trailing-junk": (original, damaged) => hex(damaged).startsWith(hex(original)),
    "swapped-pairs": madeBy(damage.swapPairs),
    "lf-to-crlf": madeBy(damage.lfToCrlf),
    "cr-to-lf": madeBy(damage.crToLf),
    "latin1-to-utf8": madeBy(damage.latin1ToUtf8),
    "windows1252-to-utf8": madeBy(damage.windows1252ToUtf8),
    "changed-byte": (original, damaged) =>
      original.length === damaged.length &&
      original.filter((byte, at) => byte !== damaged[at]).length === 1,
    gzip: madeBy(damage.gzip),
  };

  it.each(Object.keys(SIGNS))("reaches %s, and can keep to it", (kind) => {
    expect(reaches(damagedFileArbitrary({ maxNodes: 1 }), (file) => file.kind === kind)).toBe(true);
    fc.assert(
      fc.property(damagedFileArbitrary({ kinds: [kind], maxNodes: 3 }), (file) => {
        expect(file.kind).toBe(kind);
        expect(hex(file.damaged)).not.toBe(hex(file.original));
        expect(SIGNS[kind](file.original, file.damaged)).toBe(true);
        expect(readDocument(file.original)).toEqual(file.document);
      }),
    );
  });

  it.each(
    Object.entries({
      first: (at) => at === 0,
      middle: (at, length) => at > 100 && at < length - 100,
      last: (at, length) => at === length - 1,
    }),
  )("changes a %s byte", (_, isWanted) => {
    const changes = ({ original, damaged }) =>
      original.some((byte, at) => byte !== damaged[at] && isWanted(at, original.length));
    expect(reaches(damagedFileArbitrary({ kinds: ["changed-byte"] }), changes)).toBe(true);
  });

  it("shrinks the file and the damage together", () => {
    const isShorter = ({ original, damaged }) => damaged.length < original.length;
    const { document, original, damaged } = smallest(damagedFileArbitrary(), isShorter);
    expect(document).toEqual({ root: { text: "" }, dialect: "tioga2" });
    expect(damaged).toEqual(original.subarray(0, -1));
  });
});

describe("ropeArbitrary", () => {
  it("gives sound ropes of the sizes asked for, which share nothing with their bytes", () => {
    const sizes = fc.record({ maxLength: fc.nat(100), maxChunks: fc.integer({ min: 1, max: 9 }) });
    forAnyOptions(sizes, ropeArbitrary, ({ rope, bytes }, { maxLength, maxChunks }) => {
      const expected = hex(bytes);
      expect(bytes.fill(0).length).toBeLessThanOrEqual(maxLength);
      expect(checkRope(rope).leaves).toBeLessThanOrEqual(maxChunks);
      expect(hex(rope.toBytes())).toBe(expected);
    });
  });

  it("holds the content that it is given, whole", () => {
    const text = "←".repeat(1000);
    const ropes = ropeArbitrary({ content: fc.constant(text) });
    fc.assert(fc.property(ropes, ({ rope }) => rope.toString() === text));
  });

  it("reaches long ropes of many chunks", () => {
    const isLarge = ({ rope }) => rope.length > 900 && checkRope(rope).leaves > 30;
    expect(reaches(ropeArbitrary(), isLarge)).toBe(true);
  });

  it("shrinks to the one cut that matters, and shows it", () => {
    const splitsCharacter = ({ rope }) => [...rope.chunks()].some(([first]) => first === 0xa9);
    const { rope } = smallest(ropeArbitrary({ content: fc.constant("café") }), splitsCharacter);
    expect(fc.stringify(rope)).toBe("Rope(63 61 66 C3 | A9)");
  });
});

it.each([
  [documentArbitrary, { maxNodes: 0 }, "maxNodes is 0"],
  [documentArbitrary, { maxDepth: 1.5 }, "maxDepth is 1.5"],
  [documentArbitrary, { characters: "latin" }, 'characters is "latin"'],
  [encodedFileArbitrary, { dialects: "classic" }, 'dialects is "classic"'],
  [encodedFileArbitrary, { dialects: ["plain"] }, 'dialects holds "plain"'],
  [damagedFileArbitrary, { kinds: [] }, "kinds is empty"],
  [damagedFileArbitrary, { kinds: ["fire"] }, 'one or more of "cut-short", "nul-padding"'],
  [ropeArbitrary, { maxChunks: 0 }, "maxChunks is 0"],
  [ropeArbitrary, { content: "text" }, 'content is "text"'],
])("refuses bad options %#", (generator, options, words) => {
  expect(() => generator(options)).toThrow(
    expect.objectContaining({ code: "BAD_ARGUMENT", message: expect.stringContaining(words) }),
  );
});
