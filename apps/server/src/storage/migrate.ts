import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../installation.ts";

export type Provider = "sqlite" | "postgresql";

/** One connection, on which statements run in order. */
export interface SqlConnection {
  run(script: string): Promise<unknown>;
  rows(sql: string, values?: string[]): Promise<Record<string, unknown>[]>;
  /** Run in each transaction, since a pooler may give the next one another session. */
  readonly enterSchema?: string;
  createSchema?(): Promise<unknown>;
}

const DIALECTS = {
  sqlite: {
    lock: "BEGIN IMMEDIATE",
    time: "DATETIME",
    findHistory: "SELECT 1 FROM sqlite_master WHERE name = '_prisma_migrations'",
  },
  postgresql: {
    lock: "BEGIN; SELECT pg_advisory_xact_lock(7070001)",
    time: "TIMESTAMPTZ",
    findHistory: "SELECT 1 FROM pg_tables WHERE schemaname = current_schema() AND tablename = '_prisma_migrations'",
  },
};

function historyTable(time: string): string {
  return `CREATE TABLE IF NOT EXISTS "_prisma_migrations" (
    "id" VARCHAR(36) PRIMARY KEY NOT NULL,
    "checksum" VARCHAR(64) NOT NULL,
    "finished_at" ${time},
    "migration_name" VARCHAR(255) NOT NULL,
    "logs" TEXT,
    "rolled_back_at" ${time},
    "started_at" ${time} NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "applied_steps_count" INTEGER NOT NULL DEFAULT 0
  )`;
}

const RECORD = `INSERT INTO "_prisma_migrations" (id, checksum, migration_name, finished_at, applied_steps_count)
  VALUES ($1, $2, $3, CURRENT_TIMESTAMP, 1)`;

async function missingMigrations(connection: SqlConnection, provider: Provider, names: string[]): Promise<string[]> {
  const hasHistory = (await connection.rows(DIALECTS[provider].findHistory)).length > 0;
  const history = hasHistory
    ? await connection.rows('SELECT migration_name FROM "_prisma_migrations" WHERE finished_at IS NOT NULL')
    : [];
  const applied = history.map((row) => String(row.migration_name));
  const unknown = applied.find((name) => !names.includes(name));
  if (unknown) throw new Error(`a newer Logtiller has migrated it (${unknown}). Upgrade, or restore a backup.`);
  return names.filter((name) => !applied.includes(name)).sort();
}

async function inTransaction<Result>(connection: SqlConnection, begin: string, work: () => Promise<Result>) {
  try {
    await connection.run(begin);
    const result = await work();
    await connection.run("COMMIT");
    return result;
  } catch (error) {
    // A failed rollback is ignored: the original error is reported, and the connection is about to be closed.
    await connection.run("ROLLBACK").catch(() => {});
    throw error;
  }
}

/**
 * Applies the missing migrations, all or none, under a lock that other starting servers wait for. A database that is up
 * to date is only read, so it may be read-only, and its role needs no right to change the schema.
 */
export async function migrate(connection: SqlConnection, provider: Provider): Promise<void> {
  const folder = packagePath(`prisma/migrations/${provider}`);
  const names = readdirSync(folder).filter((name) => /^\d/.test(name));
  const missing = () => missingMigrations(connection, provider, names);
  const { lock, time } = DIALECTS[provider];
  const { enterSchema = "" } = connection;
  if ((await inTransaction(connection, `BEGIN; ${enterSchema}`, missing)).length === 0) return;

  await inTransaction(connection, `${lock}; ${enterSchema}`, async () => {
    await connection.createSchema?.();
    await connection.run(historyTable(time));
    for (const name of await missing()) {
      const script = readFileSync(join(folder, name, "migration.sql"), "utf8");
      await connection.run(script);
      await connection.rows(RECORD, [randomUUID(), createHash("sha256").update(script).digest("hex"), name]);
    }
  });
}
