// Reading documents by entries, against reading each into a tree with readDocument.
import {
  buildTree,
  mapNodes,
  openDocument,
  readDocument,
  readNodes,
  writeDocument,
} from "tioga-io";
import { sampleRoots } from "../inputs.js";
import { medians, report } from "../measure.js";
import { table, times } from "../table.js";

const { roots, title } = sampleRoots();
const small = roots.map((root) => writeDocument({ root }));
const classic = roots.map((root) => writeDocument({ root }, { dialect: "classic" }));
const large = [writeDocument({ root: { text: "", children: roots } })];

async function drain(entries) {
  for await (const { node } of entries) if (!node) throw Error("An entry has no node");
}

const opened = async (bytes) => (await openDocument(bytes)).nodes();
const WAYS = {
  "`openDocument` and `nodes()`": async (bytes) => drain(await opened(bytes)),
  "The same through `mapNodes`": async (bytes) =>
    drain(mapNodes(await opened(bytes), ({ node }) => node)),
  "The same into `buildTree`": async (bytes) => buildTree(await opened(bytes)),
  "`readNodes`": (bytes) => drain(readNodes([bytes])),
};

/** For each way, its speed as a multiple of readDocument's. */
async function ratios(files) {
  const jobs = { tree: () => files.forEach((bytes) => readDocument(bytes)) };
  for (const [name, read] of Object.entries(WAYS)) {
    jobs[name] = async () => {
      for (const bytes of files) await read(bytes);
    };
  }
  const ms = await medians(jobs, { time: 1, iterations: 2 });
  return Object.keys(WAYS).map((name) => ms.tree / ms[name]);
}

const columns = [await ratios(small), await ratios(classic), await ratios(large)];
console.log(`  ${title}`);
await table("streams", [
  ["against `readDocument`", "each file", "each as classic", "all in one file"],
  ...Object.keys(WAYS).map((name, row) => [name, ...columns.map((column) => times(column[row]))]),
]);
report("openDocument and nodes() on small files", columns[0][0], "×", { atLeast: 0.55 });
report("the same on classic files", columns[1][0], "×", { atLeast: 0.55 });
