// Runs the suites in bench/suites, or those named on the command line, each in its own process.
// With --update, the tables that they print replace those in docs/performance.md.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const folder = new URL("suites/", import.meta.url);
const all = readdirSync(folder).map((file) => file.replace(/\.js$/, ""));
const { values, positionals } = parseArgs({
  options: { update: { type: "boolean" } },
  allowPositionals: true,
});
const wanted = positionals.length > 0 ? positionals : all;
const flags = values.update ? ["--update"] : [];

const unknown = wanted.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${all.join(", ")}`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of wanted) {
  console.log(`\n${name}`);
  const script = fileURLToPath(new URL(`${name}.js`, folder));
  const { status } = spawnSync(process.execPath, [script, ...flags], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
