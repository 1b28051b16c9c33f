// The time that `import` takes in a new process, against msgpackr's.
import { execFileSync } from "node:child_process";
import { median, report } from "../measure.js";
import { table, times } from "../table.js";

const ROUNDS = 21;
const NAMES = ["tioga-io", "tioga-io/node", "tioga-io/mail", "tioga-io/convert", "msgpackr"];

function timeToImport(name) {
  const script = `const start = performance.now();
    await import("${name}");
    console.log(performance.now() - start);`;
  const options = { cwd: new URL("../..", import.meta.url), encoding: "utf8" };
  return parseFloat(execFileSync(process.execPath, ["--input-type=module", "-e", script], options));
}

const rounds = Array.from({ length: ROUNDS }, () => NAMES.map(timeToImport));
const ms = NAMES.map((_, index) => median(rounds.map((round) => round[index])));
await table("import", [
  ["import", "time", "speed over msgpackr's"],
  ...NAMES.map((name, i) => [`\`${name}\``, `${ms[i].toFixed(0)} ms`, times(ms.at(-1) / ms[i])]),
]);
report("tioga-io, against msgpackr", ms.at(-1) / ms[0], "×", { atLeast: 0.8 });
