import { randomUUID } from "node:crypto";
import { type BrowserContext, test as base, expect, type Page } from "@playwright/test";
import { type AppOptions, startApp, type TestApp } from "../../tests/support/app.ts";
import { stopAll } from "../../tests/support/process.ts";
import { startServer, type TestServer } from "../../tests/support/server.ts";

interface WorkerFixtures {
  /** One real server for all the tests of a worker. */
  server: TestServer;
  adminCookie: string;
}

interface TestFixtures {
  /** A service name that no other test uses, in the environment `prod`. */
  service: string;
  /** Starts a real process of that service, which ends with the test. */
  launch(script: string, options?: AppOptions): Promise<TestApp>;
}

export async function addSession(context: BrowserContext, { url }: TestServer, cookie: string) {
  const [name = "", value = ""] = cookie.split("=");
  await context.addCookies([{ name, value, url: `${url}/` }]);
}

/** Uncaught errors and violations of the content security policy, as they happen. */
function watchForFaults(page: Page) {
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
  return faults;
}

/** For tests that start a server of their own. A fault in the page fails the test. */
export const testAlone = base.extend({
  async page({ page }, use) {
    const faults = watchForFaults(page);
    await use(page);
    expect(faults).toEqual([]);
  },
});

/** Its `page` is signed in as the admin of `server`, and takes paths such as `/overrides`. */
export const test = testAlone.extend<TestFixtures, WorkerFixtures>({
  server: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      await use(await startServer());
      await stopAll();
    },
    { scope: "worker" },
  ],
  adminCookie: [async ({ server }, use) => use(await server.createAdmin()), { scope: "worker" }],
  baseURL: ({ server }, use) => use(server.url),
  async context({ context, server, adminCookie }, use) {
    await addSession(context, server, adminCookie);
    await use(context);
  },
  // biome-ignore lint/correctness/noEmptyPattern: as above
  service: ({}, use) => use(`app-${randomUUID().slice(0, 6)}`),
  async launch({ server, service }, use) {
    const started: TestApp[] = [];
    await use(async (script, options) => {
      const app = await startApp(script, { server, service, ...options });
      started.push(app);
      return app;
    });
    await Promise.all(started.map((app) => app.stop()));
  },
});

export { expect };
