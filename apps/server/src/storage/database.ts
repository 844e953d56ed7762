import { existsSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import type { Prisma, PrismaClient } from "../generated/sqlite/client.ts";
import type { StorageSettings } from "../settings/settings.ts";

/** Both databases have the same models, so the SQLite client's types stand for both. */
export type Database = PrismaClient;

/** Inside a transaction use only this. The `Database` does not see its changes, and on SQLite a write there waits for it. */
export type Transaction = Prisma.TransactionClient;

const POSTGRES_URL = /^postgres(ql)?:\/\//;

/**
 * Prisma compiles queries in WebAssembly. V8 would optimise that code during the first few queries, which takes more
 * memory and time than it ever saves. With this budget it optimises only what stays hot.
 */
const WASM_TIERING = "--wasm-tiering-budget=1000000000";

/** `undefined` on PostgreSQL. */
export function sqliteFile({ databaseUrl, dataDir }: StorageSettings): string | undefined {
  if (!databaseUrl) return resolve(dataDir, "logtiller.db");
  if (POSTGRES_URL.test(databaseUrl)) return undefined;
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
  setFlagsFromString(WASM_TIERING);
  const file = sqliteFile(settings);
  if (!file) {
    const { openPostgres } = await import("./postgres.ts");
    return explained("the PostgreSQL database", () => openPostgres(String(settings.databaseUrl)));
  }
  const { openSqlite } = await import("./sqlite.ts");
  return explained(`the database ${file}`, () => {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    return openSqlite(file);
  });
}

/** For commands that change a server's data, to which a mistyped folder must not look like an empty database. */
export function openExistingDatabase(settings: StorageSettings): Promise<Database> {
  const file = sqliteFile(settings);
  if (file && !existsSync(file)) {
    throw new Error(`There is no database ${file}. Give the server's --data-dir or --database-url.`);
  }
  return openDatabase(settings);
}
