import { defineConfig } from "vitest/config";
import base from "../vitest.config.ts";

/** The integration tests that start the most processes. They have a script of their own, to keep `npm test` short. */
const LONG = [
  "access-walk",
  "bridges/applications",
  "bridges/contract",
  "captures",
  "command-line",
  "endings",
  "environment-overrides",
  "example",
  "integrations",
  "mcp",
  "resilience",
  "single-sign-on",
  "statements",
  "users",
  "warnings",
].map((name) => `tests/integration/${name}.test.ts`);

export default defineConfig({
  test: {
    projects: [
      { test: { ...base.test, name: "short", exclude: LONG } },
      { test: { ...base.test, name: "long", include: LONG } },
    ],
  },
});
