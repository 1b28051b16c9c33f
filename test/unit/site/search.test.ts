import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dataFileName, RECEIVER } from "../../../src/site/search/files.js";
import { collectWords, MAX_WORDS } from "../../../src/site/search/page-words.js";
import { Searcher } from "../../../src/site/search/searcher.js";
import { n } from "../../support/notation.js";
import { f } from "../../support/rendering.js";
import { linesOf, siteOf } from "../../support/site.js";

function searcherOf(documents) {
  const scripts = new Map(siteOf(documents).index.map(({ path, text }) => [path, text]));
  const loaded = new Map();
  const searcher = new Searcher(async (kind, number) => {
    const name = dataFileName(kind, number);
    if (!loaded.has(name)) {
      new Function(RECEIVER, scripts.get(name))((...pair) => loaded.set(...pair));
    }
    return loaded.get(name);
  });
  const search = async (query) => (await searcher.search(query)).results;
  const files = async (query) => (await search(query)).map(({ file }) => file);
  return { searcher, search, files, loaded, scripts };
}

describe("a search", () => {
  const { searcher, search, files } = searcherOf({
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
    expect([path, anchor, await searcher.lineAt(line)]).toEqual([
      "new/Gear.mesa!2.html",
      "Turn",
      "Turn: PROC;",
    ]);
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

describe("an index of many files", () => {
  const wordAt = (number) => `w${number.toString(36)}x`;
  const pages = Array.from({ length: 60 }, (_, page) =>
    Array.from({ length: 700 }, (_, at) => wordAt((at * (page + 1)) % 9000)),
  );
  const documents = Object.fromEntries(
    pages.map((words, page) => [`p${page}`, linesOf(words.join(" "))]),
  );

  it("finds what reading every page would, with a line that has the word", async () => {
    const { searcher, search } = searcherOf(documents);
    const word = fc.constantFrom(...new Set(pages.flat()));
    const property = fc.asyncProperty(word, word, async (whole, other) => {
      const start = other.slice(0, 3);
      const expected = pages.flatMap((words, page) =>
        words.includes(whole) && words.some((word) => word.startsWith(start)) ? `p${page}` : [],
      );
      const found = await search(`${whole} ${start}*`);
      expect(found.map(({ file }) => file).sort()).toEqual(expected.sort());
      for (const { line } of found) {
        expect(await searcher.lineAt(line)).toMatch(new RegExp(`${whole}|${start}`));
      }
    });
    await fc.assert(property, { numRuns: 50 });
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
  const { words, isComplete } = collectWords([{ node: n(text), text }], new Set());
  expect([words.length, isComplete]).toEqual([MAX_WORDS, false]);
});
