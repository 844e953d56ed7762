import { chmodSync, closeSync, openSync, statSync } from "node:fs";
import { PrismaLibSql } from "@prisma/adapter-libsql";
import Libsql from "libsql";
import { PrismaClient } from "../generated/sqlite/client.ts";
import { logger } from "../lib/log.ts";
import { migrate } from "./migrate.ts";
import { CLIENT_OPTIONS } from "./options.ts";
import { isQuery, LOCK_WAIT_MS, SqliteConnection } from "./sqlite-connection.ts";

const log = logger("storage");

const OWNER_ONLY = 0o600;

/** Queries have a connection of their own, so that they never wait behind a change. */
class ReaderAndWriter extends PrismaLibSql {
  override createClient({ url }: { url: string }) {
    return new SqliteConnection(url) as unknown as ReturnType<PrismaLibSql["createClient"]>;
  }

  override async connect() {
    const [reader, writer] = [await super.connect(), await super.connect()];
    const [write, closeWriter] = [writer.queryRaw.bind(writer), writer.dispose.bind(writer)];
    writer.queryRaw = (query) => (isQuery(query) ? reader.queryRaw(query) : write(query));
    writer.dispose = () => reader.dispose().then(closeWriter);
    return writer;
  }
}

/** Creates the file if need be. A restored backup usually comes readable by everyone. */
function makePrivate(file: string): void {
  closeSync(openSync(file, "a", OWNER_ONLY));
  if (process.platform === "win32") return;
  for (const path of [file, `${file}-wal`, `${file}-shm`]) {
    const mode = statSync(path, { throwIfNoEntry: false })?.mode ?? 0;
    if ((mode & 0o077) === 0) continue;
    try {
      chmodSync(path, OWNER_ONLY);
      log.warn(`Other users could open ${path}. Its mode is now 600.`);
    } catch (error) {
      log.warn(`Other users can open ${path}, and its mode cannot be changed: ${(error as Error).message}`);
    }
  }
}

async function prepare(file: string): Promise<void> {
  const connection = new Libsql(file, { timeout: LOCK_WAIT_MS });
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

export async function openSqlite(file: string): Promise<PrismaClient> {
  makePrivate(file);
  await prepare(file);
  return new PrismaClient({ adapter: new ReaderAndWriter({ url: file }), ...CLIENT_OPTIONS });
}
