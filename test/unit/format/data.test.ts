import { describe, expect, it } from "vitest";
import { checkTree } from "../../../src/document/validity.js";
import {
  checkDocument,
  DocumentWriter,
  inspectDocument,
  openDocument,
  readDocument,
  readNodes,
  ropeSink,
  writeDocument,
} from "../../../src/index.js";
import { collect, errorOf, fileOf, flatten, hex } from "../../support/notation.js";

const under = (...children) => ({ text: "", children });
const carried = (node) => readDocument(fileOf(node, "tioga2")).root;
const everyType = {
  none: null,
  yes: true,
  numbers: [0, -0, -1, 300, 2 ** 53 - 1, 0.25, NaN],
  text: "\ufeffПривет 😀",
  bytes: new TextEncoder().encode("bytes that are valid UTF-8"),
  when: new Date(1e12 + 1),
  nested: { list: [{}, []] },
  "": "an empty key",
  constructor: 1,
  ключ: "é",
};

describe("a node's data", () => {
  it("reads back with every type, in its order, beside every other field", () => {
    const node = {
      text: "é",
      format: "body",
      comment: true,
      runs: [{ length: 1, looks: "b" }],
      props: [{ name: "yes", value: "1" }],
      data: everyType,
      children: [{ text: "", data: everyType }],
    };
    expect(carried(node)).toEqual(node);
    expect(Object.keys(carried(node).data)).toEqual(Object.keys(everyType));
  });

  it("is laid out as docs/formats.md says", () => {
    const file = fileOf(
      { text: "", data: { ms: 300 }, children: [{ text: "", data: { ms: 5, ok: true } }] },
      "tioga2",
    );
    const ops = hex(
      "02 D2 07 FF 02 6D 73 CD 01 2C 98 00  4A D2 07 01 05 FF 02 6F 6B C3 98 00  97 00",
    );
    expect(file.subarray(4, 4 + ops.length)).toEqual(ops);
  });

  it.each(["tioga2", "classic"])("takes no byte in %s when it is empty", (dialect) => {
    for (const data of [undefined, {}, { a: undefined }]) {
      expect(fileOf({ text: "a", data }, dialect)).toEqual(fileOf({ text: "a" }, dialect));
    }
  });

  it("is refused in classic", () => {
    const error = errorOf(() => fileOf(under({ text: "", data: { a: 1 } }), "classic"));
    expect(error).toMatchObject({ code: "INVALID_DOCUMENT", path: "0" });
  });

  it.each([
    ["a Map", { a: [new Map()] }, /data's "a.0" is of the type Map/],
    ["a BigInt", { a: 1n }, /BigInt/],
    ["a lone surrogate", { a: "\ud800" }, /surrogate/],
    ["one in a key", { "\ud800": 1 }, /surrogate/],
    ["the key __proto__", JSON.parse('{"__proto__":1}'), /__proto__/],
    ["an array for the record", [1], /not an object/],
    ["null for it", null, /not an object/],
    ["a string for it", "a", /not an object/],
  ])("refuses %s, in the writer and the validator", (_, data, reason) => {
    const root = under({ text: "", data });
    for (const error of [errorOf(() => fileOf(root, "tioga2")), errorOf(() => checkTree(root))]) {
      expect(error).toMatchObject({
        code: "INVALID_DOCUMENT",
        path: "0",
        message: expect.stringMatching(reason),
      });
    }
  });

  it("may nest as deeply as file properties, and no more", () => {
    const nested = (depth) => (depth === 0 ? 0 : [nested(depth - 1)]);
    expect(carried({ text: "", data: { a: nested(99) } }).data).toEqual({ a: nested(99) });
    expect(errorOf(() => carried({ text: "", data: { a: nested(100) } })).message).toMatch(/deep/);
  });

  it("leaves no key behind when its node is refused", async () => {
    const sink = ropeSink();
    const writer = new DocumentWriter(sink);
    errorOf(() => writer.addNode({ text: "", data: { first: 1, bad: 1n } }));
    const nodes = [
      { text: "", data: { second: 2 } },
      { text: "", data: { second: 3, first: 4 } },
    ];
    for (const node of nodes) writer.addNode(node);
    await writer.close();
    expect(readDocument(sink.rope).root.children).toEqual(nodes);
  });

  it.each([false, true])(
    "is streamed and found by path with a full table, log: %s",
    async (log) => {
      const event = (_, at) => ({
        text: `${at}`,
        data: { at, [`key${at % 400}`]: "x".repeat(at % 90) },
      });
      const large = { text: "", data: { list: Array(100_000).fill(1.5) } };
      const root = under(...Array.from({ length: 4000 }, event), large);
      const bytes = writeDocument({ root }, { log });
      const file = await openDocument(bytes);
      expect(checkDocument(bytes)).toEqual([]);
      expect(await collect(file.nodes())).toEqual(flatten(root));
      expect(await collect(readNodes([bytes]))).toEqual(flatten(root));
      for (const at of [0, 1500, 3333, 3999]) {
        expect(await file.nodeAt([at])).toEqual(root.children[at]);
      }
    },
  );

  it("counts against maxValueBytes", () => {
    const file = fileOf({ text: "", data: { a: "x".repeat(100) } }, "tioga2");
    expect(errorOf(() => readDocument(file, { maxValueBytes: 50 })).code).toBe("LIMIT_EXCEEDED");
  });

  it("is shown by inspectDocument", () => {
    const lines = [...inspectDocument(fileOf({ text: "", data: { ms: 3, a: "b" } }, "tioga2"))];
    expect(lines.map(({ text }) => text)).toContain('data { "ms": 3, "a": "b" }');
  });

  it.each([
    ["a slot that is not in the table", "D2 02 09 01"],
    ["a value that runs past the end", "D2 02 00 CC"],
    ["a string that is not UTF-8", "D2 03 00 A1 FF"],
    ["the key __proto__", "D2 0C FF 09 5F 5F 70 72 6F 74 6F 5F 5F 80"],
  ])("with %s is BAD_PROPERTY", async (_, op) => {
    const control = hex(`4A ${op} 98 00 00`);
    const word32 = (value) => [0, value, 0, 0];
    const trailer = [
      0x85,
      1,
      ...word32(control.length + 2),
      ...word32(2),
      ...word32(control.length + 22),
    ];
    const file = Uint8Array.of(10, 0, 0, 0, ...control, ...word32(13), ...trailer);
    expect(errorOf(() => readDocument(file))).toMatchObject({ code: "BAD_PROPERTY", offset: 5 });
  });
});
