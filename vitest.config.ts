import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{shared,packages/logtiller,apps/*}/src/**/*.test.{ts,tsx}", "{integration,conformance}/**/*.test.ts"],
    env: { TZ: "UTC" },
    // Generous, because many tests start real processes; no test waits for these to pass.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000, interval: 25 } },
  },
});
