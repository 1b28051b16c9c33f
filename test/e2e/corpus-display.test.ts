import { expect, it } from "vitest";
import {
  fromMarkdown,
  toHtml,
  toMarkdown,
  toPandoc,
  toText,
} from "../../src/toolkit/convert/index.js";
import { isPageFurniture, isPicture } from "../../src/toolkit/display/format-roles.js";
import { plainTextOf } from "../../src/toolkit/display/plain-looks.js";
import { Display } from "../../src/toolkit/display/shown-text.js";
import { readDocument, walk } from "../../src/index.js";
import { describeWithPandoc, pandoc, pandocVersion, textOfPandoc } from "../support/pandoc.js";
import { corpusFiles, describeWith } from "../support/real-files.js";
import { firstLoss, textOfHtml } from "../support/rendering.js";
import { isSampled } from "../support/sampling.js";

function shownText({ root, dialect }) {
  const display = new Display(root, {}, dialect);
  // A header is shown once, and a drawing replaces its node's text.
  return Array.from(walk(root), ({ node }) => node)
    .filter((node) => !isPageFurniture(node) && !isPicture(node))
    .map((node) => plainTextOf(display.show(node).spans))
    .join("\n");
}

describeWith("TIOGA_CORPUS", "real Tioga files, exported", (folder) => {
  const files = [...corpusFiles(folder), ...corpusFiles(folder, "more")]
    .filter(isSampled)
    .map(({ name, bytes }) => ({ name, document: readDocument(bytes) }))
    .map((file) => ({ ...file, text: shownText(file.document) }));
  const treeOf = ({ document }) => JSON.parse(toPandoc(document, { pandocVersion }));
  const textOfMarkdown = (markdown) =>
    Array.from(walk(fromMarkdown(markdown).root), ({ node }) => node.text).join("\n");

  it.each([
    ["text", toText],
    ["HTML", (document) => textOfHtml(toHtml(document, { fragment: true }))],
    // A list's numbers are Markdown's own marks.
    ["Markdown", (document) => textOfMarkdown(toMarkdown(document)), /\p{L}+/gu],
  ])("keep every word, in order, as %s", (_, render, word = /[\p{L}\d]+/gu) => {
    for (const { name, document, text } of files) {
      expect(firstLoss(text, render(document), word), name).toBeUndefined();
    }
  });

  it("keep every word for pandoc", () => {
    for (const file of files) {
      const written = textOfPandoc(treeOf(file));
      // One letter may be a list's label, which pandoc counts for itself.
      const words = [...new Set(file.text.match(/\p{L}{3,}/gu))];
      expect([file.name, ...words.filter((word) => !written.includes(word))]).toEqual([file.name]);
    }
  });

  it("give no two parts of a page one id", () => {
    for (const { name, document } of files) {
      const ids =
        toHtml(document)
          .match(/<\w+ id="[^"]*"/g)
          ?.map((tag) => tag.split('"')[1]) ?? [];
      expect(new Set(ids).size, name).toBe(ids.length);
    }
  });

  describeWithPandoc("read by pandoc", () => {
    it("come back as they went in", () => {
      const trees = files.filter((_, index) => index % 4 === 0).map(treeOf);
      const all = { ...trees[0], blocks: trees.flatMap(({ blocks }) => blocks) };
      const read = JSON.parse(pandoc(JSON.stringify(all), "-f", "json", "-t", "json"));
      expect(read.blocks).toEqual(all.blocks);
    });
  });
});
