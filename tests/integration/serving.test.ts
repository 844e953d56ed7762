import { chmodSync, copyFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { stopAll, temporaryFolder } from "../support/process.ts";
import { ADMIN, startServer, type TestServer } from "../support/server.ts";

let server: TestServer;

beforeAll(async () => {
  server = await startServer({
    args: ["--base-path", "tools/logs", "--trust-proxy", "loopback"],
    env: { LOGTILLER_SELF_AGENT: "on" },
  });
});
afterAll(stopAll);

test("the one link that it prints is under the base path, and so is everything else", async () => {
  expect(server.process.output.match(/http\S+/g)).toEqual([expect.stringContaining("/tools/logs/setup#secret=")]);
  expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
  expect(await (await fetch(`${server.url}/readyz`)).json()).toEqual({ status: "ok" });
  expect((await fetch(new URL("/api/v1/session", server.url))).status).toBe(404);
});

test("a path with dots gets the console's page, with its base and a nonce that the strict CSP names", async () => {
  const response = await fetch(`${server.url}/services/prod/shop.api.js`);
  const page = await response.text();
  const nonce = /name="csp-nonce" content="([^"]+)"/.exec(page)?.[1];
  expect(page).toContain('<base href="/tools/logs/"');
  expect(response.headers.get("content-security-policy")).toContain(
    `script-src 'self';style-src 'self' 'nonce-${nonce}'`,
  );

  const script = await fetch(new URL(String(/src="([^"]*assets[^"]+)"/.exec(page)?.[1]), `${server.url}/`));
  expect(script.headers.get("cache-control")).toContain("immutable");
  expect(script.headers.get("content-encoding")).toMatch(/^(gzip|br)$/);
  expect((await fetch(`${server.url}/assets/gone.js`)).status).toBe(404);
});

test("the server is in its own console, where its log can be turned up", async () => {
  const own = "/services/logtiller/server";
  await expect.poll(async () => (await server.api.get(`${own}/loggers`)).loggers.length).toBeGreaterThan(1);
  await server.api.post(`${own}/overrides`, { logger: "logtiller.http", level: "DEBUG" });
  await server.api.get("/tokens");
  await expect.poll(() => server.process.output).toContain("GET /tools/logs/api/v1/tokens");
});

test("a trusted proxy's X-Forwarded-For counts without its ports", async () => {
  await server.createAdmin();
  for (const forwarded of ["192.0.2.7:4711, 127.0.0.1:80", "[2001:db8::7]:4711"]) {
    await server.api.as(undefined).with({ "x-forwarded-for": forwarded }).post("/session", ADMIN);
  }
  const { entries } = await server.api.get("/audit?action=session.started");
  expect(entries.map(({ after }) => after.address)).toEqual(["2001:db8::7", "192.0.2.7"]);
});

test("after SIGTERM the database file alone is a whole backup, which is made private when restored", async () => {
  await server.api.post("/tokens", { kind: "agent", name: "the last change" });
  await server.kill("SIGTERM");
  const dataDir = temporaryFolder();
  const file = join(dataDir, "logtiller.db");
  copyFileSync(join(server.dataDir, "logtiller.db"), file);
  chmodSync(file, 0o644);

  const restored = await startServer({ dataDir, adminToken: "admin" });
  expect((await restored.api.get("/tokens")).tokens).toMatchObject([{ name: "the last change" }]);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(restored.process.output).toMatch(/WARN .*LOGTILLER_ADMIN_TOKEN is easy to guess/);
  expect(server.process.output).not.toContain("easy to guess");
});
