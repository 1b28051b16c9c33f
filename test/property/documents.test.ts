import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { documentArbitrary } from "../../src/arbitraries/documents.js";
import { fromJson, toJson } from "../../src/toolkit/convert/json.js";
import { TreeBuilder } from "../../src/document/tree.js";
import {
  buildTree,
  checkDocument,
  openDocument,
  readDocument,
  readNodes,
  ropeSink,
  walk,
  writeDocument,
  writeNodes,
} from "../../src/index.js";
import { chunksOf } from "../support/logs.js";
import { collect, expectSameBytes, fileOf, flatten } from "../support/notation.js";

/** Every way of reading `bytes` gives `document`. */
async function expectToHold(bytes, document, chunkSize) {
  const entries = flatten(document.root);
  expect(readDocument(bytes)).toEqual(document);
  expect(checkDocument(bytes)).toEqual([]);
  const [file, stream] = [await openDocument(bytes), readNodes(chunksOf(bytes, chunkSize))];
  expect([await collect(file.nodes()), await collect(stream)]).toEqual([entries, entries]);
  for (const { dialect, props } of [file, stream]) {
    expect([dialect, props]).toEqual([document.dialect, document.props]);
  }
  const { node, path } = [...walk(document.root)][chunkSize % entries.length];
  expect(await file.nodeAt(path)).toEqual(node);
}

describe.each([
  ["any document", documentArbitrary({ fileProps: true, maxNodes: 20 })],
  ["prose", documentArbitrary({ fileProps: true, maxNodes: 20, content: "prose" })],
  ["one with data", documentArbitrary({ fileProps: true, maxNodes: 20, data: true }), false],
])("%s", (_, documents, fitsClassic = true) => {
  const size = fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 5000 }));

  it("is the same as a tree, as entries, in either dialect, as a log cut at any size, and as JSON", () =>
    fc.assert(
      fc.asyncProperty(documents, size, size, async (document, segmentBytes, blockSize) => {
        const { root, props } = document;
        expect(await buildTree(walk(root))).toEqual(root);
        expect(fromJson(toJson(document))).toEqual(document);
        for (const options of [
          ...(fitsClassic ? [{ dialect: "classic" }] : []),
          { dialect: "tioga2", props },
          { dialect: "tioga2", props, log: { segmentBytes, flushMs: Infinity } },
        ]) {
          const expected = {
            root,
            dialect: options.dialect,
            props: options.props,
            log: options.log && true,
          };
          const bytes = writeDocument(expected, options);
          const sink = ropeSink();
          await writeNodes(sink, walk(root), { ...options, blockSize });
          expectSameBytes(sink.rope.toBytes(), bytes);
          await expectToHold(bytes, expected, blockSize);
        }
      }),
      { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) },
    ));
});

describe.each([{ dialect: "classic" }, { dialect: "tioga2" }, { log: { segmentBytes: 200 } }])(
  "a large document written with %j",
  (options) => {
    it("has each node at its path, however many index entries lie between", async () => {
      // A short pattern of steps, repeated, gives a large tree that shrinks well.
      const steps = fc.array(fc.constantFrom(0, 0, 1, 1, -1, -3, -99), { minLength: 1 });
      const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 5 });
      await fc.assert(
        fc.asyncProperty(steps, fc.nat(3000), picks, async (steps, count, picks) => {
          const tree = new TreeBuilder();
          for (let index = 0, depth = 0; index <= count; index++) {
            tree.add({ text: `${index}`, format: `f${index % 80}` }, depth);
            depth = Math.max(1, depth + steps[index % steps.length]);
            if (options.log) depth = Math.min(depth, 30);
          }
          const file = await openDocument(writeDocument({ root: tree.finish() }, options));
          const entries = [...walk(tree.finish())];
          for (const pick of picks) {
            const { node, path } = entries[pick % entries.length];
            expectSameBytes(fileOf(await file.nodeAt(path)), fileOf(node));
            const pastLast = `${path}/${node.children?.length ?? 0}`;
            await expect(file.nodeAt(pastLast)).rejects.toMatchObject({ code: "NO_SUCH_NODE" });
          }
        }),
        { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 5) },
      );
    });
  },
);
