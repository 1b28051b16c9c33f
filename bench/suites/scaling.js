// Time for ten times the input, in depth, width and text length.
import { openDocument, readDocument, writeDocument } from "tioga-io";
import { medians, report } from "../measure.js";

const COUNT = 20_000;

const leaf = (at) => ({ text: `node ${at}`, format: "body" });

const SHAPES = {
  depth(count) {
    let node = leaf(0);
    for (let at = 1; at < count; at++) node = { text: `node ${at}`, children: [node] };
    return node;
  },
  width: (count) => ({ text: "", children: Array.from({ length: count }, (_, at) => leaf(at)) }),
  text: (count) => ({
    text: "One long text, in which not every character is ASCII ← ".repeat(count),
  }),
};

async function stream(bytes) {
  const nodes = (await openDocument(bytes)).nodes();
  while (!(await nodes.next()).done);
}

/**
 * One small input fits the processor's cache and dies in the collector's young generation. Ten,
 * with their results kept, take the memory of the large one, and so compare the work alone.
 */
async function compare(label, job, large, smalls, target) {
  const ms = await medians(
    {
      large: () => job(large),
      one: () => job(smalls[0]),
      ten: () => Promise.all(smalls.map((small) => job(small))),
    },
    { rounds: 3, time: 100 },
  );
  report(`${label} (${ms.large.toFixed(0)} ms)`, ms.large / ms.one, "×", target);
  report("  against a tenth of ten small ones", (10 * ms.large) / ms.ten, "×", target);
}

for (const [shape, make] of Object.entries(SHAPES)) {
  const [large, ...smalls] = [10 * COUNT, ...Array(10).fill(COUNT)].map(make);
  const compareCodec = async (name, write, reads, target) => {
    const label = `${shape}, ${name}`;
    await compare(`${label}, write`, write, large, smalls, target);
    for (const [job, read] of Object.entries(reads)) {
      await compare(`${label}, ${job}`, read, write(large), smalls.map(write), target);
    }
  };
  for (const dialect of ["classic", "tioga2"]) {
    const write = (root) => writeDocument({ root }, { dialect });
    await compareCodec(dialect, write, { read: readDocument, stream }, { atMost: 12 });
  }
  // JSON.stringify overflows the stack on the deep tree.
  if (shape === "depth") continue;
  await compareCodec("JSON", (root) => JSON.stringify(root), { read: (text) => JSON.parse(text) });
}
