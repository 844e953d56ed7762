import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/packaging/**/*.test.ts"],
    // Installing from git installs every development dependency and builds everything.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
  },
});
