import { describe, expect, it } from "vitest";
import { describeDifferences, diffDocuments } from "../../../src/diff/index.js";
import { applyChanges } from "../../../src/document/edit/changes.js";
import { styledText } from "../../../src/index.js";
import { bytesOf, copyOf } from "../../support/editing.js";
import { chain, n } from "../../support/notation.js";

function diff(before, after) {
  const changes = diffDocuments({ root: before }, { root: after });
  const document = copyOf({ root: before });
  applyChanges(document, changes);
  expect(bytesOf(document) === bytesOf({ root: after })).toBe(true);
  return changes;
}

const types = (before, after) => diff(before, after).map(({ type }) => type);
const numbered = (count, make = (at) => `line ${at}`) =>
  Array.from({ length: count }, (_, at) => make(at));

describe("a small edit gives a small diff", () => {
  const section = (name) => n(name, `${name} has this first`, n(`${name} has more`, "", "End"));

  it("replaces only what changed in a text", () => {
    expect(diff(n("", "Wind the clock daily"), n("", "Wind the watch daily"))).toEqual([
      { type: "patch", path: [0], ranges: [{ from: 9, to: 14, content: "watch" }] },
    ]);
  });

  it("repeats only the words that were restyled", () => {
    expect(diff(n("a word"), styledText("a ", { text: "word", looks: "b" }))).toEqual([
      {
        type: "patch",
        path: [],
        ranges: [{ from: 2, to: 6, content: styledText({ text: "word", looks: "b" }) }],
      },
    ]);
  });

  it.each([
    ["to the end", n("", section("B"), section("C"), section("A"))],
    [
      "under another",
      n("", section("B"), { ...section("C"), children: [section("A"), ...section("C").children] }),
    ],
  ])("moves a section %s in one change", (_, after) => {
    expect(types(n("", section("A"), section("B"), section("C")), after)).toEqual(["move"]);
  });

  it("moves an empty node in one change", () => {
    expect(types(n("", n("A", "", "a"), "B"), n("", n("A", "a"), n("B", "")))).toEqual(["move"]);
  });

  it("finds a node that was both moved and edited", () => {
    const [before, after] = ["one two three four", "one two 3 four"];
    expect(types(n("", n("A", before), "B"), n("", "A", n("B", after)))).toEqual(["patch", "move"]);
  });

  it("knows a renamed section by its children", () => {
    const [before, after] = [
      n("", n("Old", "a", "b"), "x", "y"),
      n("", "x", "y", n("New", "a", "b")),
    ];
    expect(types(before, after)).toEqual(["patch", "move"]);
  });

  it("is not misled by nodes with no text", () => {
    const items = (...texts) => n("", ...texts.map((text) => n("", text)));
    expect(types(items("a", "b", "c"), items("new", "a", "b", "c"))).toEqual(["insert"]);
  });

  it("tells nodes with one text apart by their data", () => {
    const events = (ids) => n("", ...ids.map((id) => ({ text: "click", data: { id } })));
    expect(diff(events([1, 2, 3, 4]), events([1, 3, 4]))).toEqual([
      { type: "remove", path: [1], count: 1 },
    ]);
  });

  it("finds each of many edits in a long text", () => {
    const text = (word) => numbered(20_000, (at) => `line ${at % 100 ? at : word}`).join("\n");
    expect(diff(n(text("x")), n(text("y")))[0].ranges).toHaveLength(200);
  });

  it("compares Japanese by the character", () => {
    expect(
      diff(n("時計を巻く。時計を見る。"), n("時間を巻く。時計を見た。"))[0].ranges,
    ).toHaveLength(2);
  });
});

it.each([
  ["a redundant run", { text: "ab" }, { text: "ab", runs: [{ length: 2, looks: "" }] }],
  ["an empty run", { text: "", runs: [{ length: 0, looks: "b" }] }, { text: "a" }],
  [
    "the order of properties",
    ...["ab", "ba"].map((names) => ({
      text: "",
      props: [...names].map((name) => ({ name, value: "" })),
    })),
  ],
  ["the order of keys", { text: "", data: { a: 1, b: 2 } }, { text: "", data: { b: 2, a: 1 } }],
  ["the sign of zero", { text: "", data: { a: 0 } }, { text: "", data: { a: -0 } }],
  ["half of a surrogate pair", { text: "😀" }, { text: "😁" }],
])("keeps %s", (_, before, after) => {
  expect(diff(before, after)).not.toEqual([]);
  expect(diff(after, before)).not.toEqual([]);
});

it("compares trees of any depth and width", () => {
  expect(types(chain(50_000), chain(50_001))).toEqual(["insert", "move"]);
  const lines = numbered(20_000).map((text) => n(text));
  const shuffled = lines.map((_, at) => lines[(at * 7919) % lines.length]);
  expect(new Set(types({ text: "", children: lines }, { text: "", children: shuffled }))).toEqual(
    new Set(["move"]),
  );
});

it("looks for similar nodes in long lists only if they have text in common", () => {
  const list = (make) => n("", ...numbered(600, make));
  const before = list((at) => `Entry ${at} of a long list of things`);
  const reworded = list((at) => `Item ${at + 1} of a long list of things`);
  expect(types(before, reworded).filter((type) => type !== "patch")).toEqual(["insert", "remove"]);
  expect(types(before, reworded)).toHaveLength(601);
  const unrelated = list((at) => `Nothing like ${at}`);
  expect(types(before, unrelated)).toEqual(["insert", "remove"]);
});

it("describes each difference for a person", () => {
  const before = {
    root: n("", "Wind the clock", n("Gone", "too"), "a", "b", { text: "Far", data: { n: 1 } }),
  };
  const wound = { ...styledText({ text: "Wind", looks: "b" }, " the watch"), format: "head" };
  const after = {
    root: n("", { text: "Far", data: { n: 2 } }, wound, "a", "b"),
    props: { by: "me" },
  };
  const lines = describeDifferences(before, after).map(({ kind, path, from, words, notes }) => {
    const text = words.map(({ kind, text }) => (kind === "same" ? text : `[${kind} ${text}]`));
    return [kind, path.join("/"), from?.join("/"), text.join(""), ...notes]
      .filter(Boolean)
      .join("; ");
  });
  expect(lines).toEqual([
    'changed; file property "by": none to "me"',
    'moved; 0; 4; Far; data "n": 1 to 2',
    'changed; 1; Wind the [removed clock][added watch]; looks of "Wind": none to "b"; format: none to "head"',
    "removed; 1; [removed Gone]",
    "removed; 1/0; [removed too]",
  ]);
});
