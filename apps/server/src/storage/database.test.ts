import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createDatabase } from "../../../../tests/support/postgres.ts";
import { stopAll, temporaryFolder } from "../../../../tests/support/process.ts";
import { audited } from "../features/audit/record.ts";
import { Prisma } from "../generated/sqlite/client.ts";
import { packagePath } from "../installation.ts";
import { type Database, openDatabase } from "./database.ts";
import { containing } from "./options.ts";

// `npm run test:cluster` runs this file again, on PostgreSQL.
const postgres = process.env.TEST_POSTGRES_URL;
let settings;
let db: Database;

beforeAll(async () => {
  settings = {
    dataDir: join(temporaryFolder(), "a #1 50% földer?"),
    databaseUrl: postgres && (await createDatabase(postgres)),
  };
  db = await openDatabase(settings);
});
afterAll(async () => {
  await db.$disconnect();
  await stopAll();
});

test("both databases have the same migrations", () => {
  const names = (provider) => readdirSync(packagePath(`prisma/migrations/${provider}`));
  expect(names("postgresql")).toEqual(names("sqlite"));
});

test.each(Object.values(Prisma.ModelName))("the migrations give %s exactly its model's columns", async (model) => {
  const columns = await db.$queryRawUnsafe<{ name: string }[]>(
    postgres
      ? `SELECT column_name::text AS name FROM information_schema.columns WHERE table_name = '${model}'`
      : `SELECT name FROM pragma_table_info('${model}')`,
  );
  expect(columns.map(({ name }) => name).sort()).toEqual(Object.keys(Prisma[`${model}ScalarFieldEnum`]).sort());
});

test("a change that fails leaves neither itself nor its audit entry", async () => {
  const change = audited({ db }, async (tx, audit) => {
    await tx.environmentPolicy.create({ data: { environment: "undone", requireReason: true } });
    await audit({ actor: "test", action: "policy.changed", summary: "undone" });
    throw new Error("late failure");
  });
  await expect(change).rejects.toThrow("late failure");
  expect([await db.environmentPolicy.count(), await db.auditEntry.count()]).toEqual([0, 0]);
});

test("concurrent transactions each get a revision of their own", async () => {
  const key = { environment: "prod", name: "shop" };
  await db.service.create({ data: { ...key, lastSeenAt: new Date() } });
  const bump = () =>
    db.$transaction((tx) =>
      tx.service.update({ where: { environment_name: key }, data: { revision: { increment: 1 } } }),
    );
  const rows = await Promise.all(Array.from({ length: 30 }, bump));
  expect(new Set(rows.map(({ revision }) => revision)).size).toBe(30);
});

test("deleting a user deletes its grants", async () => {
  await db.user.create({ data: { id: "u", name: "u", createdAt: new Date(), grants: { create: { role: "admin" } } } });
  await db.user.deleteMany();
  expect(await db.grant.count()).toBe(0);
});

test("`containing` finds the very text, wildcards and backslashes included", async () => {
  const names = ["100%", "a_b", "a-b", "c:\\temp", "plain"];
  await db.lock.createMany({ data: names.map((name) => ({ name, takenAt: new Date() })) });
  const found = async (text) => (await db.lock.findMany({ where: { name: containing(text) } })).map(({ name }) => name);
  expect(await Promise.all(["%", "_", "\\", "lai"].map(found))).toEqual([["100%"], ["a_b"], ["c:\\temp"], ["plain"]]);
});

test("a query is answered while a transaction is open, and a loop of queries lets other work run", async () => {
  const seen = await db.$transaction(async (tx) => {
    await tx.environmentPolicy.create({ data: { environment: "open", requireReason: true } });
    return db.environmentPolicy.count();
  });
  expect(seen).toBe(0);

  let ran = false;
  setImmediate(() => {
    ran = true;
  });
  for (let queries = 0; queries < 3; queries++) await db.environmentPolicy.count();
  expect(ran).toBe(true);
});

test("opening it again migrates nothing, and data from a newer release is refused", async () => {
  await (await openDatabase(settings)).$disconnect();
  const history = await db.$queryRaw<unknown[]>`SELECT migration_name FROM _prisma_migrations`;
  expect(history).toHaveLength(readdirSync(packagePath("prisma/migrations/sqlite")).length);
  await db.$executeRaw`UPDATE _prisma_migrations SET migration_name = '9999_future'`;
  await expect(openDatabase(settings)).rejects.toThrow("a newer Logtiller has migrated it (9999_future)");
});
