import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { PrismaClient } from "../generated/postgresql/client.ts";
import { logger } from "../lib/log.ts";
import type { Database } from "./database.ts";
import { migrate } from "./migrate.ts";
import { CLIENT_OPTIONS, storable } from "./options.ts";

const log = logger("storage");

const CONNECT_TIMEOUT_MS = 5000;
const QUERY_TIMEOUT_MS = 10_000;

class Connection extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super(config);
    // Without a listener, losing a connection would end the process. The query that was using it fails by itself.
    this.on("error", (error) => log.debug("Lost a database connection", error));
    const query = this.query.bind(this) as (...parts: unknown[]) => unknown;
    this.query = (statement: string | { values?: unknown[] }, ...rest: unknown[]) => {
      const values = typeof statement === "object" && statement.values?.map(storable);
      const result = query(values ? { ...statement, values } : statement, ...rest);
      if (result instanceof Promise) result.catch((error) => this.#abandonIfTimedOut(error));
      return result as never;
    };
  }

  /** Its rollback would time out too, and the pool would hand the half-done transaction to the next request. */
  #abandonIfTimedOut(error: Error): void {
    if (error.message === "Query read timeout") this.connection.stream.destroy();
  }
}

async function prepare(connectionString: string): Promise<void> {
  const connection = new Connection({ connectionString, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  await connection.connect();
  try {
    await migrate(
      {
        run: (script) => connection.query(script),
        rows: async (sql, values) => (await connection.query(sql, values)).rows,
      },
      "postgresql",
    );
  } finally {
    await connection.end();
  }
}

export async function openPostgres(connectionString: string): Promise<Database> {
  await prepare(connectionString);
  const adapter = new PrismaPg({
    connectionString,
    Client: Connection,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: QUERY_TIMEOUT_MS,
    // A server that hangs inside a transaction must not keep a service locked for the others.
    idle_in_transaction_session_timeout: CLIENT_OPTIONS.transactionOptions.timeout,
    keepAlive: true,
  });
  return new PrismaClient({ adapter, ...CLIENT_OPTIONS }) as unknown as Database;
}
