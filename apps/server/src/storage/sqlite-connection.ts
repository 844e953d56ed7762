import { statSync } from "node:fs";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import Libsql from "libsql";
import { storable } from "./options.ts";

/** How long changes wait for a write lock that another process holds. */
export const LOCK_WAIT_MS = 5000;
const LOCK_RETRY_MS = 20;

interface Statement {
  readonly sql: string;
  readonly args: unknown[];
}

/** Prisma gives SQLite's LIKE no escape character, while PostgreSQL's has the backslash. */
const CONTAINS = "LIKE ('%' || ? || '%')";

const inodeOf = (file: string) => statSync(file, { bigint: true, throwIfNoEntry: false })?.ino;
const isLocked = (error: unknown) => String(Object(error).code).startsWith("SQLITE_BUSY");

/**
 * A connection, with the methods that Prisma's libsql adapter calls, one at a time. SQLite runs on the main thread, so
 * the connection never waits inside SQLite, and lets other work run before each query and transaction.
 */
export class SqliteConnection {
  readonly #file: string;
  readonly #inode: bigint | undefined;
  #connection: Libsql.Database;
  /** Shared by the waiting changes, so that a queue of them does not wait once for each. */
  #lockedSince: number | undefined;

  constructor(file: string) {
    this.#file = file;
    this.#connection = new Libsql(file, { timeout: 0 });
    this.#inode = inodeOf(file);
  }

  async execute(statement: Statement) {
    if (!isQuery(statement)) {
      const transaction = await this.transaction();
      try {
        const result = await transaction.execute(statement);
        await transaction.commit();
        return result;
      } finally {
        await transaction.rollback();
      }
    }
    await nextTurn();
    try {
      return this.#run(statement);
    } catch (error) {
      // libsql leaves a statement that met a lock running, which would freeze this connection's view of the data.
      if (isLocked(error)) this.#reopen();
      throw error;
    }
  }

  async transaction() {
    await this.#begin();
    // After some errors SQLite rolls back by itself. The rest of the transaction must then not be stored without it.
    const requireOpen = () => {
      if (!this.#connection.inTransaction) throw new Error("SQLite has rolled the transaction back.");
    };
    const rollback = async () => {
      if (this.#connection.inTransaction) this.#connection.exec("ROLLBACK");
    };
    return {
      rollback,
      execute: async (statement: Statement) => {
        requireOpen();
        return this.#run(statement);
      },
      commit: async () => {
        try {
          requireOpen();
          named(() => this.#connection.exec("COMMIT"));
        } finally {
          await rollback();
        }
      },
    };
  }

  /** Moves the write-ahead log into the database file, so that a copy of that one file is whole. */
  close(): void {
    try {
      this.#connection.exec("PRAGMA wal_checkpoint(TRUNCATE)");
    } finally {
      this.#connection.close();
    }
  }

  /** Every write takes the lock here first. `exec` cleans up after meeting a lock, which a prepared statement does not. */
  async #begin(): Promise<void> {
    await nextTurn();
    // SQLite would go on writing to a file that no longer has a name, and the next start would find none of it.
    if (inodeOf(this.#file) !== this.#inode) {
      throw Object.assign(new Error(`SQLITE_READONLY_DBMOVED: ${this.#file} is no longer the file that was opened`), {
        code: "SQLITE_READONLY_DBMOVED",
      });
    }
    for (; ; await sleep(LOCK_RETRY_MS)) {
      try {
        named(() => this.#connection.exec("BEGIN IMMEDIATE"));
        this.#lockedSince = undefined;
        return;
      } catch (error) {
        if (!isLocked(error)) throw error;
        this.#lockedSince ??= performance.now();
        if (performance.now() - this.#lockedSince > LOCK_WAIT_MS) throw error;
      }
    }
  }

  #reopen(): void {
    const fresh = new Libsql(this.#file, { timeout: 0 });
    this.#connection.close();
    this.#connection = fresh;
  }

  #run({ sql, args }: Statement) {
    const values = args.map((value) => (typeof value === "boolean" ? Number(value) : storable(value)));
    return named(() => {
      const statement = this.#connection.prepare(sql.replaceAll(CONTAINS, "$& ESCAPE '\\'"));
      const columns = statement.columns();
      return {
        columns: columns.map(({ name }) => name),
        columnTypes: columns.map(({ type }) => type ?? ""),
        rows: columns.length > 0 ? statement.raw(true).all(values) : [],
        rowsAffected: columns.length > 0 ? 0 : statement.run(values).changes,
      };
    });
  }
}

export function isQuery({ sql }: Pick<Statement, "sql">): boolean {
  return sql.startsWith("SELECT ");
}

/** Prisma passes on only the message of SQLite's errors, so the code goes into it. */
function named<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof Libsql.SqliteError) error.message = `${error.code}: ${error.message}`;
    throw error;
  }
}
