import { once } from "node:events";
import { join } from "node:path";
import { queryPostgres } from "./postgres.ts";
import { startServer } from "./server.ts";

const TABLES = ["Service", "Instance", "Override", "Holding"];

/** A server whose clock can be stepped, and whose overrides can be replaced by an older copy while it runs. */
export async function startFaultyServer() {
  const server = await startServer({
    // A clock that is stepped forward must not make it forget an instance.
    args: ["--forget-after", "30d"],
    env: { NODE_OPTIONS: `--import ${new URL("steppable-clock.js", import.meta.url)}` },
  });
  const { env = {} } = server.options;
  let shift = 0;

  async function inTransaction(statements: string[]): Promise<void> {
    const sql = statements.join(";");
    const postgres = env.LOGTILLER_DATABASE_URL;
    const lock = `LOCK TABLE ${TABLES.map((table) => `"${table}"`)} IN EXCLUSIVE MODE`;
    if (postgres) return void (await queryPostgres(postgres, `BEGIN;${lock};${sql};COMMIT`));
    const { default: Database } = await import("libsql");
    const db = new Database(join(server.dataDir, "logtiller.db"));
    db.exec(`PRAGMA busy_timeout = 20000;BEGIN IMMEDIATE;${sql};COMMIT`);
    db.close();
  }

  return Object.assign(server, {
    /** The step outlasts a restart. */
    async stepClock(milliseconds: number): Promise<void> {
      shift += milliseconds;
      env.TEST_CLOCK_SHIFT_MS = String(shift);
      server.process.child.send({ call: 1, code: shift });
      await once(server.process.child, "message");
    },
    backUp: () =>
      inTransaction(
        TABLES.flatMap((name) => [
          `DROP TABLE IF EXISTS "Old${name}"`,
          `CREATE TABLE "Old${name}" AS SELECT * FROM "${name}"`,
        ]),
      ),
    restore: () =>
      inTransaction(
        TABLES.flatMap((name) => [`DELETE FROM "${name}"`, `INSERT INTO "${name}" SELECT * FROM "Old${name}"`]),
      ),
  });
}
