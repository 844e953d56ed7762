import { closeSync, openSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { type Client, type Config, createClient, type InStatement, type Transaction } from "@libsql/client/sqlite3";
import { PrismaLibSql } from "@prisma/adapter-libsql";
import Libsql from "libsql";
import { PrismaClient } from "../generated/sqlite/client.ts";
import type { Database } from "./database.ts";
import { migrate } from "./migrate.ts";
import { CLIENT_OPTIONS, storable } from "./options.ts";

const BUSY_TIMEOUT_MS = 5000;

/**
 * libsql opens a new connection after each transaction, and leaves the old one to the garbage collector. Prisma's
 * adapter already runs one transaction at a time, so they can all use the one connection.
 */
class OneConnection extends PrismaLibSql {
  override createClient(config: Config): Client {
    const client = createClient(config);
    const run = client.execute.bind(client);
    const execute = (statement: InStatement) =>
      typeof statement === "string" || !Array.isArray(statement.args)
        ? run(statement)
        : run({ sql: statement.sql, args: statement.args.map(storable) });
    // Ends the transaction if one is open, as SQLite may already have done after an error.
    const rollback = () => client.executeMultiple("");
    const commit = () => run("COMMIT").finally(rollback);
    return Object.assign(client, {
      execute,
      async transaction() {
        await run("BEGIN IMMEDIATE");
        return { execute, commit, rollback } as unknown as Transaction;
      },
    });
  }
}

async function prepare(file: string): Promise<void> {
  // SQLite gives its other files the permissions of this one.
  closeSync(openSync(file, "a", 0o600));
  const connection = new Libsql(file, { timeout: BUSY_TIMEOUT_MS });
  try {
    connection.exec("PRAGMA journal_mode = WAL");
    await migrate(
      {
        run: async (script) => connection.exec(script),
        rows: async (sql, values = []) =>
          connection.prepare(sql.replaceAll("$", "?")).all(values) as Record<string, unknown>[],
      },
      "sqlite",
    );
  } finally {
    connection.close();
  }
}

export async function openSqlite(file: string): Promise<Database> {
  await prepare(file);
  const adapter = new OneConnection({ url: pathToFileURL(file).href, timeout: BUSY_TIMEOUT_MS });
  return new PrismaClient({ adapter, ...CLIENT_OPTIONS });
}
