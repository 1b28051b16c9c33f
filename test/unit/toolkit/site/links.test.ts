import { describe, expect, it } from "vitest";
import { hrefBetween } from "../../../../src/toolkit/site/page-names.js";
import { f, look } from "../../../support/rendering.js";
import { linesOf, linksIn, siteOf } from "../../../support/site.js";

const gear = linesOf("Gear: DEFINITIONS = {", "Turn: PROC;", "teeth: INT;", "}.");

/** The links in the text of `file`, in a site that also has `others`. */
function linksOf(file, lines, others: object = { "Gear.mesa": gear }) {
  const html = siteOf({ ...others, [file]: linesOf(...lines) }).htmlOf(file);
  const references = html.match(/<a [^>]*class="ref".*?<\/a>/gs) ?? [];
  return linksIn(references.join("")).map((link) => link.join(" → "));
}

describe("in a module", () => {
  it("the names in the header are links, and no other bare name", () => {
    const lines = [
      "DIRECTORY -- Gear, {",
      "Spring USING [Turn], Gear USING [Turn,",
      "Missing, teeth];",
      "Clock: PROGRAM IMPORTS Gear = BEGIN",
      'Say["Gear"];',
    ];
    expect(linksOf("Clock.mesa", lines)).toEqual([
      "Gear → Gear.mesa.html",
      "Gear → Gear.mesa.html",
      "Turn → Gear.mesa.html#Turn",
      "teeth → Gear.mesa.html#teeth",
      "Gear → Gear.mesa.html",
    ]);
  });

  it.each([
    "DIRECTORY G: TYPE Gear; Clock: PROGRAM = {",
    'DIRECTORY G: FROM "Gear"; Clock: PROGRAM = {',
    "DIRECTORY Gear; Clock: PROGRAM IMPORTS G: Gear = {",
    "DIRECTORY Gear; Clock: PROGRAM = { OPEN G: Gear;",
  ])("another name for a module counts: %s", (header) => {
    expect(linksOf("Clock.mesa", [header, "G.Turn[];"]).at(-1)).toBe(
      "G.Turn → Gear.mesa.html#Turn",
    );
  });

  it("a qualified name leads to its declaration, or else to the module", () => {
    const lines = [
      "DIRECTORY Gear; Clock: PROGRAM = {",
      "n-Gear.teeth.low + Gear.oil + gear.Turn + a.Gear.Turn + gear.mesa",
    ];
    expect(linksOf("Clock.mesa", lines).slice(1)).toEqual([
      "Gear.teeth → Gear.mesa.html#teeth",
      "Gear.oil → Gear.mesa.html",
    ]);
  });

  it("every module of a configuration is a link", () => {
    expect(linksOf("Works.config", ["Works: CONFIGURATION = {", "Gear;", "}."])).toEqual([
      "Gear → Gear.mesa.html",
    ]);
  });

  it("the modules that use it and implement it are listed, folded", () => {
    const { htmlOf } = siteOf({
      "Gear.mesa": gear,
      "b/Clock.mesa": linesOf("DIRECTORY Gear, G: TYPE Gear; Clock: PROGRAM = {}."),
      "a/GearImpl.mesa": linesOf("DIRECTORY Gear; GearImpl: PROGRAM EXPORTS Gear = {}."),
      "Other.mesa": linesOf("DIRECTORY <<Gear,>> Spring; -- Gear", "Other: PROGRAM = {}."),
    });
    const lists = [
      ...htmlOf("Gear.mesa").matchAll(/<details><summary>(.*?)<\/summary>(.*?)<\/details>/gs),
    ];
    expect(
      lists.map(([, label, list]) => [label, ...linksIn(list).map(([, href]) => href)]),
    ).toEqual([
      ["Implemented by 1 module", "a/GearImpl.mesa.html"],
      ["Used by 2 modules", "a/GearImpl.mesa.html", "b/Clock.mesa.html"],
    ]);
  });
});

describe("in prose", () => {
  it.each([
    ["See Gear.mesa.", ["Gear.mesa → Gear.mesa.html"]],
    ["[Cedar]<Gears>gear.Mesa!7", ["gear.Mesa!7 → Gear.mesa.html"]],
    [
      "(Gear.Turn, Gear.teeth)",
      ["Gear.Turn → Gear.mesa.html#Turn", "Gear.teeth → Gear.mesa.html#teeth"],
    ],
    ["Gear.Oil", ["Gear.Oil → Gear.mesa.html"]],
    [
      "Gear, GEAR.LAST, Gear.df, Gear.Tioga, BigGear.mesa, Old-Gear.mesa, Gear.mesa.old and Doc.tioga",
      [],
    ],
  ])("%s", (text, links) => expect(linksOf("Doc.tioga", [text])).toEqual(links));

  it("a name is one link across its looks", () => {
    expect(linksOf("Doc", [f("body", "Gear.", look("b", "Turn"))])).toEqual([
      "Gear.Turn → Gear.mesa.html#Turn",
    ]);
  });

  it("a name may have hyphens and accents", () => {
    expect(linksOf("Doc", ["Lisez-moi.été"], { "Lisez-moi.été": gear })).toHaveLength(1);
  });
});

describe("among several files of one name", () => {
  it.each([
    ["Gear.mesa", ["a/Gear.mesa", "b/Gear.mesa"], "Gear.mesa.html"],
    ["Gear.mesa", ["b/Gear.mesa", "c/Gear.mesa"], undefined],
    ["Gear.mesa", ["b/Gear.mesa!9", "b/Gear.mesa!10"], "../b/Gear.mesa!10.html"],
    ["Gear.mesa!9", ["b/Gear.mesa!9", "b/Gear.mesa!10"], "../b/Gear.mesa!9.html"],
    ["Gear.mesa", ["a/GEAR.mesa", "a/Gear.mesa"], "Gear.mesa.html"],
  ])("%s, among %j, is %s", (name, files, href) => {
    const others = Object.fromEntries(files.map((file) => [file, gear]));
    expect(linksOf("a/Doc", [name], others)).toEqual(href ? [`${name} → ${href}`] : []);
  });

  it("no other takes the place of one that failed", () => {
    expect(linksOf("a/Doc", ["Gear.mesa"], { "a/Gear.mesa": null, "b/Gear.mesa": gear })).toEqual(
      [],
    );
  });
});

it.each([
  ["a/b/page", "a/c/x y#?%.html", "../c/x%20y%23%3F%25.html"],
  ["ab/page", "a/index.html", "../a/index.html"],
  ["page", "javascript:a.html", "javascript%3Aa.html"],
])("the address from %s to %s is %s", (from, to, href) => expect(hrefBetween(from, to)).toBe(href));
