// The time that `import` takes in a new process, against msgpackr's.
import { execFileSync } from "node:child_process";
import { median, report } from "../measure.js";
import { figure } from "../table.js";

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
NAMES.forEach((name, index) => {
  report(name, ms[index], "ms");
  figure(`import:${name}`, ms[index].toFixed(0));
});
report("tioga-io, against msgpackr", ms.at(-1) / ms[0], "×", { atLeast: 0.4 });
