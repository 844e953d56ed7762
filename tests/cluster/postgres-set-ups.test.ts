import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createDatabase, queryPostgres } from "../support/postgres.ts";
import { ROOT, stopAll, TestProcess } from "../support/process.ts";
import { CLI, startServer } from "../support/server.ts";
import { levelIn, startShop } from "../support/shop.ts";
import { type Service, startPgBouncer, startPostgres } from "./test-support/services.ts";

let postgres: Service;

beforeAll(async () => {
  postgres = await startPostgres();
  await queryPostgres(postgres.url, "CREATE ROLE app LOGIN");
});
afterAll(stopAll);

const asApp = (url: string) => url.replace("logtiller@", "app@");
const start = (url: string) => startServer({ env: { LOGTILLER_DATABASE_URL: url } });

async function expectWorking(url: string) {
  const server = await start(url);
  await server.createAdmin();
  const shop = await startShop({ server });
  const loggers = Array.from({ length: 20 }, (_, n) => `logger${n}`);
  await Promise.all(loggers.map((logger) => server.api.post(`${shop.path}/overrides`, { logger, level: "DEBUG" })));
  await expect.poll(() => levelIn(shop, "logger19")).toBe("DEBUG");
  expect(server.process.output).not.toMatch(/WARN|ERROR/);
  await server.restart();
  expect((await server.api.get("/audit?action=override.created")).entries).toHaveLength(loggers.length);
  await Promise.all([server.stop(), shop.kill()]);
}

async function schemasWithTables(url: string) {
  const rows = await queryPostgres(url, `SELECT schemaname FROM pg_tables WHERE tablename = 'Override'`);
  return rows.map(({ schemaname }) => schemaname);
}

test.each(["session", "transaction"])("through PgBouncer in %s mode, with a schema of its own", async (mode) => {
  const url = await createDatabase(postgres.url);
  await queryPostgres(url, "CREATE SCHEMA app AUTHORIZATION app");
  await expectWorking(await startPgBouncer(asApp(url), mode));
  expect(await schemasWithTables(url)).toEqual(["app"]);
});

test("in the schema that the URL names", async () => {
  const url = await createDatabase(postgres.url);
  await expectWorking(`${url}?schema=Log-Tools`);
  expect(await schemasWithTables(url)).toEqual(["Log-Tools"]);
});

test("data in the public schema is not left behind when the URL names another", async () => {
  const url = await createDatabase(postgres.url);
  const first = await start(url);
  await first.createAdmin();
  await first.stop();
  const second = await start(`${url}?schema=other`);
  expect((await second.api.get("/users")).users).toHaveLength(1);
  expect(second.process.output).toContain('the data is in "public"');
});

test("a role without DDL rights is told how to migrate, and works with the manual's grants", async () => {
  const url = await createDatabase(postgres.url);
  await expect(start(asApp(url))).rejects.toThrow('Run "logtiller migrate"');

  expect(await new TestProcess(process.execPath, [CLI, "migrate", "--database-url", url]).exited).toBe(0);
  const [, grants] = /```sql\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/deployment.md"), "utf8"));
  await queryPostgres(url, grants);
  await expectWorking(asApp(url));
});
