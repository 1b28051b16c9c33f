import { expect, it } from "vitest";
import { toHtml, toMarkdown, toText } from "../../src/convert/index.js";
import { declaredNames } from "../../src/display/source/declarations.js";
import { isPageFurniture } from "../../src/display/format-roles.js";
import { pictureOf } from "../../src/display/picture-label.js";
import { plainTextOf } from "../../src/display/plain-looks.js";
import { Display } from "../../src/display/shown-text.js";
import { readDocument, walk } from "../../src/index.js";
import { corpusFiles, describeWith } from "../support/real-files.js";
import { firstLoss, textOfHtml, textOfMarkdown } from "../support/rendering.js";

describeWith("TIOGA_CORPUS", "real Tioga files, exported", (folder) => {
  const files = [...corpusFiles(folder), ...corpusFiles(folder, "more")];

  it.each([
    ["text", toText, /[\p{L}\d]+/gu],
    ["HTML", (document) => textOfHtml(toHtml(document, { fragment: true })), /[\p{L}\d]+/gu],
    // A list's numbers are Markdown's own marks.
    ["Markdown", (document) => textOfMarkdown(toMarkdown(document)), /\p{L}+/gu],
  ])(
    "keep every word, in order, as %s",
    (_, render, word) => {
      for (const { name, bytes } of files) {
        const document = readDocument(bytes);
        const display = new Display(document.root, {}, document.dialect);
        const nodes = Array.from(walk(document.root), ({ node }) => node);
        // A header is shown once, and a drawing replaces its node's text.
        const texts = nodes
          .filter((node) => !isPageFurniture(node) && !pictureOf(node))
          .map((node) => plainTextOf(display.spans(node)));
        expect(firstLoss(texts.join("\n"), render(document), word), name).toBeUndefined();
      }
    },
    300_000,
  );

  it("have an anchor for each name that they declare", () => {
    for (const { name, bytes } of files) {
      const document = readDocument(bytes);
      const ids = Array.from(
        toHtml(document).matchAll(/<a id="([^"]+)" class="declared"/g),
        ([, id]) => id,
      );
      expect(ids.sort(), name).toEqual([...declaredNames(document)].sort());
    }
  }, 300_000);
});
