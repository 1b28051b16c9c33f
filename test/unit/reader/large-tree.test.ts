import { expect, it } from "vitest";
import { readDocument, writeDocument } from "../../../src/index.js";
import { rawFile } from "../../support/raw-file.js";

const PADDING = "x".repeat(5 * 1024 * 1024);

it.each(["classic", "tioga2"])("gives a very large %s file's nodes the usual fields", (dialect) => {
  const fields = [
    { format: "code" },
    { comment: true },
    { runs: [3, 2].map((length) => ({ length, looks: "b" })) },
    { props: [{ name: "Mark", value: "a" }] },
    { charProps: [{ length: 5, props: [] }] },
    { children: [{ text: "last", format: "code" }] },
  ];
  const everyShape = Array.from({ length: 2 ** fields.length }, (_, bits) =>
    Object.assign({ text: "a ← b" }, ...fields.filter((_, bit) => bits & (1 << bit))),
  );
  const given = { text: PADDING, children: everyShape };
  const { root } = readDocument(writeDocument({ root: given }, { dialect }));
  expect(root.children).toStrictEqual(everyShape);
  expect(root.children.map(Object.keys)).toEqual(everyShape.map(Object.keys));
});

it("gives a very large file's nodes any number of runs", () => {
  const children = Array.from({ length: 12 }, (_, count) => ({
    text: "a".repeat(count + 1),
    runs: Array.from({ length: count + 1 }, () => ({ length: 1, looks: "b" })),
  }));
  const { root } = readDocument(writeDocument({ root: { text: PADDING, children } }));
  expect(root.children).toStrictEqual(children);
});

it.each([
  ["endNode", "97 00"],
  ["endOfFile", "00"],
])("gives no children to a node of a very large file that %s follows", async (_, end) => {
  const ops = `01 01 66 98 80 80 C0 02 ${end}`;
  const { root } = readDocument(await rawFile("tioga2", { data: `${PADDING}\n`, ops }));
  expect(Object.keys(root)).toEqual(["text", "format"]);
});
