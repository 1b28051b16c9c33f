// Edits of text and of the tree, in any order, against a tree of plain strings.
import fc from "fast-check";
import { expect, it } from "vitest";
import { documentArbitrary } from "../../src/arbitraries/index.js";
import { toHtml, toJson, toMarkdown, toPandoc, toText } from "../../src/toolkit/convert/index.js";
import * as tioga from "../../src/index.js";
import { DIALECTS } from "../support/notation.js";
import { markdownNodes } from "../support/rendering.js";

const modelOf = ({ text, children = [] }) => ({ text, children: children.map(modelOf) });
const pick = (items, index) => items[index % items.length];
const stepsOf = (path) => (path === "" ? [] : path.split("/").map(Number));

function boundaries(text) {
  let at = 0;
  return [0, ...Array.from(text, (character) => (at += character.length))];
}

/** One node of the tree and of the model, and a range in it, chosen by three numbers. */
function choose(root, model, [which, ...ends]) {
  const { node, path } = pick([...tioga.walk(root)].slice(1), which);
  const steps = stepsOf(path);
  const [from, to] = ends.map((end) => pick(boundaries(node.text), end)).sort((a, b) => a - b);
  const { children: siblings } = tioga.nodeAt(model, steps.slice(0, -1));
  const index = steps.at(-1);
  return { node, path, steps, from, to, siblings, index, plain: siblings[index] };
}

const spliced = (text, from, to, insert) => text.slice(0, from) + insert + text.slice(to);

const EDITS = {
  type({ node, from, to, plain }, { word }) {
    tioga.replaceRange(node, from, to, word);
    plain.text = spliced(plain.text, from, to, word);
  },
  append: (here, rest) => {
    const { length } = here.node.text;
    EDITS.type({ ...here, from: length, to: length }, rest);
  },
  paste({ node, from, to, plain }, { other }) {
    const copied = other.plain.text.slice(other.from, other.to);
    tioga.replaceRange(node, from, to, tioga.sliceNode(other.node, other.from, other.to));
    plain.text = spliced(plain.text, from, to, copied);
  },
  replace({ node, plain }, { word }) {
    tioga.replaceText(node, /rope|["\]]/, word);
    plain.text = plain.text.replace(/rope|["\]]/g, word);
  },
  restyle({ node, from, to }, { other }) {
    tioga.setLooks(node, from, to, {
      add: pick("bifu", other.to),
      remove: pick("bif", other.from),
    });
  },
  link: ({ node, from, to }) => tioga.setProp(node, "Link", "#top", { from, to }),
  undo({ node, from, to }, { word }) {
    const [spans, slice] = [tioga.spans(node), tioga.sliceNode(node, from, to)];
    tioga.replaceRange(node, from, to, word);
    tioga.replaceRange(node, from, from + word.length, slice);
    expect(tioga.spans(node)).toEqual(spans);
  },
  split({ path, from, siblings, index, plain }, { root }) {
    const before = structuredClone(root);
    tioga.splitNode(root, path, from);
    const joined = structuredClone(root);
    tioga.joinNodes(joined, path);
    expect(joined).toStrictEqual(before);
    const rest = { text: plain.text.slice(from), children: plain.children };
    siblings.splice(index, 1, { text: plain.text.slice(0, from), children: [] }, rest);
  },
  join({ path, siblings, index, plain }, { root }) {
    if (index + 1 === siblings.length) return;
    tioga.joinNodes(root, path);
    const [next] = siblings.splice(index + 1, 1);
    plain.text += next.text;
    plain.children.push(...next.children);
  },
  move({ path, siblings, index, plain }, { root, other }) {
    if (other.path.startsWith(`${path}/`)) return;
    tioga.moveNode(root, path, other.path);
    if (other.plain === plain) return;
    siblings.splice(index, 1);
    other.siblings.splice(other.siblings.indexOf(other.plain), 0, plain);
  },
  insert({ steps, plain }, { root, word }) {
    tioga.insertNode(root, [...steps, 0], { text: word });
    plain.children.unshift({ text: word, children: [] });
  },
  remove({ path, steps, siblings, index }, { root }) {
    if (steps.length === 1 && siblings.length === 1) return;
    tioga.removeNode(root, path);
    siblings.splice(index, 1);
  },
};

function stringsIn(element) {
  if (Array.isArray(element)) return element.map(stringsIn).join("");
  if (element?.t === "Str") return element.c;
  if (element?.t === "Code" || element?.t === "CodeBlock") return element.c[1];
  return typeof element === "object" && element ? stringsIn(Object.values(element)) : "";
}

/** What a reader gets of each format, an image's description and a footnote's label included. */
const SHOWN = {
  text: toText,
  json: toJson,
  html: (document) => toHtml(document).replace(/<img[^>]* alt="([^"]*)"[^>]*>|<[^>]*>/g, "$1"),
  markdown: (document) =>
    markdownNodes(toMarkdown(document))
      .map(({ type, value, alt, label }) => (type === "html" ? "" : (value ?? alt ?? label ?? "")))
      .join(""),
  pandoc: (document) => stringsIn(JSON.parse(toPandoc(document))),
};

const WORD = /rope|Cedar|node|Q[a-z]X/g;

it("any series of edits gives a valid document with the model's text, and every exporter shows its words", () => {
  const place = fc.tuple(fc.nat(30), fc.nat(60), fc.nat(60));
  const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), place, place));
  const documents = documentArbitrary({ content: "prose", maxNodes: 12 });
  const property = fc.property(documents, steps, (start, steps) => {
    const root = structuredClone(start.root);
    tioga.insertNode(root, [root.children?.length ?? 0], { text: "" });
    const model = modelOf(root);
    steps.forEach(([name, here, there], count) => {
      const word = `Q${String.fromCharCode(97 + count)}X`;
      try {
        EDITS[name](choose(root, model, here), { root, word, other: choose(root, model, there) });
      } catch (error) {
        // A refused edit leaves the model, too, as it was.
        if (!/syntax of the markup|can't be joined/.test(error.message)) throw error;
      }
      expect(modelOf(root)).toEqual(model);
    });

    for (const dialect of DIALECTS) {
      expect(tioga.readDocument(tioga.writeDocument({ root }, { dialect })).root).toEqual(root);
    }
    const words = tioga.textBetween(root).match(WORD) ?? [];
    for (const [format, show] of Object.entries(SHOWN)) {
      // Plain text spells looks with marks, as in `2^(n-1)`, which may fall inside a word.
      const shown = show({ root }).replace(/[\^_()~]/g, "");
      expect([format, ...words.filter((word) => !shown.includes(word))]).toEqual([format]);
    }
  });
  fc.assert(property, { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 4) });
});
