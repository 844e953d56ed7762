import { processWide } from "../../core/process-wide.ts";

/** One connection, which the AdoNet appender uses for one batch. Any method may return a promise. */
export interface DatabaseConnection {
  /** Runs a statement with these values bound to its placeholders, in order. */
  execute(sql: string, values: unknown[]): unknown;
  /** These three default to executing `BEGIN`, `COMMIT` and `ROLLBACK`. */
  begin?(): unknown;
  commit?(): unknown;
  rollback?(): unknown;
  /** Ends the connection, or returns it to its pool. `broken`: it stopped answering, and must not be used again. */
  close?(broken: boolean): unknown;
}

/** How the AdoNet appender reaches a database. The application supplies it, around the client that it already uses. */
export interface DatabaseDriver {
  connect(connectionString: string | undefined): DatabaseConnection | Promise<DatabaseConnection>;
  /** The placeholder for the value at `position`, counted from 1: `$1` for PostgreSQL. The default is `?`. */
  placeholder?(position: number): string;
}

const drivers = processWide("databaseDrivers", () => new Map<string, DatabaseDriver>());

const keyOf = (connectionType: string) => (connectionType.split(",")[0] ?? "").trim().toLowerCase();

/**
 * Supplies the driver for AdoNet appenders with this `connectionType`, which is how a configuration file names one.
 * Letter case, and anything after a comma (a .NET assembly name), are ignored.
 */
export function registerDatabaseDriver(connectionType: string, driver: DatabaseDriver): void {
  drivers.set(keyOf(connectionType), checkDriver(driver));
}

export function checkDriver(driver: DatabaseDriver): DatabaseDriver {
  if (typeof driver?.connect !== "function") throw new TypeError('A database driver needs a "connect" function.');
  return driver;
}

/** @throws Error that says how to supply it. */
export function findDriver(connectionType = ""): DatabaseDriver {
  const driver = drivers.get(keyOf(connectionType));
  if (driver) return driver;
  throw new Error(
    `There is no driver for the connectionType "${connectionType}". Give the option "driver", or call registerDatabaseDriver().`,
  );
}
