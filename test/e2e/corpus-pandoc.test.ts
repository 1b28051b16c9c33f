import { expect, it } from "vitest";
import { displaySpans, toPandoc } from "../../src/convert/index.js";
import { getProp, readDocument, walk } from "../../src/index.js";
import { describeWithPandoc, pandoc, pandocVersion, textOfPandoc } from "../support/pandoc.js";
import { corpusFiles, describeWith } from "../support/real-files.js";

/** One letter may be a list's label, which pandoc counts for itself. */
const LONGER_WORDS = /\p{L}{3,}/gu;

describeWith("TIOGA_CORPUS", "real Tioga files, for pandoc", (folder) => {
  const files = [...corpusFiles(folder), ...corpusFiles(folder, "more")];
  const treeOf = ({ bytes }) => JSON.parse(toPandoc(readDocument(bytes), { pandocVersion }));

  it("keep every word", () => {
    for (const file of files.filter((_, index) => index % 3 === 0)) {
      const text = textOfPandoc(treeOf(file));
      const shown = Array.from(walk(readDocument(file.bytes).root), ({ node }) => node)
        .filter((node) => !getProp(node, "Artwork"))
        .flatMap((node) => displaySpans(node).map((span) => span.text));
      const words = new Set(shown.join(" ").match(LONGER_WORDS));
      expect(
        [...words].filter((word) => !text.includes(word)),
        file.name,
      ).toEqual([]);
    }
  });

  describeWithPandoc("read by it", () => {
    it("come back as they went in", () => {
      const trees = files.filter((_, index) => index % 10 === 0).map(treeOf);
      const all = { ...trees[0], blocks: trees.flatMap(({ blocks }) => blocks) };
      const read = JSON.parse(pandoc(JSON.stringify(all), "-f", "json", "-t", "json"));
      expect(read.blocks).toEqual(all.blocks);
    });
  });
});
