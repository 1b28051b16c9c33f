import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MAX_WORDS, WordCollector } from "../../../../src/toolkit/site/search/index-builder.js";
import { packNumber, packPlaces, unpackPlaces } from "../../../../src/toolkit/site/search/files.js";
import { matchesIn, termsOf } from "../../../../src/toolkit/site/search/words.js";
import { f } from "../../../support/rendering.js";
import { linesOf, searcherOf } from "../../../support/site.js";

describe("a search", () => {
  const { search, files } = searcherOf({
    "Essay.tioga": linesOf("gear gear gear gear, turn turn turn", "A naïve constructor of 時計."),
    "BigGearImpl.mesa": linesOf("x: INT;"),
    "GearDoc.tioga": linesOf(f("title", "Gear"), f("abstract", "Abstract: It can turn.")),
    "old/Gear.mesa": linesOf("Gear: DEFINITIONS = {}."),
    "new/Gear.mesa!2": linesOf("-- turn it", "Gear: DEFINITIONS = {", "Turn: PROC;", "}."),
    "new/Clock.mesa": linesOf("DIRECTORY Gear; Clock: PROGRAM = {turning ← TRUE}."),
    "Failed.mesa": null,
  });

  it("ranks the module, then titles and names, then the text", async () => {
    expect(await files("gear")).toEqual([
      "new/Gear.mesa!2",
      "old/Gear.mesa",
      "GearDoc.tioga",
      "BigGearImpl.mesa",
      "Essay.tioga",
      "new/Clock.mesa",
    ]);
    expect((await files("Gear.mesa"))[0]).toBe("new/Gear.mesa!2");
  });

  it.each(["Gear.Turn", "turn"])("for %s leads to the declaration, and shows it", async (query) => {
    const [{ path, anchor, line }] = await search(query);
    expect([path, anchor, line]).toEqual(["new/Gear.mesa!2.html", "Turn", "Turn: PROC;"]);
  });

  it.each([
    ["NAIVE gear", ["Essay.tioga"]],
    ["constructor", ["Essay.tioga"]],
    ["時計", ["Essay.tioga"]],
    ["naive clock", []],
    ["clock turn", []],
    ["clock turn*", ["new/Clock.mesa"]],
    ["constr", ["Essay.tioga"]],
    ["co", []],
    ["failed", []],
    ["<>", []],
    ["0", []],
  ])("for %s finds %j", async (query, expected) => expect(await files(query)).toEqual(expected));

  it("finds nothing in an empty archive", async () => {
    expect(await searcherOf({}).files("gear")).toEqual([]);
  });
});

describe("a phrase", () => {
  const filler = "and so on, ".repeat(18);
  const { search, files } = searcherOf({
    plain: linesOf("At the End of File, stop."),
    wrapped: linesOf("It reads to the end\nof\n\nfile marks."),
    long: linesOf(`${filler}up to the very end of file and ${filler}`),
    apart: linesOf("The file is of no end.", "end of the file", "end of files"),
    nodes: linesOf("the end", "of file"),
    "EndOfFile.tioga": linesOf("nothing"),
  });

  it.each([
    ['"end of file"', ["long", "plain", "wrapped"]],
    ["“END-OF-FILE” stop", ["plain"]],
    ['"end of file*"', ["apart", "long", "plain", "wrapped"]],
    ['"end of fil', ["apart", "long", "plain", "wrapped"]],
    ['"end of fil"', []],
    ['"file of end"', []],
    ['"end end"', []],
    ['"so on and so on"', ["long"]],
    ['"noth"', []],
    ['""', []],
  ])("%s is in %j", async (query, expected) => {
    expect((await files(query)).sort()).toEqual(expected);
  });

  it("is shown whole, over the ends of lines", async () => {
    for (const { line } of await search('"end of file"')) expect(line).toMatch(/end of file/i);
  });

  it("is marked as one, and its words are not marked elsewhere", () => {
    expect(matchesIn("end: the end of\nFile", termsOf('"end of file"'))).toEqual([
      { from: 9, to: 20 },
    ]);
  });

  it("is found just where a scan of the text finds it", async () => {
    const words = (maxLength) =>
      fc.array(fc.constantFrom("a", "b", "see"), { minLength: 1, maxLength, size: "max" });
    const gap = fc.constantFrom(" ", "\n", ". ", "\n--\n", " ".repeat(100));
    const property = fc.asyncProperty(
      fc.array(words(40)),
      gap,
      words(5),
      async (nodes, gap, phrase) => {
        const { files } = searcherOf({ page: linesOf(...nodes.map((node) => node.join(gap))) });
        const isThere = nodes.some((node) =>
          ` ${node.join(" ")} `.includes(` ${phrase.join(" ")} `),
        );
        expect(await files(`"${phrase.join(" ")}"`)).toEqual(isThere ? ["page"] : []);
      },
    );
    await fc.assert(property, { numRuns: 60 });
  });
});

describe("the order of results", () => {
  const padding = Array(20).fill("and so on");
  const { search, files } = searcherOf({
    "Spring.mesa": linesOf(
      "-- Roue wrote springs, Roue fixed springs",
      "Spring: DEFINITIONS = {}.",
    ),
    "Citing.tioga": linesOf(
      f("title", "Weights"),
      ...padding,
      "Roue on springs, batteries, escapement",
    ),
    "Section.tioga": linesOf(f("title", "Parts"), ...padding, f("head", "The escapement")),
    "Byline.tioga": linesOf(f("title", "On Oil"), f("center", "by E. Roue")),
    "SpringDoc.tioga": linesOf(f("title", "Coils"), f("authors", "Émile Roue")),
    "Power.tioga": linesOf(f("title", "Battery Boxes"), "A spring is better."),
  });

  it.each([
    ["roue", ["SpringDoc.tioga", "Byline.tioga", "Citing.tioga", "Spring.mesa"]],
    ["escapement", ["Section.tioga", "Citing.tioga"]],
    ["springs", ["SpringDoc.tioga", "Spring.mesa", "Citing.tioga"]],
    ["batteries", ["Power.tioga", "Citing.tioga"]],
    ["box", ["Power.tioga"]],
    ['"springs"', ["Spring.mesa", "Citing.tioga"]],
  ])("for %s is %j", async (query, expected) => expect(await files(query)).toEqual(expected));

  it("shows a page's blurb, or a line, when its name is all that was asked for", async () => {
    expect(await search("coils")).toMatchObject([{ line: "Coils" }]);
    expect(await search("spring.mesa")).toMatchObject([{ blurb: expect.any(String) }]);
  });
});

it.each([
  ["oil key", "Oil the key."],
  ["key oil", "Then the key, oil, and cloth."],
  ["oil cloth rare", "Then the key, oil, and cloth."],
  ["cloth rare", "A rare thing."],
])("the line for %s is the one that matches it best", async (query, line) => {
  const { search } = searcherOf({
    a: linesOf(
      "oil",
      "key",
      "A rare thing.",
      "oil, and a long way after it the key",
      "Oil the key.",
      "Then the key, oil, and cloth.",
    ),
    b: linesOf("oil key cloth"),
  });
  expect((await search(query)).find(({ file }) => file === "a").line).toBe(line);
});

it("packs any number in characters that JSON leaves alone", () => {
  const property = fc.property(fc.nat(), fc.nat(), (page, line) => {
    const packed = packNumber(page) + packPlaces([line, 0]);
    expect(JSON.stringify(packed)).toBe(`"${packed}"`);
    const pages = { [page]: ["file", "", "", -1, 0, [0]] };
    expect(unpackPlaces(["word", packed], pages)).toMatchObject([{ line }]);
  });
  fc.assert(property);
});

describe("an index of many files", () => {
  const wordAt = (number) => `w${number.toString(36)}x`;
  const pages = Array.from({ length: 60 }, (_, page) =>
    Array.from({ length: 700 }, (_, at) => wordAt((at * (page + 1)) % 9000)),
  );
  const documents = Object.fromEntries(
    pages.map((words, page) => [`p${page}`, linesOf(words.join(" "))]),
  );

  it("finds what reading every page would, with a line that has the word", async () => {
    const { search } = searcherOf(documents);
    const word = fc.constantFrom(...new Set(pages.flat()));
    const property = fc.asyncProperty(word, word, async (whole, other) => {
      const start = other.slice(0, 3);
      const expected = pages.flatMap((words, page) =>
        words.includes(whole) && words.some((word) => word.startsWith(start)) ? `p${page}` : [],
      );
      const found = await search(`${whole} ${start}*`);
      expect(found.map(({ file }) => file).sort()).toEqual(expected.sort());
      for (const { line } of found) {
        expect(line).toMatch(new RegExp(`${whole}|${start}`));
      }
    });
    await fc.assert(property, { numRuns: 20 });
  });

  it("is loaded only in part", async () => {
    const { files, loaded, scripts } = searcherOf(documents);
    expect(await files(wordAt(0))).toHaveLength(pages.length);
    expect(loaded.size).toBe(2);
    expect(scripts.size).toBeGreaterThan(10);
  });
});

it("one page adds a bounded number of words", () => {
  const text = Array.from({ length: MAX_WORDS + 1 }, (_, at) => at).join(" ");
  const collector = new WordCollector();
  collector.addText(text, "text");
  const { places, isComplete } = collector.finish();
  const words = [...places.values()].flatMap((lines) => lines.split("\n"));
  expect([words.length, isComplete]).toEqual([MAX_WORDS, false]);
});
