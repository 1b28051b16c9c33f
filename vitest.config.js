import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/support/fast-check.ts"],
    // Only a guard against hangs: speed is measured in bench/.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
