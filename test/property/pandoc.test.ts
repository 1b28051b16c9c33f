import fc from "fast-check";
import { expect, it } from "vitest";
import { documentArbitrary } from "../../src/arbitraries/documents.js";
import { toPandoc } from "../../src/toolkit/convert/index.js";
import { describeWithPandoc, pandoc, pandocVersion } from "../support/pandoc.js";

/** Exporters show what no file could hold. */
const halves = fc.string({ unit: fc.constantFrom(..."a \t\n\0\uffff", "\ud800", "\udc00") });
const documents = fc.oneof(
  documentArbitrary({ content: "prose" }),
  documentArbitrary({ maxNodes: 9 }),
  fc
    .record({ text: halves, format: fc.constantFrom("title", "head", "item", "code", "table") })
    .map((node) => ({ root: { text: "", children: [node] } })),
);

/** Starting pandoc takes longer than its reading, so it gets many documents as one. */
const BATCH = 25;

describeWithPandoc("pandoc", () => {
  it("accepts every document, and reads it as it was written", () => {
    const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns / BATCH);
    const batches = fc.noBias(
      fc.array(documents, { minLength: 1, maxLength: 2 * BATCH, size: "max" }),
    );
    fc.assert(
      fc.property(batches, (batch) => {
        const trees = batch.map((document) => JSON.parse(toPandoc(document, { pandocVersion })));
        const all = {
          ...trees[0],
          meta: Object.fromEntries(trees.map(({ meta }, at) => [at, { t: "MetaMap", c: meta }])),
          blocks: trees.flatMap(({ blocks }) => blocks),
        };
        const read = JSON.parse(pandoc(JSON.stringify(all), "-f", "json", "-t", "json"));
        expect([read.meta, read.blocks]).toEqual([all.meta, all.blocks]);
      }),
      { numRuns },
    );
  });
});
