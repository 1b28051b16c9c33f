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
    for (const [name, job] of Object.entries(jobs)) bench.add(name, job);
    await bench.run();
    for (const task of bench.tasks) samples[task.name].push(task.result.latency.p50);
  }
  return Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, median(all)]));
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
