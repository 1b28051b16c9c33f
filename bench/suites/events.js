// Events with a text and four typed fields, in `data`, against the same events as NDJSON.
import { DocumentWriter, readDocument, readNodes, writeDocument } from "tioga-io";
import { elapsedMedians, report } from "../measure.js";
import { table, times } from "../table.js";

const COUNT = 100_000;
const CHUNK = 64 * 1024;

const events = JSON.parse(
  JSON.stringify(
    Array.from({ length: COUNT }, (_, at) => ({
      text: `GET /api/orders/${(at * 7919) % 100_000} from client ${at % 251}`,
      time: 1_790_000_000_000 + at * 37,
      ms: ((at * 31) % 5000) / 10,
      level: ["info", "info", "warn", "debug"][at % 4],
      cached: at % 3 === 0,
    })),
  ),
);
const nodes = events.map(({ text, time, ms, level, cached }) => ({
  text,
  data: { time, ms, level, cached },
}));
const document = { root: { text: "", children: nodes } };

const writeLines = () => Buffer.from(events.map((event) => JSON.stringify(event)).join("\n"));
const readLines = (bytes) =>
  bytes
    .toString()
    .split("\n")
    .map((line) => JSON.parse(line));

async function writeLog(write = () => {}) {
  const writer = new DocumentWriter({ write, close() {} }, { log: { flushMs: Infinity } });
  for (let at = 0; at < COUNT; at++) {
    writer.addNode(nodes[at]);
    if (at % 1000 === 0) await writer.ready;
  }
  await writer.close();
}

function* chunksOf(bytes) {
  for (let at = 0; at < bytes.length; at += CHUNK) yield bytes.subarray(at, at + CHUNK);
}

async function streamLog(bytes) {
  let total = 0;
  for await (const { node } of readNodes(chunksOf(bytes))) total += node.data?.ms ?? 0;
  return total;
}

/** The quickest way: no await for each line. */
function streamLines(bytes) {
  const decoder = new TextDecoder();
  let [total, rest] = [0, ""];
  for (const chunk of chunksOf(bytes)) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split("\n");
    rest = lines.pop();
    for (const line of lines) total += JSON.parse(line).ms;
  }
  return total + JSON.parse(rest).ms;
}

const blocks = [];
await writeLog((block) => void blocks.push(Buffer.from(block)));
const [lines, file, log] = [writeLines(), writeDocument(document), Buffer.concat(blocks)];
if ((await streamLog(log)) !== streamLines(lines)) throw Error("The log has other events");

async function speed(ours, theirs) {
  const ms = await elapsedMedians({ ours, theirs }, 9);
  return ms.theirs / ms.ours;
}

const rows = {
  "One file: `writeDocument`, `readDocument`": [
    await speed(() => writeDocument(document), writeLines),
    await speed(
      () => readDocument(file),
      () => readLines(lines),
    ),
    file.length / lines.length,
  ],
  "A log: `addNode`, `readNodes`": [
    await speed(() => writeLog(), writeLines),
    await speed(
      () => streamLog(log),
      () => streamLines(lines),
    ),
    log.length / lines.length,
  ],
};
await table("events", [
  ["100,000 events, against NDJSON", "write", "read", "size"],
  ...Object.entries(rows).map(([name, ratios]) => [name, ...ratios.map(times)]),
]);
for (const [name, [write, read, size]] of Object.entries(rows)) {
  report(`${name}: write`, write, "×", { atLeast: 1 });
  report(`${name}: read`, read, "×", { atLeast: 1 });
  report(`${name}: size`, size, "×", { atMost: 0.7 });
}
