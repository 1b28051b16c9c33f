import { Bench } from "tinybench";

/**
 * Times each job and returns its median in milliseconds. The jobs take turns over several rounds,
 * so that a busy moment on the machine falls on all of them alike.
 */
export async function medians(jobs, { rounds = 5, time = 150, iterations = 3 } = {}) {
  const samples = Object.fromEntries(Object.keys(jobs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    const bench = new Bench({
      time,
      iterations,
      warmup: round === 0,
      warmupTime: time,
      warmupIterations: iterations,
      throws: true,
    });
    for (const name of orderIn(round, jobs)) bench.add(name, jobs[name]);
    await bench.run();
    for (const task of bench.tasks) samples[task.name].push(task.result.latency.p50);
  }
  return Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, median(all)]));
}

/**
 * For long jobs: the median time of one call in milliseconds, as its caller would see it. First the
 * jobs run twice, and for at least `warmUpMs`.
 */
export function elapsedMedians(jobs, rounds, warmUpMs = 0) {
  return mediansBy(() => performance.now(), jobs, rounds, warmUpMs);
}

/**
 * The same by CPU time, which leaves out waiting for a core. It takes in the collector's threads,
 * whose work on all of the heap falls on whichever job is running, so don't compare peers by it.
 */
export function cpuMedians(jobs, rounds) {
  const clock = () =>
    Object.values(process.cpuUsage()).reduce((user, system) => user + system) / 1000;
  return mediansBy(clock, jobs, rounds, 0);
}

async function mediansBy(clock, jobs, rounds, warmUpMs) {
  for (let round = 0, start = clock(); round < 2 || clock() - start < warmUpMs; round++) {
    for (const job of Object.values(jobs)) await job();
  }
  const samples = Object.fromEntries(Object.keys(jobs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const name of orderIn(round, jobs)) {
      const start = clock();
      await jobs[name]();
      samples[name].push(clock() - start);
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, median(all)]));
}

/** A job pays for the garbage of the one before it, so the order changes with each round. */
function orderIn(round, jobs) {
  const names = round % 2 === 0 ? Object.keys(jobs) : Object.keys(jobs).reverse();
  const first = (round >> 1) % names.length;
  return [...names.slice(first), ...names.slice(0, first)];
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Prints one figure against its target: `{ atLeast }`, `{ atMost }`, or neither. */
export function report(label, value, unit, { atLeast, atMost } = {}) {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const bound = atLeast === undefined ? `≤ ${atMost}` : `≥ ${atLeast}`;
  const verdict = (atLeast ?? atMost) === undefined ? "" : `${met ? "met" : "MISSED"} (${bound})`;
  console.log(`  ${label.padEnd(62)}${value.toFixed(2).padStart(9)} ${unit.padEnd(4)} ${verdict}`);
}
