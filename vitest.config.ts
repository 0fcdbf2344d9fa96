import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // A worker keeps its modules and their compiled code from file to file, which about halves the time.
    // So a test must leave nothing behind in a module or in the process.
    isolate: false,
    setupFiles: ["test/support/setup.ts"],
  },
});
