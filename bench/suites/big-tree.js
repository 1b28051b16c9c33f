// All the documents as one tree, which outlives the collector's young generation: whole against
// the peers, and then streamed against whole.
import { DocumentWriter, openDocument, readDocument, writeDocument, writeNodes } from "tioga-io";
import { compareCodecs, DIALECTS } from "../codecs.js";
import { sampleRoots } from "../inputs.js";
import { elapsedMedians, report } from "../measure.js";
import { figure, times } from "../table.js";

const ROUNDS = 7;

const { roots } = sampleRoots();
const document = { root: { text: "", children: roots } };
await compareCodecs("big-tree", "As one tree", [document], { read: 1.2, write: 1.2 }, ROUNDS);

const discard = { write() {}, close() {}, releasesBlocks: true };
const nodesOf = async (bytes) => (await openDocument(bytes)).nodes();

let entries = [];
for await (const entry of await nodesOf(writeDocument(document))) entries.push(entry);
entries = structuredClone(entries);

async function writeEach(dialect) {
  const writer = new DocumentWriter(discard, { dialect });
  let openDepth = 0;
  for (const { node, depth } of entries.slice(1)) {
    for (; openDepth >= depth; openDepth--) writer.endNode();
    writer.startNode(node);
    openDepth = depth;
    if (depth <= 2) await writer.ready;
  }
  await writer.close();
}

async function readEach(bytes) {
  let count = 0;
  for await (const { node } of await nodesOf(bytes)) if (node) count++;
  if (count !== entries.length) throw Error(`Read ${count} nodes of ${entries.length}`);
}

const ratios = {};
for (const dialect of DIALECTS) {
  const bytes = writeDocument(document, { dialect });
  const ms = await elapsedMedians(
    {
      read: () => void readDocument(bytes),
      write: () => void writeDocument(document, { dialect }),
      readEach: () => readEach(bytes),
      writeEach: () => writeEach(dialect),
      writeNodes: () => writeNodes(discard, entries, { dialect }),
      copy: async () => writeNodes(discard, await nodesOf(bytes), { dialect }),
    },
    ROUNDS,
  );
  ratios[dialect] = {
    "`nodes()`, against `readDocument`": ms.read / ms.readEach,
    "`DocumentWriter`, against `writeDocument`": ms.write / ms.writeEach,
    "`writeNodes`, against `writeDocument`": ms.write / ms.writeNodes,
    "`nodes()` into `writeNodes`, against both": (ms.read + ms.write) / ms.copy,
  };
}
const jobs = Object.keys(ratios.classic);
figure("stream-read", times(ratios.tioga2[jobs[0]]));
figure("stream-write", times(ratios.tioga2[jobs[1]]));
for (const dialect of DIALECTS) {
  for (const job of jobs) report(`${dialect}: ${job}`, ratios[dialect][job], "×", { atLeast: 0.7 });
}
