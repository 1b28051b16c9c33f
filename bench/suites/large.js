// 1.1 GB in 5 million nodes: peak memory to write it and stream it back, and the cost of one leaf.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { report } from "../measure.js";
import { table } from "../table.js";

const script = fileURLToPath(new URL("../large-job.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "tioga-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const path = join(folder, "large");

const mebibytes = ({ peakMiB, seconds }) => `${peakMiB.toFixed(0)} MiB, ${seconds.toFixed(1)} s`;
const rows = [["file", "write", "stream back", "`createReadStream`", "fetch one leaf"]];
for (const content of ["text", "comments"]) {
  for (const dialect of ["tioga2", "classic"]) {
    const run = (job) =>
      JSON.parse(execFileSync(process.execPath, [script, job, path, dialect, content]));
    const [write, stream, peer, fetch] = ["write", "stream", "peer", "fetch"].map(run);
    rmSync(path);
    const file = `${dialect}, ${content}`;
    const fetched = fetch.bytes / 2 ** 20;
    const fetchCell = `${fetched.toFixed(1)} MiB read, ${(fetch.seconds * 1000).toFixed(0)} ms`;
    rows.push([file, ...[write, stream, peer].map(mebibytes), fetchCell]);
    report(`${file}: peak memory to write`, write.peakMiB, "MiB", { atMost: 160 });
    report("  to stream back", stream.peakMiB, "MiB", { atMost: 200 });
    // Classic has no index, so its ops are scanned.
    if (dialect === "tioga2") report("  read to fetch one leaf", fetched, "MiB", { atMost: 2 });
  }
}
await table("large", rows);
