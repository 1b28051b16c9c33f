import { describe, expect, it } from "vitest";
import { indexPages } from "../../../../src/toolkit/site/indexes.js";
import { surveyDocument } from "../../../../src/toolkit/site/survey.js";
import { f } from "../../../support/rendering.js";
import { linesOf, linksIn, siteOf } from "../../../support/site.js";

const indexesOf = (documents) =>
  Object.fromEntries(
    [...indexPages(siteOf(documents).site)].map(({ path, content }) => [path, content]),
  );

describe("a folder's index", () => {
  it("has the way back, its folders, its documents and then its source", () => {
    const indexes = indexesOf({
      "a/Axle.mesa": linesOf(
        "Axle: DEFINITIONS = {",
        "ROPE: TYPE = Rope.ROPE;",
        "Spin: PROC;",
        "}.",
      ),
      "a/Wheel!10": linesOf(f("title", "Wheels"), f("abstract", "Abstract: Round & round.")),
      "a/Wheel!9": linesOf("x"),
      "a/b/c/Deep": linesOf("x"),
      "failed/Only": null,
    });
    expect(Object.keys(indexes)).toEqual([
      "index.html",
      "a/index.html",
      "a/b/index.html",
      "a/b/c/index.html",
    ]);
    const html = indexes["a/index.html"];
    expect(linksIn(html)).toEqual([
      ["Works", "../index.html"],
      ["b", "b/index.html"],
      ["Wheel!9", "Wheel!9.html"],
      ["Wheels", "Wheel!10.html"],
      ["Axle.mesa", "Axle.mesa.html"],
    ]);
    expect(html).toMatch(/3 documents, 1 source file.*Round &amp; round\..*Declares Spin</s);
  });

  it("goes on over several pages, each under 150 KB", () => {
    const document = linesOf(f("abstract", `Abstract: ${"é ".repeat(2000)}`));
    const indexes = indexesOf(
      Object.fromEntries(Array.from({ length: 200 }, (_, at) => [`d${at}`, document])),
    );
    expect(Object.keys(indexes)).toEqual(["index.html", "index~2.html", "index~3.html"]);
    for (const html of Object.values(indexes)) {
      expect(Buffer.byteLength(html)).toBeLessThan(150_000);
    }
    const hrefs = linksIn(Object.values(indexes).join("")).map(([, href]) => href);
    expect(new Set(hrefs).size).toBe(200 + 3);
  });

  it("is there for an archive with nothing in it", () => {
    expect(indexesOf({})["index.html"]).toContain("No documents");
  });
});

describe("a document with no title", () => {
  const history = [
    "-- Notes.tioga",
    "Copyright 1987 by Works.",
    "A. Maker, May 2, 1987 1:00 pm PDT",
  ];

  it.each([
    ["", [f("head", "Springs"), f("head", "Weights")]],
    ["Oil supplies", ["Internal Memo", "Subject\tDate", "Oil supplies\tMay 2, 1987"]],
    ["Lost key", ["To: All\nSubject: Lost key"]],
    ["", [f("head", "Introduction"), "A short line"]],
    ["", ["Things to do:"]],
    ["", [f("centertitle", "D"), "Dan Dial\t555-0100"]],
    ["", [f("title", "Notes.tioga")]],
    ["", [f("title", "▶Title◀")]],
    ["", [f("title", "* * *")]],
    ["時", [f("title", "時")]],
    ["VM", [f("title", "VM")]],
  ])("goes by %j", (title, lines) => {
    expect(surveyDocument(linesOf(...history, ...lines), "Notes", {}).facts.title).toBe(title);
  });

  it.each([
    ["a/PortNotes.tioga!3", "Port Notes"],
    ["X11TclDoc.Tioga", "X11 Tcl Documentation"],
    ["C2CDoc.tioga", "C2C Documentation"],
    ["type_notes.tioga2", "Type notes"],
    ["Build.cm", ""],
  ])("and no fair first line goes by its name, %s", (file, title) => {
    expect(surveyDocument(linesOf("Things to do:"), file, {}).facts.title).toBe(title);
  });

  it("is described by its first prose", () => {
    const prose = "This tells how to keep a clock in time.";
    expect(
      surveyDocument(linesOf(...history, f("head", "Summary"), prose), "Notes", {}).facts.about,
    ).toBe(prose);
  });
});
