import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/apps/*.test.ts"],
    // Tests mostly wait for other processes, so more workers than cores finish sooner.
    maxWorkers: 3,
    testTimeout: 180_000,
    // A hook may install a project, or build one.
    hookTimeout: 600_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
  },
});
