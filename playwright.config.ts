import { defineConfig } from "@playwright/test";
import { obtainChromium, QUIET_FLAGS } from "./tests/support/chromium.ts";

export default defineConfig({
  testDir: "e2e",
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  // Generous, because every test drives real processes; none waits for these to pass.
  timeout: 120_000,
  expect: { timeout: 20_000 },
  use: {
    viewport: { width: 1440, height: 900 },
    screenshot: "only-on-failure",
    launchOptions: { executablePath: obtainChromium(), args: QUIET_FLAGS },
  },
});
