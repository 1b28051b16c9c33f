// `tioga check` and `tioga grep -l` on a folder of real files, against a script that reads each one.
// All three are whole processes, so start-up counts.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { corpusBytes } from "../inputs.js";
import { median, report } from "../measure.js";
import { figure, times } from "../table.js";

const COPIES = 3;
const ROUNDS = 5;

const built = (path) => fileURLToPath(new URL(`../../dist/${path}`, import.meta.url));
const SCRIPT = `import { readdirSync, readFileSync } from "node:fs";
  const { readDocument } = await import(process.argv[1]);
  for (const name of readdirSync(".")) readDocument(readFileSync(name));`;
const RUNS = {
  script: ["--input-type=module", "-e", SCRIPT, built("index.js")],
  check: [built("toolkit/cli/main.js"), "check", "."],
  grep: [built("toolkit/cli/main.js"), "grep", "-l", "Rope.Concat", "."],
  "grep, for a pattern with no word": [built("toolkit/cli/main.js"), "grep", "-l", "\\d{9}", "."],
};

function measure(cwd) {
  const samples = Object.fromEntries(Object.keys(RUNS).map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, args] of Object.entries(RUNS)) {
      const start = performance.now();
      execFileSync(process.execPath, args, { cwd, stdio: "pipe" });
      samples[name].push(performance.now() - start);
    }
  }
  const { script, ...commands } = samples;
  report("the script", median(script), "ms");
  for (const [name, all] of Object.entries(commands)) {
    const speed = median(script) / median(all);
    report(`tioga ${name}`, speed, "×", { atLeast: 0.5 });
    if (!name.includes(",")) figure(`command-${name}`, times(speed));
  }
}

const files = corpusBytes(["classic", "more"]);
if (files) {
  const folder = fs.mkdtempSync(join(tmpdir(), "tioga-bench-"));
  try {
    for (let at = 0; at < COPIES * files.length; at++) {
      fs.writeFileSync(join(folder, `${at}`), files[at % files.length]);
    }
    measure(folder);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
} else {
  console.log("  skipped: TIOGA_CORPUS is not set");
}
