// 1 GB in 5 million nodes: peak memory to write it and stream it back, and the cost of one leaf.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { report } from "../measure.js";

const script = fileURLToPath(new URL("../large-job.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "tioga-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const path = join(folder, "large");

for (const dialect of ["tioga2", "classic"]) {
  const run = (job) => JSON.parse(execFileSync(process.execPath, [script, job, path, dialect]));
  const [write, stream, fetch, peer] = ["write", "stream", "fetch", "peer"].map(run);
  rmSync(path);
  report(`${dialect}: the file`, write.bytes / 1e9, "GB");
  for (const [name, { seconds, peakMiB }] of Object.entries({ write, stream })) {
    report(`  ${name}`, seconds, "s");
    report("    peak resident memory", peakMiB, "MiB", { atMost: 200 });
    report("    over that of createReadStream on the file", peakMiB / peer.peakMiB, "×");
  }
  report("  open and fetch one leaf", fetch.seconds * 1000, "ms");
  // Classic has no index, so its ops are scanned.
  report("    read", fetch.bytes / 2 ** 20, "MiB", dialect === "tioga2" ? { atMost: 2 } : {});
}
