import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../installation.ts";

export type Provider = "sqlite" | "postgresql";

/** One connection, on which statements run in order. */
export interface SqlConnection {
  run(script: string): Promise<unknown>;
  rows(sql: string, values?: string[]): Promise<Record<string, unknown>[]>;
}

const DIALECTS = {
  sqlite: { lock: "BEGIN IMMEDIATE", time: "DATETIME" },
  postgresql: { lock: "BEGIN; SELECT pg_advisory_xact_lock(7070001)", time: "TIMESTAMPTZ" },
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

/** Applies the missing migrations, all or none, under a lock that other starting servers wait for. */
export async function migrate(
  connection: SqlConnection,
  provider: Provider,
  folder = packagePath(`prisma/migrations/${provider}`),
): Promise<void> {
  const names = readdirSync(folder).filter((name) => /^\d/.test(name));
  await connection.run(DIALECTS[provider].lock);
  try {
    await connection.run(historyTable(DIALECTS[provider].time));
    const history = await connection.rows(
      'SELECT migration_name FROM "_prisma_migrations" WHERE finished_at IS NOT NULL',
    );
    const applied = history.map((row) => String(row.migration_name));
    const unknown = applied.find((name) => !names.includes(name));
    if (unknown) throw new Error(`a newer Logtiller has migrated it (${unknown}). Upgrade, or restore a backup.`);

    for (const name of names.filter((name) => !applied.includes(name)).sort()) {
      const script = readFileSync(join(folder, name, "migration.sql"), "utf8");
      await connection.run(script);
      await connection.rows(RECORD, [randomUUID(), createHash("sha256").update(script).digest("hex"), name]);
    }
    await connection.run("COMMIT");
  } catch (error) {
    // The first error is the one to tell, and a connection that cannot roll back is about to be closed.
    await connection.run("ROLLBACK").catch(() => {});
    throw error;
  }
}
