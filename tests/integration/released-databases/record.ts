// `npm run record:database`: fills a real server's database, and keeps it as this release's fixture.
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir, hostname, tmpdir } from "node:os";
import { join } from "node:path";
import Libsql from "libsql";
import { afterAll, expect, test } from "vitest";
import { startLoggingApp } from "../../support/logging-app.ts";
import { ROOT, stopAll } from "../../support/process.ts";
import { ADMIN, startServer, type TestServer } from "../../support/server.ts";
import { connectAgent } from "../../support/sockets.ts";
import { waitFor } from "../../support/wait.ts";
import { startReceiver } from "../../support/webhook-receiver.ts";
import { FIXTURES, openCopy, readAll } from "./open.ts";

const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const SHOP = "/services/prod/shop";
const RENAME_HOST = `data:text/javascript,import os from "node:os"; import module from "node:module";
  os.hostname = () => "app-1"; module.syncBuiltinESMExports();`;

afterAll(stopAll);

async function addAccess(server: TestServer) {
  const { api } = server;
  const cookie = await server.createAdmin();
  const grants = [{ role: "operator", environment: "prod", service: "shop" }, { role: "viewer" }];
  await api.post("/users", { name: "on-call", password: ADMIN.password, grants });
  const leaver = await api.post("/users", { name: "leaver", password: ADMIN.password, grants });
  await api.patch(`/users/${leaver.id}`, { disabled: true });
  const apiToken = (await api.post("/tokens", { kind: "api", name: "deploy", grants, ttl: "90d" })).token;
  const agentToken = (await api.post("/tokens", { kind: "agent", name: "shop", service: "shop" })).token;
  await api.put("/environments/staging/policy", { requireReason: true, maxTtlMs: 3_600_000 });
  return { ...ADMIN, cookie, apiToken, agentToken };
}

async function addOverrides({ api }: TestServer, instance: string) {
  const set = (fields) => api.post(`${SHOP}/overrides`, { ttl: "never", ...fields });
  await set({ logger: "expired", level: "DEBUG", ttl: "1s" });
  await api.delete(`/overrides/${(await set({ logger: "reset", level: "TRACE" })).id}?reason=Found`);
  await set({ logger: null, level: "ERROR" });
  await set({ logger: null, level: "INFO", reason: "Ticket 7: 決済 fails" });
  await set({ logger: "shop.payments", level: "DEBUG", consoleOnly: true, when: { userId: "u7" }, ttl: "1h" });
  await set({ logger: "shop.orders", level: "DEBUG", instance, budget: { events: 1000, perSecond: 100 } });
  await set({ logger: "shop.cart", flightRecorder: true });
  await set({ logger: "shop.mail", additivity: false, detach: "recent" });
  await set({ logger: "shop.tax", create: { name: "extra", config: { type: "Memory" } }, attach: "extra" });
  await set({ threshold: "DEBUG", appender: { name: "recent", threshold: "INFO" } });
  await waitFor("the expiry", async () => (await api.get("/audit?action=override.expired")).entries.length);
}

async function addAgentCaptures(server: TestServer) {
  const { socket } = await connectAgent(server, { service: "warehouse", id: "app-2-next" });
  const time = Date.now();
  const instance = { id: "app-2", host: "app-2", pid: 1, startedAt: time, runtime: "test", agentVersion: version };
  const event = { seq: 1, time, level: "ERROR", levelValue: 70_000, logger: "a", message: "no stock", properties: {} };
  for (const kind of ["flight-recorder", "last-words"]) {
    const capture = { id: randomUUID(), kind, instance, time, title: "no stock", events: [event], omitted: 3 };
    expect(await socket.emitWithAck("capture", capture)).toMatchObject({ ok: true });
  }
  socket.close();
}

/** Makes one compact file of it, and returns the names of the tables without a row. */
function copyDatabase(dataDir: string, file: string): string[] {
  const database = new Libsql(join(dataDir, "logtiller.db"));
  database.prepare("VACUUM INTO ?").run(file);
  const tables = database.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").all();
  const empty = tables.filter(({ name }) => database.prepare(`SELECT 1 FROM "${name}"`).all().length === 0);
  database.close();
  return empty.map(({ name }) => name);
}

test(`the database of ${version} has rows in every table, and nothing of this machine`, async () => {
  const file = join(FIXTURES, `${version}.db`);
  expect(existsSync(file), `${file} exists, and a released one must never change`).toBe(false);
  mkdirSync(FIXTURES, { recursive: true });
  // Its failures keep the messages in the outbox.
  const receiver = await startReceiver();
  receiver.statuses.push(...Array(100).fill(503));
  const server = await startServer({ args: ["--webhook-url", receiver.url] });

  const credentials = await addAccess(server);
  const shop = await startLoggingApp(server, { nodeArgs: ["--import", RENAME_HOST] });
  await shop.run(`log.error("charge failed: 円", Object.assign(new Error("declined"), { stack: "Error: declined" }),
    { order: { total: 120 } })`);
  await server.api.post(`${SHOP}/captures`, { q: "charge", title: "Incident 7" });
  await addAgentCaptures(server);
  await server.api.post("/environments/prod/captures", { q: "started" });
  await addOverrides(server, shop.id);
  await server.kill("SIGTERM");
  receiver.close();
  // The first user ends the set-up, and a server that stops removes its own row.
  expect(copyDatabase(server.dataDir, file)).toEqual(["SetupSecret", "Server"]);
  const content = readFileSync(file, "latin1");
  for (const path of [homedir(), tmpdir(), ROOT]) expect(content).not.toContain(path);
  expect(content).not.toMatch(new RegExp(`\\b${hostname()}\\b`));

  const recordedAt = new Date().toISOString();
  const { api } = await openCopy(version, recordedAt);
  const answers = await readAll(api, [
    ...["/users", "/tokens", "/environments", "/services", "/overrides", "/overrides?state=ended", "/audit"],
    ...["/captures", ...(await api.get("/captures")).captures.map(({ id }) => `/captures/${id}/events`)],
  ]);
  writeFileSync(
    join(FIXTURES, `${version}.json`),
    `${JSON.stringify({ recordedAt, credentials, answers }, null, 2)}\n`,
  );
});
