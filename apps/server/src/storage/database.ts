import { existsSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Prisma, PrismaClient } from "../generated/sqlite/client.ts";
import type { StorageSettings } from "../settings.ts";

/** Both databases have the same models, so the SQLite client's types stand for both. */
export type Database = PrismaClient;

/** Inside a transaction use only this, never the `Database`: on SQLite, that waits for the transaction to end. */
export type Transaction = Prisma.TransactionClient;

const POSTGRES_URL = /^postgres(ql)?:\/\//;

function sqliteFile({ databaseUrl, dataDir }: StorageSettings): string {
  if (!databaseUrl) return resolve(dataDir, "logtiller.db");
  if (databaseUrl.startsWith("file://")) return fileURLToPath(databaseUrl);
  if (databaseUrl.startsWith("file:")) return resolve(databaseUrl.slice("file:".length));
  throw new Error("--database-url must start with postgres://, postgresql:// or file:.");
}

async function explained(where: string, open: () => Promise<Database>): Promise<Database> {
  try {
    return await open();
  } catch (cause) {
    const { message, code } = cause as NodeJS.ErrnoException;
    throw new Error(`Cannot open ${where}: ${message || code}`, { cause });
  }
}

/** Opens the database, creating or migrating it if need be. */
export async function openDatabase(settings: StorageSettings): Promise<Database> {
  const url = settings.databaseUrl;
  if (url && POSTGRES_URL.test(url)) {
    const { openPostgres } = await import("./postgres.ts");
    return explained("the PostgreSQL database", () => openPostgres(url));
  }
  const file = sqliteFile(settings);
  const { openSqlite } = await import("./sqlite.ts");
  return explained(`the database ${file}`, () => {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    return openSqlite(file);
  });
}

/** For commands that change a server's data, to which a mistyped folder must not look like an empty database. */
export function openExistingDatabase(settings: StorageSettings): Promise<Database> {
  if (!POSTGRES_URL.test(settings.databaseUrl ?? "") && !existsSync(sqliteFile(settings))) {
    throw new Error(`There is no database ${sqliteFile(settings)}. Give the server's --data-dir or --database-url.`);
  }
  return openDatabase(settings);
}
