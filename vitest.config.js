import { defineConfig } from "vitest/config";

export default defineConfig({
  // So that the unit tests need no build.
  resolve: {
    alias: {
      "#platform": "/src/format/platform/node.ts",
    },
  },
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/support/fast-check.ts"],
    // Loading the source afresh for each file took a fifth of the time, so files clean up instead.
    isolate: false,
    restoreMocks: true,
    maxWorkers: "100%",
    // Node reads these certificates at every start, which tests that spawn it would pay for.
    env: { NODE_EXTRA_CA_CERTS: "" },
    // Only a guard against hangs: speed is measured in bench/.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
