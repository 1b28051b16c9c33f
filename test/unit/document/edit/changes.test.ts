import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { applyChanges } from "../../../../src/document/edit/changes.js";
import { readDocument, styledText, writeDocument } from "../../../../src/index.js";
import { bytesOf } from "../../../support/editing.js";
import { chain, errorOf, n } from "../../../support/notation.js";

const sample = () => ({
  root: n("", n("a", "a0"), styledText("b ", { text: "bold", looks: "b" }), "c"),
});

it("types in the looks of the place, and undoes it", () => {
  const document = sample();
  const undo = applyChanges(document, [
    { type: "replace", path: [1], from: 6, to: 6, content: "er" },
  ]);
  expect(document.root.children[1]).toEqual(styledText("b ", { text: "bolder", looks: "b" }));
  applyChanges(document, undo);
  expect(document).toStrictEqual(sample());
});

it.each([
  [[0], [2], n("", "b", n("a", "a0"), "c")],
  [[2], [0], n("", "c", n("a", "a0"), "b")],
  [[0], [2, 0], n("", "b", n("c", n("a", "a0")))],
  [[0, 0], [0], n("", "a0", "a", "b", "c")],
  [[1], [1], n("", n("a", "a0"), "b", "c")],
])("moves %j to %j and back", (path, to, moved) => {
  const make = () => ({ root: n("", n("a", "a0"), "b", "c") });
  const document = make();
  const undo = applyChanges(document, [{ type: "move", path, to }]);
  expect(document.root).toStrictEqual(moved);
  applyChanges(document, undo);
  expect(document).toStrictEqual(make());
});

it("shares nothing with the changes that it is given", () => {
  const changes = [
    { type: "insert", path: [0], nodes: [{ text: "a", data: { tags: [] }, children: [n("b")] }] },
    { type: "set", path: [], fields: { data: { tags: [] } } },
  ];
  const [document, given] = [{ root: n("") }, structuredClone(changes)];
  applyChanges(document, given);
  document.root.data.tags.push(1);
  document.root.children[0].data.tags.push(1);
  document.root.children[0].children.pop();
  expect(given).toEqual(changes);
});

it("gives an inverse that fits in data, however deep the removed section", () => {
  const document = { root: chain(5000) };
  const undo = applyChanges(document, [{ type: "remove", path: [0] }]);
  const { root } = readDocument(writeDocument({ root: { text: "", data: { undo } } }));
  applyChanges(document, root.data.undo);
  expect(bytesOf(document)).toBe(bytesOf({ root: chain(5000) }));
});

describe("a refused change undoes those before it", () => {
  const first = [
    { type: "remove", path: [0, 0] },
    { type: "insert", path: [2, 0], nodes: [n("new")] },
    { type: "move", path: [2], to: [0] },
    { type: "restyle", path: [2], from: 0, to: 6, remove: "b" },
    { type: "set", path: [1], fields: { format: "head" } },
    { type: "setFile", fields: { props: { a: 1 } } },
  ];

  it.each([
    [{ type: "paint" }, "BAD_ARGUMENT"],
    [null, "BAD_ARGUMENT"],
    [{ type: "replace", path: [0], from: 0, to: 9, content: "" }, "BAD_ARGUMENT"],
    [{ type: "replace", path: [0], from: 0, to: 0 }, "BAD_ARGUMENT"],
    [{ type: "restyle", path: [0], from: 0, to: 1, add: "B" }, "BAD_ARGUMENT"],
    [{ type: "restyle", path: [0], from: 0, to: 1, props: {} }, "BAD_ARGUMENT"],
    [{ type: "patch", path: [0] }, "BAD_ARGUMENT"],
    [
      { type: "patch", path: [0], ranges: [1, 0].map((at) => ({ from: at, to: 1, content: "" })) },
      "BAD_ARGUMENT",
    ],
    [{ type: "insert", path: [9], nodes: [n("")] }, "NO_SUCH_NODE"],
    [{ type: "insert", path: [0], node: n("") }, "BAD_ARGUMENT"],
    [{ type: "insert", path: [0], nodes: [n(""), n("")], depths: [0, 2] }, "BAD_ARGUMENT"],
    [{ type: "insert", path: [0], nodes: [{ text: "", id: 1 }] }, "INVALID_DOCUMENT"],
    [{ type: "remove", path: [] }, "BAD_PATH"],
    [{ type: "remove", path: [2], count: 2 }, "NO_SUCH_NODE"],
    [{ type: "move", path: [0], to: [0, 0] }, "BAD_ARGUMENT"],
    [{ type: "set", path: [0], fields: { text: "a" } }, "BAD_ARGUMENT"],
    [{ type: "set", path: [0], fields: { data: { a: new Map() } } }, "INVALID_DOCUMENT"],
    [{ type: "setFile", fields: { props: { a: new Map() } } }, "INVALID_DOCUMENT"],
  ])("%j", (change, code) => {
    const document = sample();
    const removed = document.root.children[0].children[0];
    expect(errorOf(() => applyChanges(document, [...first, change])).code).toBe(code);
    expect(document).toStrictEqual(sample());
    expect(document.root.children[0].children[0]).toBe(removed);
  });
});

it("replays the golden log of changes", () => {
  const golden = (name) =>
    readFileSync(new URL(`../../../golden/changes/${name}`, import.meta.url));
  const entries = readDocument(golden("changes.tiogalog")).root.children;
  const document = readDocument(golden("before.tioga2"));
  for (const { data } of entries) applyChanges(document, data.changes);
  expect(document).toEqual(readDocument(golden("after.tioga2")));
  for (const { data } of entries.reverse()) applyChanges(document, data.inverse);
  expect(document).toEqual(readDocument(golden("before.tioga2")));
});
