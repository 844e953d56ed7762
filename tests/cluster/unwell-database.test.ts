import { renameSync } from "node:fs";
import { join } from "node:path";
import Libsql from "libsql";
import { afterEach, describe, expect, test } from "vitest";
import { startLoggingApp } from "../support/logging-app.ts";
import { queryPostgres } from "../support/postgres.ts";
import { stopAll } from "../support/process.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { levelIn } from "../support/shop.ts";
import { connectConsole } from "../support/sockets.ts";
import { runToEnd, startPostgres } from "./test-support/services.ts";
import { watch } from "./test-support/watch.ts";

afterEach(stopAll);

const openFile = (server: TestServer) => new Libsql(join(server.dataDir, "logtiller.db"), { timeout: 10_000 });

type Fault = (server: TestServer) => Promise<() => unknown>;

async function expectReadOnlyService(server: TestServer, fault: Fault, cause: string) {
  const [monitor, operator] = [await watch(server), await server.apiAs("operator")];
  const agentToken = (await server.api.post("/tokens", { kind: "agent", name: "unused so far" })).token;
  const mend = await fault(server);

  const sentence = `The database cannot store changes. ${cause}`;
  await expect.poll(monitor.banner).toBe(sentence);
  await monitor.logged(new RegExp(`WARN .*${sentence}`));
  expect([await monitor.metric("database_up"), await monitor.metric("database_writable")]).toEqual([1, 0]);
  expect((await fetch(`${server.url}/readyz`)).status).toBe(200);

  // The service is new, and neither token has been used before.
  const shop = await startLoggingApp(server, { env: { LOGTILLER_TOKEN: agentToken } });
  const tailed = [];
  const socket = await connectConsole(server, { headers: operator.headers });
  socket.on("tail.batch", ({ events }) => tailed.push(...events));
  await socket.emitWithAck("tail.start", { id: "t", environment: "prod", q: "declined" });
  await shop.run(`log.error("declined")`);
  expect((await operator.get(`${shop.path}/events?q=declined`)).events).toHaveLength(1);
  await expect.poll(() => tailed.length).toBe(1);
  expect((await operator.get("/services")).services).toMatchObject([{ instances: [{ id: shop.id }] }]);

  const change = (logger: string) => operator.request("POST", `${shop.path}/overrides`, { logger, level: "DEBUG" });
  expect(await change("refused")).toMatchObject({ status: 503, body: { detail: expect.stringContaining(sentence) } });

  await mend();
  expect((await change("stored")).status).toBe(201);
  expect(await levelIn(shop, "stored")).toBe("DEBUG");
  await expect.poll(monitor.banner).toBe("");
  await monitor.logged(/The database works again/);
  await server.restart();
  expect((await operator.get("/overrides")).overrides).toMatchObject([{ logger: "stored" }]);
}

describe("a database that cannot be written is reported, still serves, and takes the very next change once mended", () => {
  test("SQLite, locked by another process", async () => {
    const lock: Fault = async (server) => {
      const other = openFile(server);
      other.exec("BEGIN IMMEDIATE");
      return () => other.exec("ROLLBACK");
    };
    await expectReadOnlyService(await startServer(), lock, "Another process holds its write lock.");
  });

  test("SQLite, whose files cannot be written", async () => {
    const limitFiles: Fault = async ({ process: { child } }) => {
      const limit = (size: string) => runToEnd("prlimit", [`--pid=${child.pid}`, `--fsize=${size}:`]);
      await limit("0");
      return () => limit("unlimited");
    };
    await expectReadOnlyService(await startServer(), limitFiles, "Its disk is full or failing.");
  });

  test("SQLite, whose file has been moved away", async () => {
    const move: Fault = async ({ dataDir }) => {
      const [file, elsewhere] = [join(dataDir, "logtiller.db"), join(dataDir, "moved.db")];
      renameSync(file, elsewhere);
      return () => renameSync(elsewhere, file);
    };
    await expectReadOnlyService(
      await startServer(),
      move,
      "Its file has been deleted or replaced. Restart the server.",
    );
  });

  test("PostgreSQL, read-only", async () => {
    const { url } = await startPostgres();
    const setReadOnly = async (value: string) => {
      await queryPostgres(url, `ALTER SYSTEM SET default_transaction_read_only = ${value}`);
      await queryPostgres(url, "SELECT pg_reload_conf()");
      await expect
        .poll(() => queryPostgres(url, "SHOW transaction_read_only"))
        .toEqual([{ transaction_read_only: value }]);
    };
    const readOnly: Fault = async () => {
      await setReadOnly("on");
      const started = await startServer({ env: { LOGTILLER_DATABASE_URL: url } });
      await started.process.waitForOutput(/It is read-only/);
      await started.stop();
      return () => setReadOnly("off");
    };
    await expectReadOnlyService(
      await startServer({ env: { LOGTILLER_DATABASE_URL: url } }),
      readOnly,
      "It is read-only.",
    );
  });
});

test("while the database is down, a stored token reads the metrics, and a revoked one does not", async () => {
  const postgres = await startPostgres();
  const server = await startServer({ env: { LOGTILLER_DATABASE_URL: postgres.url } });
  const revoked = await server.api.post("/tokens", { kind: "api", name: "old", grants: [{ role: "viewer" }] });
  await server.api.delete(`/tokens/${revoked.id}`);
  const monitor = await watch(server);
  await postgres.crash();

  await expect.poll(monitor.banner).toBe("The database is unavailable. It cannot be reached.");
  expect([await monitor.metric("database_up"), await monitor.metric("database_writable")]).toEqual([0, 0]);
  expect((await fetch(`${server.url}/metrics`, { headers: server.api.as(revoked.token).headers })).status).toBe(503);

  await postgres.start();
  await expect.poll(monitor.banner).toBe("");
  expect(await monitor.metric("database_writable")).toBe(1);
});

test("other requests are answered while a million audit entries are searched and exported", async () => {
  const server = await startServer();
  await server.kill("SIGTERM");
  openFile(server).exec(`
    WITH RECURSIVE entry(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM entry WHERE n < 1000000)
    INSERT INTO AuditEntry (time, actor, action, environment, service, adminOnly, summary, searchText)
    SELECT '2030-01-01T00:00:00.000+00:00', 'admin', 'override.created', 'prod', iif(n % 20, 'shop', 'bank'), 0,
      'Entry ' || n, iif(n = 1, '100% of orders', 'entry ' || n) FROM entry`);
  await server.restart();

  for (const [path, check] of [
    ["/audit?q=%25", ({ entries }) => expect(entries).toMatchObject([{ id: "1" }])],
    ["/audit?actor=nobody&from=2029-01-01", ({ entries }) => expect(entries).toEqual([])],
    [
      "/audit/export?format=jsonl&environment=prod&service=bank",
      (text) => expect(text.split("\n")).toHaveLength(50_001),
    ],
  ] as const) {
    let done = false;
    const answer = server.api.get(path).finally(() => {
      done = true;
    });
    // A server that is held up answers at most the one request that was ahead, and the one that was waiting.
    let answered = 0;
    for (; !done; answered++) await fetch(`${server.url}/healthz`);
    check(await answer);
    expect(answered, path).toBeGreaterThan(3);
  }
});

test("of 50,000 instances that have gone, each service lists its latest hundred", async () => {
  const server = await startServer();
  const now = "strftime('%Y-%m-%dT%H:%M:%f+00:00', 'now', ((n - 50000) / 100.0) || ' seconds')";
  openFile(server).exec(`
    WITH RECURSIVE job(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM job WHERE n < 50000)
    INSERT INTO Instance (environment, service, id, host, pid, runtime, agentVersion, capabilities, startedAt, lastSeenAt)
    SELECT 'prod', iif(n = 1, 'rare', 'frequent'), 'job-' || n, 'host', n, 'node', '0', '[]', ${now}, ${now} FROM job;
    INSERT INTO Service (environment, name, lastSeenAt) SELECT environment, service, max(lastSeenAt) FROM Instance GROUP BY 1, 2`);
  const { services } = await server.api.get("/services");
  expect(services.map(({ name, instances }) => [name, instances.length, instances[0].id])).toEqual([
    ["frequent", 100, "job-50000"],
    ["rare", 1, "job-1"],
  ]);
});
