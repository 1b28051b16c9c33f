import fc from "fast-check";

/** Mail is slow to generate, so its properties take a share of the runs. Fuzzing scales it up. */
export function takeShareOfRuns(share) {
  const global = fc.readConfigureGlobal();
  fc.configureGlobal({ ...global, numRuns: Math.ceil(global.numRuns * share) });
}
