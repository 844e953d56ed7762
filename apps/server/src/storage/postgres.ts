import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { PrismaClient } from "../generated/postgresql/client.ts";
import type { PrismaClient as Database } from "../generated/sqlite/client.ts";
import { logger } from "../lib/log.ts";
import { migrate } from "./migrate.ts";
import { CLIENT_OPTIONS, storable } from "./options.ts";

const log = logger("storage");

const CONNECT_TIMEOUT_MS = 5000;
const QUERY_TIMEOUT_MS = 10_000;

/**
 * A server that hangs inside a transaction must not keep a service locked for the others. The limit is set for each
 * transaction, because PgBouncer refuses it as a startup parameter.
 */
const BEGIN = `BEGIN; SET LOCAL idle_in_transaction_session_timeout = ${CLIENT_OPTIONS.transactionOptions.timeout}`;
const READ_ONLY = "25006";
const NO_PRIVILEGE = "42501";

class Connection extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super(config);
    // Without a listener, losing a connection would end the process. The query that was using it fails by itself.
    this.on("error", (error) => log.debug("Lost a database connection", error));
    const query = this.query.bind(this) as (...parts: unknown[]) => unknown;
    this.query = (statement: string | pg.QueryConfig, ...rest: unknown[]) => {
      const result = query(typeof statement === "string" ? statement : adapt(statement), ...rest);
      if (result instanceof Promise) result.catch((error) => this.#abandonIfUseless(error));
      return result as never;
    };
  }

  /**
   * After a timeout the rollback would time out too, and the pool would hand the half-done transaction to the next
   * request. After a fail-over, a read-only connection leads to the old primary, and a new one to the new.
   */
  #abandonIfUseless({ message, code }: pg.DatabaseError): void {
    if (message === "Query read timeout" || code === READ_ONLY) this.connection.stream.destroy();
  }
}

function adapt(statement: pg.QueryConfig): pg.QueryConfig {
  const { text, values } = statement;
  return { ...statement, text: text === "BEGIN" ? BEGIN : text, values: values?.map(storable) };
}

/** Of the URL's `schema` and the role's search path, the first that has Logtiller's tables, or else the very first. */
async function chooseSchema(connection: Connection, connectionString: string): Promise<string> {
  const named = new URLSearchParams(connectionString.split("?")[1]).get("schema");
  const { rows } = await connection.query<{ path: string[]; used: string[] }>(
    `SELECT current_schemas(false)::text[] AS path, ARRAY(
       SELECT nspname::text FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
       WHERE relname = 'SetupSecret' AND has_table_privilege(pg_class.oid, 'SELECT')) AS used`,
  );
  const candidates = [...(named ? [named] : []), ...(rows[0]?.path ?? [])];
  const schema = candidates.find((name) => rows[0]?.used.includes(name)) ?? candidates[0];
  if (!schema) throw new Error("the role can use no schema of its search path. Add ?schema=NAME to the URL.");
  // Release 0.1.0 ignored the parameter, and its data must not be left behind.
  if (named && schema !== named)
    log.warn(`The URL names the schema "${named}", but the data is in "${schema}", so that is used.`);
  return schema;
}

/** Returns the schema that holds the tables. */
async function prepare(connectionString: string): Promise<string> {
  const connection = new Connection({ connectionString, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  await connection.connect();
  try {
    const schema = await chooseSchema(connection, connectionString);
    const quoted = pg.escapeIdentifier(schema);
    const rows = async (sql: string, values?: string[]) => (await connection.query(sql, values)).rows;
    await migrate(
      {
        run: (script) => connection.query(script),
        rows,
        enterSchema: `SET LOCAL search_path = ${quoted}`,
        // Even with IF NOT EXISTS, creating one needs a privilege that the owner of a schema often lacks.
        async createSchema() {
          const existing = await rows("SELECT 1 FROM pg_namespace WHERE nspname = $1", [schema]);
          if (existing.length === 0) await connection.query(`CREATE SCHEMA ${quoted}`);
        },
      },
      "postgresql",
    );
    return schema;
  } catch (cause) {
    const { code, message } = cause as pg.DatabaseError;
    if (code !== NO_PRIVILEGE) throw cause;
    const remedy =
      'Run "logtiller migrate" as the role that owns the schema, and grant this role access to its tables.';
    throw new Error(`this role cannot bring it up to date (${message}). ${remedy}`, { cause });
  } finally {
    await connection.end();
  }
}

export async function openPostgres(connectionString: string): Promise<Database> {
  const schema = await prepare(connectionString);
  const pool = {
    connectionString,
    Client: Connection,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: QUERY_TIMEOUT_MS,
    keepAlive: true,
  };
  return new PrismaClient({ adapter: new PrismaPg(pool, { schema }), ...CLIENT_OPTIONS }) as unknown as Database;
}
