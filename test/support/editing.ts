// Random edits of a document, as changes.
import fc from "fast-check";
import { applyChanges } from "../../src/document/edit/changes.js";
import { copyTree } from "../../src/document/edit/equality.js";
import { walk, writeDocument } from "../../src/index.js";

export const copyOf = (document) => ({ ...document, root: copyTree(document.root) });
export const bytesOf = (document) => Buffer.from(writeDocument(document)).toString("latin1");

const pick = (items, index) => items[index % items.length];

function choose(root, [which, ...ends]) {
  const { node, path } = pick([...walk(root)], which);
  let at = 0;
  const boundaries = [0, ...Array.from(node.text, (character) => (at += character.length))];
  const [from, to] = ends.map((end) => pick(boundaries, end)).sort((a, b) => a - b);
  const steps = path === "" ? [] : path.split("/").map(Number);
  const inside = [...steps, ends[0] % ((node.children?.length ?? 0) + 1)];
  return { path: steps, from, to, inside };
}

const CHANGES = {
  type: ({ path, from }, word) => ({ type: "replace", path, from, to: from, content: ` ${word} ` }),
  replace: ({ path, from, to }, word) => ({
    type: "replace",
    path,
    from,
    to,
    content: ` ${word} `,
  }),
  bold: ({ path, from, to }) => ({ type: "restyle", path, from, to, add: "b", remove: "i" }),
  link: ({ path, from, to }, value) => ({
    type: "restyle",
    path,
    from,
    to,
    props: [{ name: "Link", value }],
  }),
  insert: ({ inside }, word) => ({ type: "insert", path: inside, nodes: [{ text: word }] }),
  wrapper: ({ inside }) => ({ type: "insert", path: inside, nodes: [{ text: "" }] }),
  remove: ({ path }) => ({ type: "remove", path }),
  move: ({ path }, _, other) => ({ type: "move", path, to: other.inside }),
  format: ({ path }, format) => ({ type: "set", path, fields: { format } }),
};

const place = fc.tuple(fc.noBias(fc.nat(9999)), fc.nat(60), fc.nat(60));
export const edits = fc.array(
  fc.tuple(fc.constantFrom(...Object.keys(CHANGES), "move"), place, place),
  { maxLength: 6 },
);

/** An edited copy, with the changes that undo the edits. New words are `${stem}0`, `${stem}1`… */
export function edited(original, steps, stem = "new") {
  const document = copyOf(original);
  const undo = [];
  steps.forEach(([name, here, there], count) => {
    const { root } = document;
    const change = CHANGES[name](choose(root, here), stem + count, choose(root, there));
    try {
      undo.unshift(...applyChanges(document, [change]));
    } catch (error) {
      if (!/root has no place|inside itself|syntax of the markup/.test(error.message)) throw error;
    }
  });
  return { document, undo };
}
