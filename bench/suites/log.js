// The log: entries written and read against NDJSON, memory past 4 GiB, and the reads to reach a node.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { openDocument, readNodes, walk, writeDocument, writeNodes } from "tioga-io";
import { sampleRoots } from "../inputs.js";
import { cpuMedians, median, report } from "../measure.js";
import { table, times } from "../table.js";

const ROUNDS = 7;
const CHUNK = 64 * 1024;

// This comes first, since a child's peak memory starts at its parent's size.
const script = fileURLToPath(new URL("../log-job.js", import.meta.url));
const large = JSON.parse(execFileSync(process.execPath, [script]));

const { roots, title } = sampleRoots();
const entries = structuredClone(
  Array.from(walk({ text: "", children: roots }), ({ node, depth }) => {
    const own = { ...node };
    delete own.children;
    return { node: own, depth };
  }),
);

/** Lines are joined and encoded a chunk at a time, which is the quickest way. */
function writeNdjson(write) {
  let lines = "";
  for (const entry of entries) {
    lines += `${JSON.stringify(entry)}\n`;
    if (lines.length < CHUNK) continue;
    write(Buffer.from(lines));
    lines = "";
  }
  write(Buffer.from(lines));
}

async function* readNdjson(chunks) {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of chunks) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split("\n");
    rest = lines.pop();
    for (const line of lines) yield JSON.parse(line);
  }
}

const writeLog = (write) => writeNodes({ write, close() {} }, entries, { log: true });

async function bytesOf(writeAll) {
  const blocks = [];
  await writeAll((block) => void blocks.push(block));
  return Buffer.concat(blocks);
}

async function* chunksOf(bytes) {
  for (let at = 0; at < bytes.length; at += CHUNK) yield bytes.subarray(at, at + CHUNK);
}

async function count(read) {
  let seen = 0;
  for await (const { node } of read) if (node) seen++;
  if (seen !== entries.length) throw Error(`Read ${seen} nodes of ${entries.length}`);
}

/** The most and the median of the reads to open a log and fetch one node. */
async function readsForOneNode(segments) {
  const children = Array.from({ length: segments }, (_, index) => ({ text: `node ${index}` }));
  const bytes = writeDocument({ root: { text: "", children } }, { log: { segmentBytes: 1 } });
  const counts = [];
  for (let index = 0; index < segments; index += 97) {
    let reads = 0;
    const read = async (offset, length) => (reads++, bytes.subarray(offset, offset + length));
    const file = await openDocument({ size: bytes.length, read });
    if ((await file.nodeAt([index])).text !== `node ${index}`) throw Error("Wrong node");
    counts.push(reads);
  }
  return { most: Math.max(...counts), usual: median(counts) };
}

const [ndjson, log] = [await bytesOf(writeNdjson), await bytesOf(writeLog)];
const flushed = writeDocument(
  { root: { text: "", children: roots } },
  { log: { segmentBytes: 1 } },
);
const ms = await cpuMedians(
  {
    writeNdjson: () => writeNdjson(() => {}),
    writeLog: () => writeLog(() => {}),
    readNdjson: () => count(readNdjson(chunksOf(ndjson))),
    readFlushed: () => count(readNodes(chunksOf(flushed))),
    readLog: () => count(readNodes(chunksOf(log))),
  },
  ROUNDS,
);
const reads = await readsForOneNode(50_000);

const [write, read] = [ms.writeNdjson / ms.writeLog, ms.readNdjson / ms.readLog];
const piped = `${(large.bytes / 2 ** 30).toFixed(1)} GiB of comments, \`documentStream\` into \`readNodes\``;
console.log(`  ${title}`);
await table("log", [
  ["job", "result"],
  ["Write entries, against NDJSON", times(write)],
  ["Read them from chunks, against NDJSON", times(read)],
  ["Read a log that was flushed after each node", times(ms.readNdjson / ms.readFlushed)],
  ["Size, against NDJSON", times(log.length / ndjson.length)],
  [piped, `${large.peakMiB.toFixed(0)} MiB, ${large.seconds.toFixed(0)} s`],
  ["Open 50,000 segments and fetch a node", `${reads.usual} reads, at most ${reads.most}`],
]);
report("write entries, against NDJSON", write, "×", { atLeast: 2 });
report("read them from chunks, against NDJSON", read, "×", { atLeast: 3 });
report("read a log flushed after each node", ms.readNdjson / ms.readFlushed, "×", { atLeast: 0.2 });
report("peak memory for over 4 GiB", large.peakMiB, "MiB", { atMost: 200 });
report("reads for one node of 50,000 segments", reads.most, "", { atMost: 120 });
