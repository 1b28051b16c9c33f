import { runInNewContext } from "node:vm";
import { describe, expect, it } from "vitest";
import {
  applyChanges,
  insertNode,
  joinNodes,
  moveNode,
  removeNode,
  replaceRange,
  replaceText,
  setLooks,
  setProp,
  sliceNode,
  spans,
  splitNode,
  writeDocument,
  styledText,
} from "../../../../src/index.js";
import { fromMarkdown, toHtml, toMarkdown } from "../../../../src/toolkit/convert/index.js";
import { errorOf, n } from "../../../support/notation.js";

/** `"a <b:bold> word"` is a node whose "bold" has the look b. */
const styled = (source) =>
  styledText(
    source.split(/(<\w+:[^>]*>)/).map((part) => {
      const [, looks, text] = /^<(\w+):(.*)>$/.exec(part) ?? [];
      return looks ? { text, looks } : part;
    }),
  );
const link = [{ name: "Link", value: "https://example.org" }];

describe("spans", () => {
  it("cuts at looks and at properties, and passes over redundant runs", () => {
    const node = {
      text: "abcd",
      runs: [1, 0, 2, 1].map((length, at) => ({ length, looks: ["ib", "z", "bi", ""][at] })),
      charProps: [
        { length: 2, props: [] },
        { length: 2, props: link },
      ],
    };
    expect(spans(node)).toEqual([
      { from: 0, to: 2, text: "ab", looks: "bi", props: [] },
      { from: 2, to: 3, text: "c", looks: "bi", props: link },
      { from: 3, to: 4, text: "d", looks: "", props: link },
    ]);
  });

  it("gives none for an empty node", () => {
    expect(spans({ text: "", runs: [{ length: 0, looks: "b" }] })).toEqual([]);
  });

  it("gives lists that are the caller's own", () => {
    spans({ text: "a" })[0].props.push(...link);
    expect(spans({ text: "a" })[0].props).toEqual([]);
  });
});

describe("replaceRange", () => {
  it.each([
    ["the first that it replaces", 1, 3, "<b:aX>d"],
    ["the one before", 2, 2, "<b:abX>cd"],
    ["the one after, at 0", 0, 0, "<b:Xab>cd"],
    ["the last, at the end", 4, 4, "<b:ab>cdX"],
  ])("gives a string the looks of %s", (_, from, to, expected) => {
    const node = styled("<b:ab>cd");
    replaceRange(node, from, to, "X");
    expect(node).toStrictEqual(styled(expected));
  });

  it("leaves out the fields that are no longer needed", () => {
    const node = styledText("a", { text: "b", looks: "i", props: link });
    replaceRange(node, 1, 2);
    expect(node).toStrictEqual({ text: "a" });
  });

  it("pastes spans and nodes with their looks and character properties", () => {
    const source = styledText("a", { text: "b", looks: "i", props: link });
    for (const content of [spans(source), { ...source, props: [{ name: "Mark", value: "x" }] }]) {
      const node = styled("<z:old>");
      replaceRange(node, 0, 3, content);
      expect(node).toStrictEqual(source);
    }
  });

  it("does not change runs that a copy of the node shares", () => {
    const node = styled("<b:ab>cd");
    replaceRange({ ...node }, 0, 1, "long");
    expect(node).toEqual(styled("<b:ab>cd"));
  });
});

describe("replaceText", () => {
  it("replaces every match, across runs, and counts them", () => {
    const node = styled("a <b:ca>t and a <i:cat>");
    expect(replaceText(node, /c(a)t/, "b$1ts")).toBe(2);
    expect(node).toEqual(styled("a <b:bats> and a <i:bats>"));
  });

  it("passes a function what replaceAll would, and takes its result as it is", () => {
    const calls = [];
    const node = { text: "k=v" };
    replaceText(node, /(?<key>\w)=(\d)?/, (...args) => (calls.push(args), "$&"));
    expect(calls).toEqual([["k=", "k", undefined, 0, "k=v", { key: "k" }]]);
    expect(node.text).toBe("$&v");
  });

  it("neither uses nor moves lastIndex, and takes a RegExp from another realm", () => {
    const pattern = Object.assign(runInNewContext("/a/g"), { lastIndex: 2 });
    expect(replaceText({ text: "aaa" }, pattern, "b")).toBe(3);
    expect(pattern.lastIndex).toBe(2);
  });

  it("keeps the looks that a replacer sets", () => {
    const node = { text: "a b" };
    replaceText(node, "b", (_, at) => (setLooks(node, at, at + 1, { add: "i" }), "c"));
    expect(node).toEqual(styled("a <i:c>"));
  });

  it("handles a match in each of very many runs", () => {
    const pair = styled("<b:ab>a");
    const node = styledText(Array(50_000).fill(pair));
    expect(replaceText(node, "a", "xy")).toBe(100_000);
    expect([node.runs.length, node.runs[0].length]).toEqual([100_000, 3]);
  });
});

describe("new text and an object", () => {
  const formula = [
    { name: "Artwork", value: "BoxChar" },
    { name: "hoboRope", value: "x" },
  ];
  const paragraph = (markdown) => fromMarkdown(markdown).root.children[0];
  const objects = [
    ["a comment", () => paragraph("a<!-- aside -->")],
    ["a tag", () => paragraph("a<kbd>")],
    ["an image", () => paragraph('a![clock](clock.png "Title")')],
    ["a footnote's label", () => paragraph("a[^1]\n\n[^1]: Note")],
    ["a formula", () => styledText("a", { text: "x", looks: "", props: formula })],
  ];

  it.each(objects)("stays out of %s after it, before it and in its place", (_, make) => {
    const end = make().text.length;
    const edits = [
      (node) => replaceRange(node, end, end, "NEW"),
      (node) => (replaceRange(node, 0, 1), replaceRange(node, 0, 0, "NEW")),
      (node) => replaceRange(node, 1, end, "NEW"),
      (node) => replaceText(node, /$/, "NEW"),
      (node) => (replaceRange(node, end, end, "."), replaceRange(node, 1, end + 1, "NEW")),
    ];
    for (const edit of edits) {
      const node = make();
      edit(node);
      const span = spans(node).find(({ text }) => text.includes("NEW"));
      expect(span).toMatchObject({ looks: "", props: [] });
      expect(toHtml({ root: n("", node) }).replace(/<[^>]*>/g, "")).toContain("NEW");
    }
  });

  it.each(["<!-- aside -->", "<kbd>", "![clock](clock.png)", "[^1]"])(
    "stays out of %s where two of them touch",
    (object) => {
      const source = (gap) => `a${[object, object, object].join(gap)}\n\n[^1]: Note\n`;
      const document = fromMarkdown(source(""));
      const [node] = document.root.children;
      setLooks(node, 0, 1, { add: "b" });
      expect(toMarkdown(document)).toBe(source("").replace("a", "**a**"));
      for (const { from } of spans(node).slice(2).reverse()) replaceRange(node, from, from, ", ");
      expect(toMarkdown(document)).toBe(source(", ").replace("a", "**a**"));
    },
  );

  it("keeps both footnotes when the text between their labels goes", () => {
    const notes = "\n\n[^1]: One\n\n[^2]: Two\n";
    const document = fromMarkdown(`a[^1], [^2]${notes}`);
    replaceText(document.root.children[0], ", ", "");
    expect(toMarkdown(document)).toBe(`a[^1][^2]${notes}`);
  });

  it("joins it by changing a part of it", () => {
    const node = paragraph("![a colour chart](a.png)<!-- colour -->");
    replaceText(node, "colour", "hue");
    expect(node).toEqual(paragraph("![a hue chart](a.png)<!-- hue -->"));
  });

  it.each([
    ["http://old.example/x", "old", "new", "http://new.example/x"],
    ["http://old.example/old", "old", "new", "http://new.example/new"],
    ["http://a.example/x", "/x", "", "http://a.example"],
    ["http://a.example", "http://a.example", "https://b.example", "https://b.example"],
    ["www.old.example", "old", "new", "www.new.example"],
    ["ann@old.example", "old", "new", "ann@new.example"],
    ["http://a.example", "http://a.example", "here", "[here](http://a.example)"],
    ["[old](http://old.example)", "old", "new", "[new](http://old.example)"],
  ])("keeps the link %s true to its text", (source, pattern, by, expected) => {
    const node = paragraph(`See ${source} now`);
    replaceText(node, pattern, by);
    expect(node).toEqual(paragraph(`See ${expected} now`));
  });

  it("leaves an address alone when text is typed after it, and undoes a change of it", () => {
    const root = paragraph("http://a.example");
    const undo = applyChanges({ root }, [
      { type: "replace", path: [], from: 7, to: 8, content: "b" },
    ]);
    applyChanges({ root }, undo);
    expect(root).toEqual(paragraph("http://a.example"));
    replaceText(root, /$/, ".");
    expect(spans(root)[0].props[0].value).toBe("http://a.example");
  });

  it("does not make two images of one", () => {
    const root = n("", paragraph("![cat](c.png)"));
    expect(errorOf(() => splitNode(root, "0", 1)).code).toBe("BAD_ARGUMENT");
    setLooks(root.children[0], 0, 1, { add: "b" });
    expect(root.children[0]).toEqual(paragraph("**![cat](c.png)**"));
  });

  it("goes on with a link, and with the looks round an object", () => {
    const [link, bold] = [paragraph("[a](b)"), paragraph("**![a](b)**")];
    replaceRange(link, 1, 1, "c");
    replaceRange(bold, 1, 1, "c");
    expect([link, bold]).toEqual([paragraph("[ac](b)"), paragraph("**![a](b)c**")]);
  });
});

it("edits many runs under many character properties", () => {
  const runs = Array.from({ length: 100_000 }, (_, at) => ({ length: 1, looks: "bi"[at % 2] }));
  const props = Array.from({ length: 10_000 }, (_, at) => ({ name: `p${at}`, value: "" }));
  const node = { text: "ab".repeat(50_000), runs, charProps: [{ length: 100_000, props }] };
  replaceRange(node, 1, 1, "x");
  replaceText(node, "a", "cc");
  setLooks(node, 0, 3, { add: "f" });
  setProp(node, "p0", undefined, { from: 0, to: 100_000 });
  expect(node.runs).toHaveLength(100_000);
  expect(node.charProps.map(({ length, props }) => [length, props.length])).toEqual([
    [100_000, 9_999],
    [50_001, 10_000],
  ]);
});

describe("the tree", () => {
  const abc = () => n("", n("a", "a0"), "b", "c");

  it.each([
    ["0", "2", n("", "b", n("a", "a0"), "c")],
    ["0", "3", n("", "b", "c", n("a", "a0"))],
    ["2", "0", n("", "c", n("a", "a0"), "b")],
    ["0", "2/0", n("", "b", n("c", n("a", "a0")))],
    ["0/0", "1", n("", "a", "a0", "b", "c")],
    ["1", "1", abc()],
    ["0/0", "0/1", abc()],
  ])("moveNode from %s to %s", (from, to, moved) => {
    const root = abc();
    moveNode(root, from, to);
    expect(root).toStrictEqual(moved);
  });

  it.each([
    [moveNode, ["0", "0/0"], "BAD_ARGUMENT"],
    [moveNode, ["0", "0/0/0"], "BAD_ARGUMENT"],
    [moveNode, ["0", "4"], "NO_SUCH_NODE"],
    [moveNode, ["3", "0"], "NO_SUCH_NODE"],
    [moveNode, ["0", ""], "BAD_PATH"],
    [splitNode, ["", 0], "BAD_PATH"],
    [splitNode, ["0", 2], "BAD_ARGUMENT"],
    [joinNodes, ["2"], "NO_SUCH_NODE"],
  ])("%o refuses %j, and changes nothing", (edit, args, code) => {
    const root = abc();
    expect(errorOf(() => edit(root, ...args)).code).toBe(code);
    expect(root).toStrictEqual(abc());
  });

  it("takes a copy that shares its list of children", () => {
    const root = n("", n("a", "a0"));
    const [section] = root.children;
    insertNode(root, "0/0", { ...section });
    expect(root).toEqual(n("", n("a", n("a", "a0"), "a0")));

    const wrapped = n("", n("a", "a0"));
    insertNode(wrapped, "0/1", n("new", { ...wrapped.children[0] }));
    expect(wrapped).toEqual(n("", n("a", "a0", n("new", n("a", "a0")))));

    const beside = n("", n("a", "a0"));
    insertNode(beside, "1", { ...beside.children[0] });
    removeNode(beside, "0/0");
    expect(beside).toEqual(n("", "a", n("a", "a0")));
  });

  it("splits off the rest with the format and the children, and joins it again", () => {
    const own = { format: "item", comment: true };
    const make = () => ({ ...styled("one <b:two>"), ...own, props: link, children: [n("child")] });
    const root = n("", make(), "next");
    splitNode(root, "0", 4);
    expect(root.children).toStrictEqual([
      { text: "one ", ...own, props: link },
      { ...styled("<b:two>"), ...own, children: [n("child")] },
      n("next"),
    ]);
    joinNodes(root, "0");
    expect(root).toStrictEqual(n("", make(), "next"));
  });

  it.each([0, 1, 2])("keeps a run with no looks through a split at %i and a join", (at) => {
    const make = () => n("", { text: "ab", runs: [{ length: 2, looks: "" }] });
    const root = make();
    splitNode(root, "0", at);
    joinNodes(root, "0");
    expect(root).toStrictEqual(make());
  });

  it("refuses to join a node with a sibling that holds it", () => {
    const section = { text: "section", children: [{ text: "child" }] };
    const root = { text: "", children: [section] };
    insertNode(root, "0/1", { ...section });
    const before = structuredClone(root);
    expect(errorOf(() => joinNodes(root, "0/0")).code).toBe("BAD_ARGUMENT");
    expect(root).toEqual(before);
  });

  const picture = () => ({
    text: "[Artwork]",
    comment: true,
    props: [{ name: "Artwork", value: "Interpress" }],
  });

  it.each([
    ["a picture", picture()],
    ["a rule", fromMarkdown("***").root.children[0]],
    ["a block of HTML", fromMarkdown("<p>a<!-- b --></p>").root.children[0]],
    ["a listing", fromMarkdown("```js\na\n```").root.children[0]],
  ])("keeps %s that is joined to an empty node", (_, node) => {
    const root = n("", { text: "", format: "head" }, structuredClone(node));
    joinNodes(root, "0");
    expect(root.children).toStrictEqual([node]);
  });

  it("refuses to join a picture to text, or to another picture", () => {
    for (const first of [n("text"), { ...picture(), text: "" }]) {
      const root = n("", first, picture());
      expect(errorOf(() => joinNodes(root, "0")).message).toMatch(/picture/);
      expect(root.children[1]).toStrictEqual(picture());
    }
  });

  it("never joins a comment's text to ordinary text", () => {
    const comment = { text: "private", comment: true };
    for (const root of [n("", "a", { ...comment }), n("", { ...comment }, "a")]) {
      expect(errorOf(() => joinNodes(root, "0")).message).toMatch(/comment/);
    }
    const root = n("", "", { ...comment }, "");
    joinNodes(root, "0");
    joinNodes(root, "0");
    expect(root.children).toStrictEqual([comment]);
  });

  it("keeps a picture whole when it is split at its start", () => {
    const root = n("", picture());
    splitNode(root, "0", 0);
    expect(root.children).toStrictEqual([n(""), picture()]);
  });

  it("leaves data with the first half of a split, and joins it key by key", () => {
    const root = n("", { text: "ab", data: { id: 1 } });
    splitNode(root, "0", 1);
    expect(root.children).toStrictEqual([{ text: "a", data: { id: 1 } }, { text: "b" }]);
    root.children[1].data = { due: new Date(0), id: 2 };
    joinNodes(root, "0");
    expect(root.children).toStrictEqual([{ text: "ab", data: { id: 1, due: new Date(0) } }]);
  });

  it("joins the children of both", () => {
    const root = n("", n("a", "a0"), { ...styled("<b:b>"), children: [n("b0")] });
    joinNodes(root, "0");
    expect(root.children).toStrictEqual([{ ...styled("a<b:b>"), children: [n("a0"), n("b0")] }]);
  });
});

it("sliceNode gives characters with their looks and properties, and nothing else", () => {
  const text = styledText("a", { text: "bc", looks: "i", props: link });
  const node = { ...text, format: "body", props: link, children: [n("")] };
  expect(sliceNode(node, 0, 1)).toStrictEqual({ text: "a" });
  expect(sliceNode(node, 2, 3)).toStrictEqual(styledText({ text: "c", looks: "i", props: link }));
  expect(errorOf(() => sliceNode(node, 2, 4)).code).toBe("BAD_ARGUMENT");
});

describe("a node that no writer takes", () => {
  it.each([
    { text: "a", format: 5 },
    { text: "a\ud800" },
    { text: "a", runs: [{ length: 1, looks: "B" }] },
    { text: "a", runs: [{ length: 1, looks: 5 }] },
    { text: "a", props: [{ name: "CharSets", value: "x" }] },
  ])("%j is refused with the writer's code", (node) => {
    const attempts = [
      () => writeDocument({ root: node }),
      () => insertNode(n(""), "0", n("", node)),
      () => replaceRange(node, 0, 0, "x"),
      () => setLooks(node, 0, 0, { add: "b" }),
      () => setProp(node, "A", ""),
      () => splitNode(n("", node), "0", 0),
      () => joinNodes(n("", "a", node), "0"),
    ];
    for (const attempt of attempts) expect(errorOf(attempt).code).toBe("INVALID_DOCUMENT");
  });

  it("can be mended", () => {
    const node = { text: "a\ud800b\udc00" };
    replaceText(node, /\p{Cs}/u, "?");
    expect(node).toEqual({ text: "a?b?" });
  });
});

describe("setProp", () => {
  const props = (...pairs) => pairs.map(([name, value]) => ({ name, value }));

  it("keeps the place of the first of that name, and drops the others", () => {
    const node = { text: "", props: props("A1", "B2", "A3") };
    setProp(node, "A", "4");
    setProp(node, "C", "5");
    expect(node.props).toEqual(props("A4", "B2", "C5"));
  });

  it("removes with undefined", () => {
    const node = { text: "", props: props("A1", "A2") };
    setProp(node, "A", undefined);
    expect(node).toStrictEqual({ text: "" });
  });

  it("leaves the runs alone, as setLooks does the character properties", () => {
    const node = { text: "ab", runs: [{ length: 2, looks: "" }] };
    setProp(node, "A", "1", { from: 0, to: 1 });
    expect(node.runs).toEqual([{ length: 2, looks: "" }]);
    const { charProps } = node;
    setLooks(node, 1, 2, { add: "b" });
    expect(node.charProps).toBe(charProps);
  });
});

describe("styledText", () => {
  it("keeps a node's looks and character properties, but not its own properties", () => {
    const node = { ...styledText({ text: "a", looks: "b", props: link }), props: link };
    expect(styledText(node, "!")).toStrictEqual({
      ...styled("<b:a>!"),
      charProps: [
        { length: 1, props: link },
        { length: 1, props: [] },
      ],
    });
  });

  it("keeps the properties of a span that has no looks", () => {
    const linked = { text: "a", charProps: [{ length: 1, props: link }] };
    expect(styledText({ text: "a", props: link })).toStrictEqual(linked);
    const [ranged, matched] = [{ text: "" }, { text: "x" }];
    replaceRange(ranged, 0, 0, { text: "a", props: link });
    replaceText(matched, "x", () => [{ text: "a", props: link }]);
    expect([ranged, matched]).toStrictEqual([linked, linked]);
  });

  it("can be spread over a node whose one run has no looks", () => {
    const node = { text: "a", runs: [{ length: 1, looks: "" }] };
    expect({ ...node, ...styledText(node, "!") }.runs).toEqual([{ length: 2, looks: "" }]);
  });
});

describe("a refused edit changes nothing", () => {
  const failing = (match) => (match === "a" ? "x" : undefined);
  it.each([
    ["a position past the end", (node) => replaceRange(node, 0, 9), /length is 4/],
    ["a fraction", (node) => setLooks(node, 0.5, 1, { add: "b" }), /whole number/],
    ["a backward range", (node) => replaceRange(node, 1, 0), /ends before/],
    ["half a pair", (node) => setProp(node, "A", "", { from: 0, to: 2 }), /surrogate/],
    ["half a range", (node) => setProp(node, "A", "", { from: 0 }), /to is undefined/],
    ["a match of half a pair", (node) => replaceText(node, /./, "x"), /u flag/],
    ["a lone surrogate", (node) => replaceRange(node, 0, 1, "\ud83d"), /lone surrogate/],
    ["a number as a span", (node) => replaceRange(node, 0, 1, "x", 5), /span/],
    ["bad looks", (node) => replaceRange(node, 0, 1, { text: "x", looks: "B" }), /letters/],
    ["looks for a change", (node) => setLooks(node, 0, 1, "b"), /add, remove/],
    ["a bad second replacement", (node) => replaceText(node, /[ab]/, failing), /span/],
    ["no replacement", (node) => replaceText(node, "a"), /string or a function/],
    ["no pattern", (node) => replaceText(node, undefined, ""), /RegExp/],
    ["a number as a value", (node) => setProp(node, "A", 5), /Uint8Array/],
    ["a derived property", (node) => setProp(node, "CharProps", "x"), /derived/],
    ["a document", (root) => replaceText({ root }, "a", "b"), /document\.root/],
    ["a node inside itself", (node) => insertNode(node, "0/0", n("", node)), /inside itself/],
    ["a string as a node", (node) => insertNode(node, "0", "text"), /must be a node/],
  ])("%s", (_, edit, hint) => {
    const make = () => ({ ...styled("<b:a>😀b"), children: [{ text: "" }] });
    const node = make();
    expect(errorOf(() => edit(node))).toMatchObject({
      code: "BAD_ARGUMENT",
      message: expect.stringMatching(hint),
    });
    expect(node).toStrictEqual(make());
  });

  it("runs that don't add up", () => {
    const node = { ...styled("<b:a>b"), text: "changed by hand" };
    expect(errorOf(() => replaceText(node, "hand", "x")).code).toBe("INVALID_DOCUMENT");
  });

  it.each([
    [insertNode, "", "BAD_PATH"],
    [insertNode, "2", "NO_SUCH_NODE"],
    [insertNode, "1/0", "NO_SUCH_NODE"],
    [removeNode, "", "BAD_PATH"],
    [removeNode, "0/0", "NO_SUCH_NODE"],
  ])("%o at %j", (edit, path, code) => {
    const root = n("root", "child");
    expect(errorOf(() => edit(root, path, { text: "" })).code).toBe(code);
    expect(root).toStrictEqual(n("root", "child"));
  });
});
