// No edit turns a user's text into markup, or shows hidden text.
import { describe, expect, it } from "vitest";
import { applyChanges } from "../../../../src/document/edit/changes.js";
import * as tioga from "../../../../src/index.js";
import { fromMarkdown, toHtml, toMarkdown } from "../../../../src/toolkit/convert/index.js";
import { errorOf } from "../../../support/notation.js";
import { markdownNodes } from "../../../support/rendering.js";

const PLACES = [
  "<div>NAME</div>",
  "<details>\n<summary>\nNAME\n</summary>\n</details>",
  '<p title="NAME">a</p>',
  "<p title='NAME'>a</p>",
  '<a href="NAME">\n\nb',
  'a <kbd title="NAME">b</kbd>',
  "<!-- secret NAME secret -->",
  "<!--\nsecret\n\nNAME secret\n-->",
  "a <!-- secret NAME secret --> b",
  "<div><!-- secret NAME secret --></div>",
  "# a <!-- secret NAME secret -->",
  "- a <!-- secret NAME secret -->",
  "| a <!-- secret NAME secret --> |\n| - |",
  "[//]: # (secret NAME secret)",
  'a [](https://example.org "secret NAME secret")',
  "a $x NAME y$ b",
  "$$\nx NAME y\n$$",
  "---\ntitle: NAME\n---",
  "> [!NAME]\n> a",
  "a[^NAME]\n\n[^NAME]: b",
  "<script>var a = NAME;</script>",
];
const LINK = [{ name: "Link", value: "evil()" }];
const ATTACKS = [
  "<img src=evil>",
  "--> <img src=evil>",
  '"><img src=evil>',
  "\n\n![](evil)\n\n",
  "$ [a](evil) $",
  "\n---\n[a](evil)",
  "(evil)",
  ": evil",
];

/** Makes the edit in every node that has NAME. A refusal must leave the document as it was. */
function attempt(markdown, edit) {
  const document = fromMarkdown(markdown);
  const { node, path } = [...tioga.walk(document.root)].find(({ node }) => /NAME/.test(node.text));
  try {
    edit(node, document, path);
  } catch (error) {
    expect(error.code).toBe("BAD_ARGUMENT");
    expect(document).toEqual(fromMarkdown(markdown));
    return;
  }
  const written = toMarkdown(document);
  const live = markdownNodes(written).filter(({ type, value, url }) =>
    type === "html" ? /<img src=evil/.test(value) : /evil/.test(url ?? ""),
  );
  expect(live, written).toEqual([]);
  expect(toHtml(document) + toHtml(fromMarkdown(written)), written).not.toMatch(/secret/);
}

describe.each(PLACES)("%j", (markdown) => {
  const { length } = [...tioga.walk(fromMarkdown(markdown).root)].find(({ node }) =>
    /NAME/.test(node.text),
  ).node.text;
  const positions = Array.from({ length: length + 1 }, (_, at) => at);

  it("keeps new text as text", () => {
    for (const text of ATTACKS) {
      attempt(markdown, (node) => tioga.replaceText(node, "NAME", () => text));
      attempt(markdown, (node) => tioga.replaceText(node, "NAME", () => ({ text, looks: "b" })));
      attempt(markdown, (node) => tioga.replaceRange(node, 0, length, text));
      for (const at of positions) {
        attempt(markdown, (node) => tioga.replaceRange(node, at, at, text));
      }
      attempt(markdown, (node, document, path) => {
        const from = node.text.indexOf("NAME");
        applyChanges(document, [{ type: "replace", path, from, to: from + 4, content: { text } }]);
      });
    }
  });

  it("shows nothing hidden after a cut at any place", () => {
    for (const at of positions) {
      for (const [from, to] of [
        [0, at],
        [at, length],
        [at, Math.min(at + 1, length)],
      ]) {
        attempt(markdown, (node) => tioga.replaceRange(node, from, to));
        attempt(markdown, (_, document, path) =>
          applyChanges(document, [{ type: "restyle", path, from, to, add: "b", props: [] }]),
        );
        attempt(markdown, (node) => tioga.setLooks(node, from, to, { add: "b" }));
        attempt(markdown, (node) => tioga.setProp(node, "Link", "#a", { from, to }));
      }
      attempt(markdown, (_, { root }, path) => tioga.splitNode(root, path, at));
    }
  });

  it("shows nothing hidden in a slice", () => {
    for (const at of positions) {
      for (const range of [
        [0, at],
        [at, length],
      ]) {
        attempt(markdown, (node, { root }) =>
          tioga.insertNode(root, "0", tioga.sliceNode(node, ...range)),
        );
      }
    }
  });

  it("is safe to join with text on either side", () => {
    for (const step of [0, 1]) {
      const document = fromMarkdown(markdown);
      tioga.insertNode(document.root, [step], { text: "<img src=evil>" });
      try {
        tioga.joinNodes(document.root, "0");
      } catch (error) {
        expect(error.message).toMatch(/can't be joined/);
      }
      const written = toMarkdown(document);
      expect(written).not.toMatch(/(?<!\\)<img/);
      expect(toHtml(fromMarkdown(written))).not.toMatch(/secret/);
    }
  });
});

it.each([
  ["<div>NAME</div>", "O'Brien, of R&D (2nd floor)"],
  ['<img alt="NAME" src="a.png">', "A clock, at 3.15"],
  ["a <!-- ask NAME --> b", "Zoë (QA)"],
  ["a $x + NAME$", "\\frac{1}{y_2}"],
  ["---\ntitle: NAME\n---", "Clocks, vol. 2"],
])("changes the words inside %j", (markdown, words) => {
  const document = fromMarkdown(markdown);
  tioga.replaceText(document.root.children[0], "NAME", words);
  expect(toMarkdown(document)).toBe(`${markdown.replace("NAME", words)}\n`);
});

it.each([
  ['<a href="NAME">a</a>\n', "javascript:go"],
  ["<p title='NAME'>a</p>", "' onclick='go"],
  ["<p title=NAME>a</p>", "a onclick=go"],
  ["<div>NAME</div>", "&lt;"],
  ["---\ntitle: NAME\n---", "a\ndraft: true"],
])("refuses to change the syntax of %j", (markdown, text) => {
  const [node] = fromMarkdown(markdown).root.children;
  expect(errorOf(() => tioga.replaceText(node, "NAME", text)).message).toMatch(
    /syntax of the markup/,
  );
});

describe.each([
  "a <script>go(NAME)</script> b",
  "a <SCRIPT type=module>go('<b>', NAME)</SCRIPT >",
  "a <style>p { color: NAME }</style> b",
  "a <script>go('</style>', NAME)</script> b",
  "a <script></script><script>NAME</script>",
  "# a <script>NAME",
])("a script within a paragraph, %j", (markdown) => {
  const at = fromMarkdown(markdown).root.children[0].text.indexOf("NAME");

  it.each([
    ["new text", (node) => tioga.replaceText(node, "NAME", "evil()")],
    ["text at its end", (node) => tioga.replaceRange(node, at + 4, at + 4, ";evil()")],
    ["a deletion", (node) => tioga.replaceRange(node, at, at + 1)],
    ["a link", (node) => tioga.replaceText(node, "NAME", (text) => ({ text, props: LINK }))],
    ["a split", (_, root) => tioga.splitNode(root, "0", at)],
  ])("refuses %s", (_, edit) => {
    const { root } = fromMarkdown(markdown);
    expect(errorOf(() => edit(root.children[0], root)).message).toMatch(/syntax of the markup/);
    expect(root).toEqual(fromMarkdown(markdown).root);
  });

  it("lets the text before it change, and can be replaced whole", () => {
    const document = fromMarkdown(markdown);
    const [node] = document.root.children;
    tioga.replaceRange(node, 0, 1, "c");
    expect(toMarkdown(document)).toBe(toMarkdown(fromMarkdown(markdown.replace("a ", "c "))));
    tioga.replaceRange(node, 2, node.text.length, "d");
    expect(toMarkdown(document)).toMatch(/c d\n$/);
  });
});

it("keeps a script within a paragraph from taking in what follows it", () => {
  const document = fromMarkdown("a <script>go()</script> b");
  const [node] = document.root.children;
  expect(errorOf(() => tioga.replaceText(node, "</script>", "")).code).toBe("BAD_ARGUMENT");
  tioga.replaceText(node, " b", " c");
  tioga.setProp(node, "Link", "#evil()", { from: 10, to: 12 });
  expect(toMarkdown(document)).toMatch(/^a \[<script>go\(\)<\/script>\]\(.*\) c/);

  const { root } = fromMarkdown("a <script>go()\n\nevil()");
  expect(errorOf(() => tioga.joinNodes(root, "0")).code).toBe("BAD_ARGUMENT");
});

it("does not let a new address run a script because the old one did", () => {
  const document = fromMarkdown("[a](javascript:old)");
  tioga.setProp(document.root.children[0], "Link", "javascript:evil", { from: 0, to: 1 });
  expect(toMarkdown(document)).toBe("a\n");
});

describe("beside a listing", () => {
  it.each([
    (root) => tioga.removeNode(root, "1"),
    (root) => tioga.moveNode(root, "2", "0/0"),
    (root) => {
      tioga.splitNode(root, "0", root.children[0].text.length);
      tioga.replaceRange(root.children[1], 0, 0, "<img src=evil>");
    },
  ])("front matter takes in no code %#", (edit) => {
    attempt("---\na: NAME\n---\n\n```\n<img src=evil>\n```", (_, { root }) => edit(root));
  });

  it("a comment that is joined to it stays hidden", () => {
    attempt("```\nNAME\n```\n\na <!-- secret --> b", (_, { root }) => tioga.joinNodes(root, "0"));
  });
});
