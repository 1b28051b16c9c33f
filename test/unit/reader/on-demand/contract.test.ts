// What every kind of open file must do alike.

import { describe, expect, it, vi } from "vitest";
import { buildTree, openDocument, walk } from "../../../../src/index.js";
import { logOf } from "../../../support/logs.js";
import { collect, fileOf, flatten, join, n, utf8 } from "../../../support/notation.js";
import { reasonOf } from "../../../support/streaming.js";

const tree = n("root", n("a", n("b", "c"), { text: "aside", comment: true }), "d", n("e", "f"));
const treeText = "root\na\nb\nc\nd\ne\nf\n";
const readAll = async (pieces) => join(...(await collect(pieces)));
const open = (input, options?) => openDocument(input, { plainText: true, ...options });

describe.each([
  ["tioga2", fileOf(tree, "tioga2"), tree, treeText],
  ["classic", fileOf(tree, "classic"), tree, treeText],
  ["plain text", utf8("one\ntwo"), n("", "one\ntwo"), "one\ntwo"],
  ["a log of one segment", logOf(tree, 1000), tree, treeText],
  ["a log of short segments", logOf(tree, 12), tree, treeText],
  ["a log with a segment for each node", logOf(tree), tree, treeText],
])("an open file of %s", (kind, bytes, root, text) => {
  const calls = (file) => [
    () => collect(file.nodes()),
    () => collect(file.nodes({ from: "0" })),
    () => file.nodeAt(""),
    () => file.childCount(""),
    () => collect(file.text()),
    () => collect(file.bytes("data")),
    () => collect(file.bytes("comments")),
  ];

  it("says what it is", async () => {
    const { size, log, parts } = await open(bytes);
    expect([size, log]).toEqual([bytes.length, kind.includes("log")]);
    expect(Object.values(parts).reduce((sum, part) => sum + part)).toBeLessThanOrEqual(size);
  });

  it("gives its nodes and its text", async () => {
    const file = await open(bytes);
    expect(await collect(file.nodes())).toStrictEqual(flatten(root));
    expect((await collect(file.text())).join("")).toBe(text);
  });

  it("gives any subtree, to any depth, with the paths from the root", async () => {
    const file = await open(bytes);
    for (const { node, path } of walk(root)) {
      expect(await file.nodeAt(path)).toEqual(node);
      expect(await buildTree(file.nodes({ from: path }))).toEqual(node);
      const paths = Array.from(walk(node), (entry) => [path, entry.path].filter(Boolean).join("/"));
      const entries = flatten(node).map((entry, at) => ({ ...entry, path: paths[at] }));
      for (const maxDepth of [0, 1, 2, Infinity]) {
        const found = await collect(file.nodes({ from: path, maxDepth, paths: true }));
        expect(found).toEqual(entries.filter(({ depth }) => depth <= maxDepth));
      }
    }
  });

  it("counts any node's children, and goes on from it to the end", async () => {
    const file = await open(bytes);
    const paths = Array.from(walk(root), ({ path }) => path);
    const entries = flatten(root).map((entry, at) => ({ ...entry, path: paths[at] }));
    for (const [at, { node, path }] of [...walk(root)].entries()) {
      expect(await file.childCount(path)).toBe(node.children?.length ?? 0);
      for (const maxDepth of [1, 2, Infinity]) {
        const found = await collect(file.nodes({ start: path, maxDepth, paths: true }));
        expect(found).toEqual(entries.slice(at).filter(({ depth }) => depth <= maxDepth));
      }
    }
  });

  it("gives any range of a part, which is the caller's to change", async () => {
    const file = await open(bytes);
    for (const part of ["data", "comments", "control"]) {
      const whole = await readAll(file.bytes(part));
      expect(whole.length).toBe(file.parts[part]);
      for (let at = 0; at <= whole.length; at++) {
        const pieces = await collect(file.bytes(part, { from: at >> 1, to: at }));
        expect(join(...pieces)).toEqual(whole.subarray(at >> 1, at));
        for (const piece of pieces) piece.fill(0);
      }
      expect(await readAll(file.bytes(part, { from: whole.length >> 1 }))).toEqual(
        whole.subarray(whole.length >> 1),
      );
    }
  });

  it.each([
    ["BAD_ARGUMENT", (file) => collect(file.bytes("nope"))],
    ["BAD_ARGUMENT", (file) => collect(file.bytes("data", 3))],
    ["BAD_ARGUMENT", (file) => collect(file.bytes("data", { from: -1 }))],
    ["BAD_ARGUMENT", (file) => collect(file.bytes("data", { from: 3, to: 2 }))],
    ["BAD_ARGUMENT", (file) => collect(file.bytes("data", { to: file.parts.data + 1 }))],
    ["BAD_ARGUMENT", (file) => collect(file.nodes("0"))],
    ["BAD_ARGUMENT", (file) => collect(file.nodes({ maxDepth: -1 }))],
    ["BAD_PATH", (file) => collect(file.nodes({ from: "x" }))],
    ["BAD_ARGUMENT", (file) => collect(file.nodes({ from: "0", start: "0" }))],
    ["BAD_PATH", (file) => file.nodeAt()],
    ["NO_SUCH_NODE", (file) => collect(file.nodes({ start: "3" }))],
    ["NO_SUCH_NODE", (file) => file.childCount("3")],
    ["NO_SUCH_NODE", (file) => file.childCount("0/2")],
    ["NO_SUCH_NODE", (file) => file.childCount("1/0/0")],
    ["NO_SUCH_NODE", (file) => collect(file.nodes({ from: "3" }))],
    ["NO_SUCH_NODE", (file) => file.nodeAt("0/2")],
    ["NO_SUCH_NODE", (file) => file.nodeAt("1/0")],
  ])("gives %s for %s", async (code, call) => {
    await expect(call(await open(bytes))).rejects.toMatchObject({ code });
  });

  it("builds no tree of more than maxNodes", async () => {
    const file = await open(bytes, { maxNodes: 1 });
    await expect(file.nodeAt("")).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  });

  it("closes its source once, and then refuses every call", async () => {
    const read = async (offset, length) => bytes.slice(offset, offset + length);
    const source = { size: bytes.length, read, close: vi.fn() };
    const file = await open(source);
    await file.close();
    await file[Symbol.asyncDispose]();
    expect(source.close).toHaveBeenCalledOnce();
    for (const call of calls(file)) await expect(call()).rejects.toMatchObject({ code: "CLOSED" });
  });

  it("rejects every call with the reason of its signal", async () => {
    const stop = new AbortController();
    const file = await open(bytes, { signal: stop.signal });
    const nodes = file.nodes();
    await nodes.next();
    stop.abort("enough");
    for (const call of [() => nodes.next(), ...calls(file)]) {
      expect(await reasonOf(call())).toBe("enough");
    }
  });
});
