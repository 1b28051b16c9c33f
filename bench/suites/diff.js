// diffDocuments against reading the same tree, and against jsondiffpatch.
import { create } from "jsondiffpatch";
import { applyChanges, readDocument, walk, writeDocument } from "tioga-io";
import { diffDocuments } from "tioga-io/diff";
import { sampleRoots } from "../inputs.js";
import { medians } from "../measure.js";
import { table, times } from "../table.js";

const { roots } = sampleRoots();
const fileOf = (children) => writeDocument({ root: { text: "", children } });
const large = fileOf(roots.slice(0, 400));
const flat = fileOf(
  Array.from({ length: 100_000 }, (_, at) => ({ text: `Entry ${at} of a long list` })),
);

const type = (path) => ({ type: "replace", path, from: 0, to: 0, content: "new " });
const pathsOf = (root) => Array.from(walk(root), ({ path }) => path);
const oneWord = (root) => [type(pathsOf(root).at(-20_000))];
const oneMove = ({ children }) => [{ type: "move", path: [1], to: [children.length - 1] }];
const manyWords = (root) =>
  pathsOf(root)
    .filter((_, at) => at % 100 === 1)
    .map(type);

function edited(bytes, edit) {
  const document = readDocument(bytes);
  applyChanges(document, edit(document.root));
  return [bytes, writeDocument(document)];
}

const CASES = {
  "One word in a large tree": edited(large, oneWord),
  "One section moved": edited(large, oneMove),
  "One section moved to another parent": edited(large, () => [
    { type: "move", path: [1], to: [300, 0] },
  ]),
  "One word in a list of 100,000": edited(flat, oneWord),
  "A word in every hundredth node": edited(large, manyWords),
  "Unrelated trees": [fileOf(roots.slice(0, 40)), fileOf(roots.slice(-40))],
};

// jsondiffpatch needs a key to know a node by, or else one move makes its diff as large as the tree.
const keyOf = ({ text, children = [] }) => text || children.slice(0, 3).map(keyOf).join();
const peer = create({ objectHash: (item, index) => ("text" in item ? keyOf(item) : `#${index}`) });
const sizeOf = (value) => JSON.stringify(value).length;

const rows = [
  [
    "case",
    "time, in reads of the tree",
    "speed against jsondiffpatch",
    "size as JSON",
    "jsondiffpatch's",
  ],
];
for (const [name, files] of Object.entries(CASES)) {
  const [before, after] = files.map((bytes) => readDocument(bytes));
  const jobs = {
    read: () => readDocument(files[0]),
    ours: () => diffDocuments(before, after),
    peer: () => peer.diff(before.root, after.root),
  };
  const ms = await medians(jobs, { rounds: 3, time: 50, iterations: 1 });
  const sizes = [jobs.ours(), jobs.peer()].map((diff) => sizeOf(diff).toLocaleString("en-US"));
  rows.push([name, (ms.ours / ms.read).toFixed(1), times(ms.peer / ms.ours), ...sizes]);
}
await table("diff", rows);
