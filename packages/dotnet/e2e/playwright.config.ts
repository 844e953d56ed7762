import { defineConfig } from "@playwright/test";
import base from "../../../playwright.config.ts";
import versions from "../log4net-versions.json" with { type: "json" };

// For both sides of the differential test.
process.env.TZ = "UTC";

/** Run by `npm run test:dotnet`, which first builds the .NET programs for each version. */
export default defineConfig({
  ...base,
  testDir: ".",
  outputDir: "../../../test-results/dotnet",
  timeout: 300_000,
  // Installing is slow, and the same with every version.
  projects: versions.map((name) => ({ name, testIgnore: name === versions.at(-1) ? [] : "package.spec.ts" })),
});
