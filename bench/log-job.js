// Over 4 GiB of comments, from `documentStream` into `readNodes`. Its own process gives its peak memory.
import { documentStream, readNodes } from "tioga-io";

const COMMENTS = 4_400_000;
const textOf = (index) => `${index} `.padEnd(1000, "the text of a comment ");

function* entries() {
  yield { node: { text: "" }, depth: 0 };
  for (let index = 0; index < COMMENTS; index++) {
    yield { node: { text: textOf(index), comment: true }, depth: 1 };
  }
}

let bytes = 0;
async function* counted(chunks) {
  for await (const chunk of chunks) {
    bytes += chunk.length;
    yield chunk;
  }
}

const start = performance.now();
let [count, last] = [0, undefined];
for await (const { node } of readNodes(counted(documentStream(entries(), { log: true })))) {
  count++;
  last = node;
}
if (count !== COMMENTS + 1 || last.text !== textOf(COMMENTS - 1)) throw Error("Nodes were lost");
const seconds = (performance.now() - start) / 1000;
console.log(JSON.stringify({ bytes, seconds, peakMiB: process.resourceUsage().maxRSS / 1024 }));
