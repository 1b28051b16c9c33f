import { describe, expect, it } from "vitest";
import { markConflicts, mergeDocuments } from "../../../src/diff/index.js";
import { styledText, textBetween } from "../../../src/index.js";
import { fromMarkdown, toMarkdown } from "../../../src/toolkit/convert/index.js";
import { bytesOf } from "../../support/editing.js";
import { chain, n } from "../../support/notation.js";

/** `"a(b c) d"` is a root with the children a and d, and with b and c under a. */
function tree(source) {
  const open = [{ text: "" }];
  for (const [token] of source.matchAll(/[()]|\w+/g)) {
    if (token === "(") open.push(open.at(-1).children.at(-1));
    else if (token === ")") open.pop();
    else (open.at(-1).children ??= []).push({ text: token.replaceAll("_", " ").trim() });
  }
  return open[0];
}

/** `"a *b*"` is a node whose b is bold. */
const styled = (source) =>
  styledText(source.split("*").map((text, at) => ({ text, looks: at % 2 ? "b" : "" })));
const merge = (...roots) => mergeDocuments(...roots.map((root) => ({ root })));

function expectClean(base, ours, theirs, root) {
  expect(merge(base, ours, theirs)).toStrictEqual({ document: { root }, conflicts: [] });
  expect(merge(base, theirs, ours)).toStrictEqual({ document: { root }, conflicts: [] });
}

describe("a clean merge", () => {
  it.each([
    ["different words", "a b c", "A b c", "a b C", "A b C"],
    ["neighbouring words", "a b c", "A b c", "a B c", "A B c"],
    ["a change and an addition after it", "a b", "a B", "a b c", "a B c"],
    ["the same word, and another", "a b c", "A B c", "A b c", "A B c"],
    ["the same addition, and another word", "a b", "A b c", "a b *c*", "A b *c*"],
    ["looks and another word", "a b c", "*a* b c", "a b C", "*a* b C"],
    ["looks and a typo in that word", "the clok.", "the *clok*.", "the clock.", "the *clock*."],
    ["looks and a longer word", "a clock b", "a *clock* b", "a clocks b", "a *clocks* b"],
    ["looks and a word among them", "a b c", "*a b* c", "a new b c", "*a new b* c"],
    ["looks and a word after them", "a b", "a *b*", "a b new", "a *b* new"],
    ["looks taken off and put on", "*a* b", "a b", "*a* *b*", "a *b*"],
    ["Japanese", "時計を巻く", "時間を巻く", "時計を見る", "時間を見る"],
  ])("of %s", (_, ...versions) => expectClean(...versions.map(styled)));

  it.each([
    ["different nodes", "a b", "A b", "a B", "A B"],
    ["insertions", "a b", "x a b", "a b(y)", "x a b(y)"],
    ["a removal and an insertion beside it", "a b c", "a c", "a b x c", "a x c"],
    ["a move and an edit inside", "a(b c) d e", "d e a(b c)", "a(b C x) d e", "d e a(b C x)"],
    ["a move and an edit of the node", "a(w_x_y) b", "a b(w_x_y)", "a(w_x_Y) b", "a b(w_x_Y)"],
    ["two moves", "a b c d e f", "b c a d e f", "a b c d(f) e", "b c a d(f) e"],
    ["the same insertion", "a b", "a x(y) b", "a x(y) B", "a x(y) B"],
    ["the same insertion, and one before", "a", "a x", "a w x", "a w x"],
    ["the same removal", "a b c", "a c", "a c x", "a c x"],
    ["the same move", "a b c", "b a c", "b a C", "b a C"],
    ["a section and a part of it removed", "a(b c) d", "d", "a(b) d", "d"],
    ["a heading removed and its text edited", "a(b_c_d)", "b_c_d", "a(b_c_D)", "b_c_D"],
  ])("of %s", (_, ...versions) => expectClean(...versions.map(tree)));

  // `_` is a blank line.
  it.each([
    ["typing in two of them", "_ _ _ _", "x _ _ y", "_ z _ _", "x z _ y"],
    ["typing beside an insertion", "a _ _ _ b", "a _ x _ _ b", "a y _ z b", "a y x _ z b"],
    ["edited neighbours", "a _ b _ c", "a _ b x _ c", "a y b_1 _ c_2", "a y b_1 x _ c_2"],
    ["rows that are equal", "m m m m", "m_x m m m_y", "m m_z m m", "m_x m_z m m_y"],
    ["a removal elsewhere", "a b _ _ _ c", "b x _ _ c_1", "a b _ y _ c", "b x y _ c_1"],
  ])("among blank lines, of %s", (_, ...versions) => expectClean(...versions.map(tree)));

  it("of different fields and keys", () => {
    const node = (data, more) => n("", { text: "a", data, ...more });
    const props = [{ name: "Mark", value: "x" }];
    expectClean(
      node({ a: 1, b: 1, c: { d: 1 } }),
      node({ a: 2, b: 1, c: { d: 2 }, z: 1 }, { format: "head" }),
      node({ a: 1, c: { d: 1, e: 1 }, y: 1 }, { props }),
      node({ a: 2, c: { d: 2, e: 1 }, y: 1, z: 1 }, { format: "head", props }),
    );
  });

  it("puts our insertion before theirs at one place", () => {
    expect(merge(...["a b", "a x b", "a y b"].map(tree)).document.root).toEqual(tree("a x y b"));
  });

  it("of trees of any depth", () => {
    const [base, ours, theirs, both] = [0, 1, 2, 3].map(() => chain(30_000));
    for (const root of [ours, both]) root.text = "top";
    for (const root of [theirs, both]) root.children[0].format = "head";
    expect(bytesOf(merge(base, ours, theirs).document) === bytesOf({ root: both })).toBe(true);
  });
});

describe("a conflict leaves ours in the document", () => {
  it.each([
    ["the same word", "a_b c", "a_x c", "a_y c", "content", [0]],
    ["two additions at one place", "a_b", "a_b_x", "a_b_y", "content", [0]],
    ["our edit of what they removed", "a(b c) d", "a(b C) d", "d", "removal", [0]],
    ["their edit of what we removed", "d a(b c)", "d", "d a(b C)", "removal", [1]],
    ["their insertion into what we removed", "a(b) d", "d", "a(b x) d", "removal", [0]],
    ["their move of what we removed", "a b", "b", "b(a)", "removal", [0, 0]],
    ["moves to two parents", "a b c", "b(a) c", "b c(a)", "move", [0, 0]],
    ["moves to two places", "a b c d", "b a c d", "b c d a", "move", [1]],
    ["moves into opposite orders", "a b c d e", "d e a b c", "e d a b c", "move", [0]],
    ["a cycle", "a b", "b(a)", "a(b)", "move", [0]],
  ])("%s", (_, base, ours, theirs, kind, path) => {
    const { document, conflicts } = merge(...[base, ours, theirs].map(tree));
    expect(document.root).toEqual(tree(ours));
    expect(conflicts).toMatchObject([{ kind, path }]);
  });

  it("their typing in one of two blank lines, of which we moved one", () => {
    const { document, conflicts } = merge(...["a b _ _", "_ a b _", "a b x _"].map(tree));
    expect(document.root).toEqual(tree("_ a b _"));
    expect(conflicts).toMatchObject([{ kind: "removal", theirs: { text: "x" } }]);
  });

  it("their move into what we removed", () => {
    const { document, conflicts } = merge(...["a b", "b", "a(b)"].map(tree));
    expect(document.root).toEqual(tree("b"));
    expect(conflicts.map(({ kind }) => kind).sort()).toEqual(["move", "removal"]);
  });

  it("and has all three versions, while the rest merges", () => {
    const { document, conflicts } = merge(...["a(b) c", "x(b) c", "y(B) C"].map(tree));
    expect(document.root).toEqual(tree("x(B) C"));
    expect(conflicts).toEqual([
      { kind: "content", path: [0], base: n("a", "b"), ours: n("x", "b"), theirs: n("y", "B") },
    ]);
  });

  it.each([
    ["Milk", "Eggs", "id", "removal"],
    ["Invoice for Ann Roe", "Invoice for Bob Roe", "id", "removal"],
    ["Milk", "Eggs", "number", "content"],
  ])("their edit of the record %s that we replaced with %s", (text, newText, key, kind) => {
    const list = (text, id, done) => n("", { text, data: { [key]: id, done, shop: "Roe" } });
    const { document, conflicts } = merge(
      list(text, 1, false),
      list(newText, 2, false),
      list(text, 1, true),
    );
    expect(document.root).toEqual(list(newText, 2, false));
    expect(conflicts).toMatchObject([{ kind, theirs: { text } }]);
  });

  it("their words in a comment that we made public", () => {
    const [base, theirs] = ["a b", "a b private"].map((text) => n("", { text, comment: true }));
    expect(merge(base, n("", "a b"), theirs).conflicts).toMatchObject([{ kind: "content" }]);
  });

  it("in the file properties", () => {
    const { document, conflicts } = mergeDocuments(
      ...[1, 2, 3].map((v) => ({ root: n(""), props: { v } })),
    );
    expect(document.props).toEqual({ v: 2 });
    expect(conflicts).toMatchObject([{ kind: "file", path: [], theirs: { data: { v: 3 } } }]);
  });
});

describe("a merge of Markdown", () => {
  const both = (base, ours, theirs) =>
    [
      [base, ours, theirs],
      [base, theirs, ours],
    ].map((versions) => mergeDocuments(...versions.map((text) => fromMarkdown(text))));

  it.each([
    ["- [ ] milk\n- [ ] eggs", "- [x] milk\n- [ ] eggs", "- [ ] eggs\n- [ ] jam"],
    ["- [ ] milk\n- [ ] eggs", "- [x] milk\n- [ ] eggs", "- [ ] jam\n- [ ] eggs"],
    ["- [ ] buy milk now\n- a\n- b", "- [x] buy milk now\n- a\n- b", "- a\n- b\n- [ ] buy jam now"],
    ["- milk\n- eggs", "- milk\n  - whole\n- eggs", "- eggs\n- jam"],
    ["1. milk\n2. eggs", "1. milk\n   - whole\n2. eggs", "1. jam\n2. eggs"],
    ["- buy milk\n- eggs", "- buy milk today\n- eggs", "- buy jam\n- eggs"],
    ["- [ ] call Ann at noon", "- [x] call Ann at noon", "- [ ] call Bob at noon"],
    ["- [ ] pay bill 1041 now", "- [x] pay bill 1041 now", "- [ ] pay bill 1042 now"],
    ["- a b c d Ann\n- x\n- y", "- a B c d Ann\n- x\n- y", "- x\n- y\n- a b c d Bob"],
    ["- a b c d Ann\n- x", "- a B c d Ann\n- x", "- x\n- a b c d Bob"],
    ["- buy milk\n- done", "- done\n  - buy milk", "- buy jam\n- done"],
    ["The talk is on Monday", "Our talk is on Monday", "The budget was approved"],
    ["a <!-- one two --> b", "a one two b", "a <!-- one PRIVATE two --> b"],
    ["<!-- one two -->", "one two", "<!-- one PRIVATE two -->"],
    ["<div> one two </div>", "one two", "<div> one <b> two </div>"],
    ["a one two b", "a <!-- one two --> b", "a one new two b"],
    ["![a b](x.png) t", "![a b](y.png) t", "![a b c](x.png) t"],
    ["[a b](x) t", "[a b](y) t", "[a b c](x) t"],
    ["a b\n\nc d", "a b [^1]\n\nc d\n\n[^1]: Ours", "a b\n\nc d [^1]\n\n[^1]: Theirs"],
  ])("has a conflict for %j, %j and %j", (...versions) => {
    for (const { conflicts } of both(...versions)) expect(conflicts).toHaveLength(1);
  });

  it.each([
    ["- milk\n- eggs", "- eggs", "- eggs\n- jam", "- eggs\n- jam"],
    [
      "- [ ] milk\n- [ ] eggs",
      "- [x] milk\n- [ ] eggs",
      "- [ ] oat milk\n- [ ] eggs",
      "- [x] oat milk\n- [ ] eggs",
    ],
    ["clok", "**clok**", "clock", "**clock**"],
    ["- [ ] the clok", "- [x] the clok", "- [ ] the clock", "- [x] the clock"],
    ["- one two three", "- 1 two three", "- one two 3", "- 1 two 3"],
    ["one two", "1 two", "one 2", "1 2"],
    ["a <!-- b --> c", "a <!-- b new --> c", "A <!-- b --> c", "A <!-- b new --> c"],
    [
      "![a](x) and ![b](y)",
      "![a](z) and ![b](y)",
      "![a](x) and ![b c](y)",
      "![a](z) and ![b c](y)",
    ],
    ["[a clok](x) t", "[a clok](y) t", "[a clock](x) t", "[a clock](y) t"],
    ["a b", "a b [^1]\n\n[^1]: Note", "A b [^1]\n\n[^1]: Note", "A b [^1]\n\n[^1]: Note"],
  ])("is clean for %j, %j and %j", (base, ours, theirs, result) => {
    for (const { document, conflicts } of both(base, ours, theirs)) {
      expect([toMarkdown(document), conflicts]).toEqual([`${result}\n`, []]);
    }
  });
});

it("marks both versions of each conflict", () => {
  const result = merge(...["a z b(c)", "x z", "y z b(C)"].map(tree));
  markConflicts(result);
  expect(textBetween(result.document.root).split("\n").slice(1)).toEqual([
    ...["<<<<<<< ours", "x", "=======", "y", ">>>>>>> theirs", "z"],
    ...["<<<<<<< ours", "=======", "b", "C", ">>>>>>> theirs"],
  ]);
});

it.each([
  [
    "a paragraph stays above the other side's new heading",
    [
      "# T\n\nIntro\n\n## A\n",
      "# T\n\nIntro\n\n## New\n\nx\n\n## A\n",
      "# T\n\nIntro\n\nMore\n\n## A\n",
    ],
    "# T\n\nIntro\n\nMore\n\n## New\n\nx\n\n## A\n",
  ],
  [
    "and above a heading that was moved there",
    [
      "Intro\n\n## A\n\na\n\n## B\n\nb\n",
      "Intro\n\n## B\n\nb\n\n## A\n\na\n",
      "Intro\n\nMore\n\n## A\n\na\n\n## B\n\nb\n",
    ],
    "Intro\n\nMore\n\n## B\n\nb\n\n## A\n\na\n",
  ],
  [
    "a short first cell is not taken for a list's label",
    ["| Fuel | 40 |", "| Petrol | 40 |", "| Fuel | 45 |"].map((row) => `| a | b |\n|-|-|\n${row}`),
    "| a | b |\n|-|-|\n| Petrol | 45 |",
  ],
])("%s", (_, versions, expected) => {
  expectClean(...[...versions, expected].map((text) => fromMarkdown(text).root));
});
