import { describe, expect, it } from "vitest";
import {
  describe as describeDocument,
  summarize,
} from "../../../../src/toolkit/display/summary.js";
import { n } from "../../../support/notation.js";
import { documentOf, f } from "../../../support/rendering.js";

describe("a document's summary", () => {
  it("comes from its formats and its labelled lines", () => {
    const document = documentOf(
      f("title", "Keeping\rTime"),
      f("abstract", "© Copyright 1987."),
      f("abstract", "Abstract: How to."),
      f("abstract", "Created by: A. Maker\rKeywords: clocks, time."),
    );
    expect(summarize(document)).toEqual({
      title: "Keeping Time",
      authors: "A. Maker",
      keywords: ["clocks", "time"],
      abstract: "How to.",
    });
  });

  it("invents nothing", () => {
    const document = documentOf(f("head", "One"), f("head", "Two"), n("Keywords: \x01words\x02"));
    expect(summarize(document)).toEqual({ title: "", authors: "", keywords: [], abstract: "" });
  });
});

it.each([
  ["its author's name", [f("title", "Notes.tioga"), f("authors", "Ann Maker")]],
  ["a name that it gives as its author's", [n("Ann Maker"), n("Author: Ann Maker")]],
  ["a sentence", [n("Gears is a package for clocks")]],
  ["a statement", [n("Worker threads keep every spring wound up.")]],
  ["the first of several headings", [f("head", "Springs"), f("head", "Weights")]],
  ["a file's name", [n("Subject: Notes.tioga")]],
])("a list does not title a document with %s", (_, nodes) => {
  expect(describeDocument(documentOf(...nodes)).title).toBe("");
});
