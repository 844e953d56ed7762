import { defineConfig } from "vitest/config";
import base from "../../vitest.config.ts";

const common = {
  ...base.test,
  // Each file runs several servers and applications.
  maxWorkers: 2,
  testTimeout: 180_000,
  hookTimeout: 180_000,
  expect: { poll: { timeout: 45_000, interval: 50 } },
};

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...common,
          name: "cluster",
          include: ["tests/cluster/*.test.ts"],
          // The other project's set-up sets this for the whole run, but here a server is on SQLite unless a test says so.
          env: { ...common.env, TEST_POSTGRES_URL: "" },
        },
      },
      {
        // The tests that store things, once more: the harness gives each server a PostgreSQL database.
        test: {
          ...common,
          name: "postgresql",
          globalSetup: "tests/cluster/test-support/shared-postgres.ts",
          include: [
            "apps/server/src/storage/*.test.ts",
            "tests/cluster/override-model.test.ts",
            "tests/integration/{auth,users,overrides,endings,resilience,captures,integrations}.test.ts",
          ],
        },
      },
    ],
  },
});
