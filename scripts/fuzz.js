// Runs the property tests over and over with fresh seeds. docs/fuzzing.md has the manual.
import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InvalidArgumentError, program } from "commander";

const FOLDER = "test/property";
const roundScript = fileURLToPath(new URL("fuzz-round.js", import.meta.url));

const number = (kind, isAllowed) => (text) => {
  if (text.trim() !== "" && isAllowed(Number(text))) return Number(text);
  throw new InvalidArgumentError(`It must be ${kind}.`);
};
const positive = number("a number above 0", (value) => value > 0);
const count = number("a whole number above 0", (value) => Number.isInteger(value) && value > 0);
const integer = number("a whole number", Number.isInteger);

program
  .name("npm run fuzz --")
  .description(`Runs the files in ${FOLDER} with fresh seeds, and says how to replay a failure.`)
  .argument("[filter...]", "only files whose path holds one of these words")
  .option("--minutes <n>", "start no round after this long", positive, 5)
  .option("--runs <n>", "cases for each property in a round", count, 1000)
  .option("--memory <MiB>", "fail a round that holds more memory", count, 1024)
  .option("--hang <seconds>", "fail a round in which no test ends for this long", positive, 120)
  .option("--seed <n>", "run each file once, with this seed", integer)
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse();
const { minutes, runs, memory, hang, seed: givenSeed } = program.opts();

/** One file with one seed, in a process of its own. Gives what went wrong, if anything did. */
function runRound(file, seed) {
  // The heap gets less than the cap, so that garbage is collected before it counts.
  const heap = `--max-old-space-size=${Math.ceil(0.75 * memory)}`;
  const { status, signal, stdout, stderr } = spawnSync(
    process.execPath,
    [heap, roundScript, file, memory, hang],
    { env: { ...process.env, TIOGA_SEED: seed, TIOGA_RUNS: runs }, maxBuffer: Infinity },
  );
  if (status === 0) return undefined;
  return `${stdout}${stderr}`.trim() || `The round ended with ${signal ?? `status ${status}`}.`;
}

function findFiles(filters) {
  const all = readdirSync(FOLDER, { recursive: true })
    .filter((name) => name.endsWith(".test.ts"))
    .map((name) => `${FOLDER}/${name.replaceAll("\\", "/")}`)
    .sort();
  const idle = filters.find((filter) => !all.some((file) => file.includes(filter)));
  if (idle !== undefined) program.error(`No file matches "${idle}". There are:\n${all.join("\n")}`);
  return all.filter((file) => filters.length === 0 || filters.some((word) => file.includes(word)));
}

const deadline = Date.now() + 60_000 * minutes;
const tallies = findFiles(program.args).map((file) => ({ file, rounds: 0, seconds: 0 }));

/** Every file gets one round, and then an equal share of the time until it fails. */
function nextTally() {
  const hasTime = givenSeed === undefined && Date.now() < deadline;
  return tallies
    .filter(({ rounds, replay }) => !replay && (hasTime || rounds === 0))
    .sort((a, b) => a.seconds - b.seconds)[0];
}

for (let tally = nextTally(); tally; tally = nextTally()) {
  const seed = givenSeed ?? randomInt(2 ** 31);
  process.stdout.write(`${tally.file}, seed ${seed}: `);
  const start = Date.now();
  const failure = runRound(tally.file, seed);
  tally.seconds += (Date.now() - start) / 1000;
  tally.rounds++;
  if (failure) {
    tally.replay = `npm run fuzz -- --seed ${seed} --runs ${runs} --memory ${memory} --hang ${hang} ${tally.file}`;
    process.exitCode = 1;
  }
  console.log(failure ? `FAILED\n${failure}\n\nReplay with: ${tally.replay}\n` : "passed");
}

console.log();
for (const { file, rounds, seconds, replay } of tallies) {
  const outcome = replay
    ? `FAILED in round ${rounds}. Replay with: ${replay}`
    : `passed ${rounds} × ${runs} runs in ${seconds.toFixed(0)} s`;
  console.log(`${file} ${outcome}`);
}
