import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: [
      "{shared,packages/logtiller,apps/*}/src/**/*.test.{ts,tsx}",
      "tests/{integration,conformance}/**/*.test.ts",
    ],
    // Most tests wait for other processes, so more workers than cores finish sooner.
    maxWorkers: 3,
    env: { TZ: "UTC" },
    // Generous, because many tests start real processes; no test waits for these to pass.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000, interval: 25 } },
  },
});
