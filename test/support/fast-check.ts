import fc from "fast-check";

// `npm test` is repeatable; `npm run fuzz` sets these to explore further.
fc.configureGlobal({
  seed: Number(process.env.TIOGA_SEED ?? 1983),
  numRuns: Number(process.env.TIOGA_RUNS ?? 100),
});
