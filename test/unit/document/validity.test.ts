import { describe, expect, it } from "vitest";
import { toHtml, toMarkdown, toPandoc, toText } from "../../../src/toolkit/convert/index.js";
import { checkTree } from "../../../src/document/validity.js";
import { writeDocument } from "../../../src/index.js";
import { DIALECTS, errorOf, fileOf, n } from "../../support/notation.js";

const run = (length, looks = "") => ({ length, looks });
const withProps = (...props) => ({ text: "a", props });
const place = { name: "CharProps", value: "" };
const treeWith = (node) => n("", "first", { text: "", children: [node] });
const EXPORTERS = [toHtml, toMarkdown, toPandoc, toText];

const MALFORMED = [
  ["null for a node", null],
  ["a number as text", { text: 5 }],
  ["a number as a format", { text: "a", format: 5 }],
  ["an array as a format", { text: "a", format: ["body"] }],
  ["a string as the comment flag", { text: "a", comment: "yes" }],
  ["runs that fall short", { text: "abc", runs: [run(2)] }],
  ["a fraction of a run", { text: "a", runs: [run(0.5), run(0.5)] }],
  ["a negative run", { text: "a", runs: [run(2), run(-1)] }],
  ["null for a run", { text: "a", runs: [null] }],
  ["an object for the runs", { text: "", runs: {} }],
  ["a string for the children", { text: "a", children: "b" }],
  ["a number as a value", withProps({ name: "p", value: 1 })],
  ["a lone surrogate in a name", withProps({ name: "\ud800", value: "" })],
  ["charProps with no props", { text: "a", charProps: [{ length: 1 }] }],
];
const SHOWABLE = [
  ["an unknown field", { text: "a", id: 1 }],
  ["one in a run", { text: "a", runs: [{ ...run(1), color: "red" }] }],
  ["one in a property", withProps({ name: "p", value: "", type: "url" })],
  ["one in charProps", { text: "a", charProps: [{ length: 1, props: [], looks: "b" }] }],
  ["a lone surrogate", { text: "a\udc00" }],
  ["one in a long text", { text: `${"a".repeat(500)}\ud800` }],
  ["one in a format", { text: "a", format: "\ud800" }],
  ["null for a format", { text: "a", format: null }],
  ["an unknown look", { text: "a", runs: [run(1, "B")] }],
  ["a run with no looks", { text: "a", runs: [{ length: 1 }] }],
  ["an array of looks", { text: "a", runs: [run(1, ["b"])] }],
  ["a run inside a character", { text: "a😀", runs: [run(2), run(1)] }],
  [
    "charProps inside one",
    { text: "a😀", charProps: [2, 1].map((length) => ({ length, props: [] })) },
  ],
  ["a CharSets of its own", withProps({ name: "CharSets", value: "x" })],
  ["two places for CharProps", withProps(place, place)],
];

describe("the validator", () => {
  it.each([...MALFORMED, ...SHOWABLE])("refuses %s as the writers do", (_, node) => {
    const { code, path, message } = errorOf(() => checkTree(treeWith(node)));
    expect({ code, path }).toEqual({ code: "INVALID_DOCUMENT", path: "1/0" });
    for (const dialect of DIALECTS) {
      expect(errorOf(() => fileOf(treeWith(node), dialect))).toMatchObject({ code, path, message });
    }
  });

  it("names an unknown field, of a node or of the document", () => {
    const root = { text: "a" };
    expect(errorOf(() => writeDocument({ root: { ...root, chidren: [] } })).message).toMatch(
      /"chidren"/,
    );
    for (const dialect of ["tioga2", "classic", "plain"]) {
      expect(errorOf(() => writeDocument({ root, dialect, title: "b" })).message).toMatch(
        /"title"/,
      );
    }
    expect(writeDocument({ root: { ...root, id: undefined } })).toEqual(writeDocument({ root }));
  });
});

describe("the display exporters", () => {
  it.each(MALFORMED)("refuse %s with the writer's code", (_, node) => {
    for (const exporter of EXPORTERS) {
      const error = errorOf(() => exporter({ root: treeWith(node) }));
      expect(error).toMatchObject({ code: "INVALID_DOCUMENT", path: "1/0" });
    }
  });

  it.each(SHOWABLE)("show a node with %s", (_, node) => {
    const root = treeWith({ ...node, children: [{ text: "below" }] });
    for (const exporter of EXPORTERS) expect(JSON.stringify(exporter({ root }))).toContain("below");
  });
});
