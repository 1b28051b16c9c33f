import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { documentArbitrary } from "../../src/arbitraries/documents.js";
import { fromJson, toJson } from "../../src/convert/json/json.js";
import { TreeBuilder } from "../../src/document/tree-builder.js";
import {
  checkDocument,
  DocumentWriter,
  openDocument,
  readDocument,
  ropeSink,
  walk,
  writeDocument,
} from "../../src/index.js";
import { collect, DIALECTS, expectSameBytes, fileOf, flatten } from "../support/notation.js";

describe.each(DIALECTS)("any document in %s", (dialect) => {
  const documents = documentArbitrary({ fileProps: dialect === "tioga2" });

  it("reads back as it was written, with no problem to report", () => {
    fc.assert(
      fc.property(documents, (document) => {
        const file = writeDocument(document, { dialect });
        expect(readDocument(file)).toEqual({ ...document, dialect });
        expect(checkDocument(file)).toEqual([]);
      }),
    );
  });

  it("streams out as the same bytes, and in as the same nodes", async () => {
    await fc.assert(
      fc.asyncProperty(documents, fc.integer({ min: 1, max: 300 }), async (document, blockSize) => {
        const entries = flatten(document.root);
        const sink = ropeSink();
        const out = new DocumentWriter(sink, { dialect, blockSize, root: entries[0].node });
        for (let at = 1; at < entries.length; at++) {
          for (let open = entries[at - 1].depth; open >= entries[at].depth; open--) out.endNode();
          out.startNode(entries[at].node);
        }
        await out.close({ props: document.props });
        expectSameBytes(sink.rope.toBytes(), writeDocument(document, { dialect }));
        expect(await collect((await openDocument(sink.rope)).nodes())).toEqual(entries);
      }),
    );
  });

  it("has each node at its path, however many index entries lie between", async () => {
    // A short pattern of steps, repeated, gives a large tree that shrinks well.
    const steps = fc.array(fc.constantFrom(0, 0, 1, 1, -1, -3, -99), { minLength: 1 });
    const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(steps, fc.nat(5000), picks, async (steps, count, picks) => {
        const tree = new TreeBuilder();
        for (let index = 0, depth = 0; index <= count; index++) {
          tree.add({ text: `${index}`, format: `f${index % 80}` }, depth);
          depth = Math.max(1, depth + steps[index % steps.length]);
        }
        const file = await openDocument(fileOf(tree.finish(), dialect));
        const entries = [...walk(tree.finish())];
        for (const pick of picks) {
          const { node, path } = entries[pick % entries.length];
          expectSameBytes(fileOf(await file.nodeAt(path)), fileOf(node));
          const pastLast = `${path}/${node.children?.length ?? 0}`;
          await expect(file.nodeAt(pastLast)).rejects.toMatchObject({ code: "NO_SUCH_NODE" });
        }
      }),
    );
  });
});

it("any document survives JSON", () => {
  fc.assert(
    fc.property(documentArbitrary({ fileProps: true }), (document) => {
      expect(fromJson(toJson(document))).toEqual(document);
    }),
  );
});
