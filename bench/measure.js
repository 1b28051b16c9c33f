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
 * For long jobs: the median CPU time of one call in milliseconds, after two to warm up. That counts
 * the collector's threads, and leaves out time spent waiting for a core.
 */
export async function cpuMedians(jobs, rounds) {
  const samples = Object.fromEntries(Object.keys(jobs).map((name) => [name, []]));
  for (let round = 0; round < rounds + 2; round++) {
    for (const name of orderIn(round, jobs)) {
      const start = process.cpuUsage();
      await jobs[name]();
      const { user, system } = process.cpuUsage(start);
      if (round >= 2) samples[name].push((user + system) / 1000);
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
