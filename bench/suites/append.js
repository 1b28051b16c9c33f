// Opening a whole log to append must take no longer for 1 GB than for 1 MB.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeNodes } from "tioga-io";
import { appendDocument, fileSink } from "tioga-io/node";
import { medians, report } from "../measure.js";
import { figure } from "../table.js";

const NODE = { text: "x".repeat(999) };

const folder = fs.mkdtempSync(join(tmpdir(), "tioga-bench-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true }));

function* entries(count) {
  yield { node: { text: "" }, depth: 0 };
  for (let i = 0; i < count; i++) yield { node: NODE, depth: 1 };
}

/** Makes a log, and gives the job that opens it, adds a node and closes it. */
async function opening(megabytes) {
  const path = join(folder, `${megabytes}`);
  await writeNodes(await fileSink(path), entries(1000 * megabytes), { log: { flushMs: Infinity } });
  return async () => {
    const writer = await appendDocument(path);
    writer.addNode(NODE);
    await writer.close();
  };
}

const ms = await medians({ small: await opening(1), large: await opening(1000) });
report("Add a node to a log of 1 MB", ms.small, "ms");
report("Add a node to a log of 1 GB", ms.large, "ms");
// The larger has a few more heads to read, as their number goes by the logarithm of its length.
report("1 GB against 1 MB", ms.large / ms.small, "×", { atMost: 1.5 });
for (const [size, time] of Object.entries(ms)) figure(`append-${size}`, time.toFixed(1));
