import { describe, expect, it } from "vitest";
import {
  DocumentWriter,
  nodeAt,
  readDocument,
  ropeSink,
  writeDocument,
} from "../../../src/index.js";
import {
  chain,
  DIALECTS,
  errorOf,
  expectSameBytes,
  fileOf,
  n,
  utf8,
} from "../../support/notation.js";

const run = (length, looks = "") => ({ length, looks });
const occurrences = (file, text) => Buffer.from(file).toString("latin1").split(text).length - 1;

describe.each(DIALECTS)("writeDocument in %s", (dialect) => {
  it.each([
    ["runs that fall short", { text: "abc", runs: [run(2)] }, /add up to 2/],
    ["a negative run", { text: "a", runs: [run(2), run(-1)] }, /runs\[1\].length/],
    ["an unknown look", { text: "a", runs: [run(1, "B")] }, /looks is "B"/],
    ["a run inside a character", { text: "😀", runs: [run(1), run(1)] }, /surrogate pair/],
    ["a lone surrogate", { text: "a\udc00" }, /lone surrogate at index 1/],
    ["one in a format", { text: "", format: "\ud800" }, /lone surrogate/],
    ["one in a value", { text: "", props: [{ name: "p", value: "\ud800" }] }, /lone surrogate/],
    ["short charProps", { text: "ab", charProps: [{ length: 1, props: [] }] }, /add up to 1/],
    ["a CharSets of its own", { text: "", props: [{ name: "CharSets", value: "x" }] }, /derived/],
    ["a number as a value", { text: "", props: [{ name: "p", value: 1 }] }, /string or a Uint8/],
    ["no text", { format: "body" }, /text is undefined/],
    ["null for a node", null, /must be an object/],
  ])("refuses %s, and names the node", (_, node, reason) => {
    const error = errorOf(() => fileOf(n("", "first", { text: "", children: [node] }), dialect));
    expect(error).toMatchObject({ code: "INVALID_DOCUMENT", path: "1/0" });
    expect(error.message).toMatch(/node 1\/0/);
    expect(error.message).toMatch(reason);
  });

  it("refuses a tree that holds itself", () => {
    const root = n("", "leaf");
    root.children = [root];
    expect(errorOf(() => fileOf(root, dialect)).message).toMatch(/inside itself/);
  });

  it("keeps runs exactly as given", () => {
    const root = n(
      "",
      { text: "ab", runs: [run(2)] },
      { text: "ab", runs: [1, 0, 1].map((length) => run(length, "b")) },
    );
    expect(readDocument(fileOf(root, dialect)).root).toEqual(root);
  });

  it("reads looks in ascending order", () => {
    const { root } = readDocument(fileOf({ text: "a", runs: [run(1, "zibi")] }, dialect));
    expect(root.runs).toEqual([run(1, "biz")]);
  });

  it("goes on when all three tables are full", () => {
    const letters = "abcdefghijklmnopqrstuvwxyz";
    const nodes = Array.from({ length: 100 }, (_, i) => ({
      text: "x",
      format: `format${i}.`,
      runs: [run(1, [...letters].filter((_, bit) => (i + 1) & (1 << bit)).join(""))],
      props: [{ name: `name${i}.`, value: "" }],
    }));
    const root = n("", ...nodes, ...nodes);
    const file = fileOf(root, dialect);
    expect(readDocument(file).root).toEqual(root);
    // The last to get a slot is spelled once, and in tioga2 again in the symbol table.
    const tabled = dialect === "tioga2" ? 2 : 1;
    const spellings = ["format68.", "format69.", "name46.", "name47."];
    expect(spellings.map((name) => occurrences(file, name))).toEqual([tabled, 2, tabled, 2]);
  });

  it("writes and reads a tree 200,000 deep", () => {
    const { root } = readDocument(fileOf(chain(200_000), dialect));
    expect(nodeAt(root, Array(200_000).fill(0))).toEqual({ text: "bottom" });
  });

  it("gives bytes that a later call leaves alone", () => {
    const first = fileOf(n("first"), dialect);
    fileOf(n("second"), dialect);
    expect(readDocument(first).root.text).toBe("first");
  });
});

describe("writeDocument", () => {
  it("takes the option's dialect, else the document's, else tioga2", () => {
    const dialectOf = (...args) => readDocument(writeDocument(...args)).dialect;
    const classic = { root: n("a"), dialect: "classic" };
    expect(dialectOf({ root: n("a") })).toBe("tioga2");
    expect(dialectOf(classic)).toBe("classic");
    expect(dialectOf(classic, { dialect: "tioga2" })).toBe("tioga2");
  });

  it("keeps plain text plain until it has more than text", () => {
    const document = readDocument(utf8("one\ntwo\n"), { plainText: true });
    expect(writeDocument(document)).toEqual(utf8("one\ntwo\n"));
    document.root.children[0].format = "body";
    expect(readDocument(writeDocument(document))).toEqual({ ...document, dialect: "tioga2" });
  });

  it("starts a tioga2 file with the text of the nodes that are not comments", () => {
    const file = fileOf(n("é", { text: "hidden", comment: true }, "b"), "tioga2");
    expect(file.subarray(0, 8)).toEqual(utf8("é\nb\n\0\0\0"));
  });

  it("refuses what only tioga2 can hold in classic", () => {
    const documents = [
      { root: n(""), props: { a: 1 } },
      { root: { text: "", format: "f".repeat(128) } },
      { root: { text: "", props: [{ name: "é".repeat(64), value: "" }] } },
    ];
    for (const document of documents) {
      const write = (dialect) => writeDocument(document, { dialect });
      expect(errorOf(() => write("classic")).code).toBe("INVALID_DOCUMENT");
      expect(readDocument(write("tioga2"))).toMatchObject(document);
    }
  });

  it("says so when given a node in place of a document", () => {
    expect(errorOf(() => writeDocument(n("a"))).message).toMatch(/\{ root: node \}/);
  });
});

describe.each(DIALECTS)("DocumentWriter in %s", (dialect) => {
  it("nests nodes, and ends at close those left open", async () => {
    const sink = ropeSink();
    const out = new DocumentWriter(sink, { dialect, root: n("root", "given") });
    out.startNode(n("childless"));
    out.endNode();
    out.startNode(n("open", "first"));
    out.addNode(n("second", "under"));
    await out.close();
    const root = n("root", "given", "childless", n("open", "first", n("second", "under")));
    expectSameBytes(sink.rope.toBytes(), fileOf(root, dialect));
  });

  it("is left as it was by a node that it refuses", async () => {
    const sink = ropeSink();
    const out = new DocumentWriter(sink, { dialect, blockSize: 1 });
    const many = Array.from({ length: 3000 }, () => ({ text: "lost", format: "new" }));
    expect(errorOf(() => out.addNode(n("", ...many, "\ud800"))).path).toBe("0/3000");
    out.addNode({ text: "kept", format: "new" });
    await out.close();
    expectSameBytes(sink.rope.toBytes(), fileOf(n("", { text: "kept", format: "new" }), dialect));
  });

  it("refuses an endNode too many, and use after close", async () => {
    const out = new DocumentWriter(ropeSink(), { dialect });
    expect(errorOf(() => out.endNode()).code).toBe("BAD_ARGUMENT");
    await out.close();
    expect(errorOf(() => out.addNode(n(""))).code).toBe("CLOSED");
    await expect(out.close()).rejects.toMatchObject({ code: "CLOSED" });
  });
});
