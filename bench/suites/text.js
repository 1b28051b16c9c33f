// Prose in fourteen languages, and other ordinary documents, against msgpackr.
import { report } from "../measure.js";
import { TARGETS, workloads } from "../prose.js";
import { table, times } from "../table.js";
import { race } from "../text-race.js";

const rows = [];
for (const [name, json] of workloads()) rows.push([name, await race(json)]);

await table("text", [
  ["Node", "read", "write"],
  ...rows.map(([name, speeds]) => [name, ...speeds.map(times)]),
]);
for (const [name, speeds] of rows) {
  ["read", "write"].forEach((job, at) => {
    report(`${job} ${name}`, speeds[at], "×", { atLeast: TARGETS[name]?.[at] ?? 1 });
  });
}
