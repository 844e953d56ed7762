/** Prisma's codes for a database that cannot be reached, and for a transaction that could not start or end in time. */
const PRISMA_CODE = /^(P10\d\d|P2024|P2028|P2034|P2037)$/;
const SYSTEM_CODE = /^(ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)$/;
/** SQLSTATE classes: connection lost, out of resources, shutting down; and a standby that takes no writes. */
const POSTGRES_CODE = /^(08...|53...|57...|25006|25P03)$/;
const SQLITE_CODE = /^SQLITE_(BUSY|LOCKED|FULL|IOERR|CANTOPEN|READONLY)/;
const ADAPTER_KIND = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;
/** The pg driver gives these no code. */
const DRIVER_MESSAGE = /Connection terminated|Query read timeout|timeout exceeded when trying to connect|not queryable/;

interface Failure {
  code?: unknown;
  originalCode?: unknown;
  kind?: unknown;
  message?: unknown;
  cause?: Failure;
  meta?: { driverAdapterError?: Failure };
}

/** Whether the database is away or overloaded, so that the same request may well work later. */
export function isDatabaseOutage(error: unknown): boolean {
  if (typeof error !== "object" || error === null) return false;
  const { code, originalCode, kind, message, cause, meta } = error as Failure;
  const codes = [PRISMA_CODE, SYSTEM_CODE, POSTGRES_CODE, SQLITE_CODE];
  return (
    codes.some((pattern) => pattern.test(String(code)) || pattern.test(String(originalCode))) ||
    ADAPTER_KIND.test(String(kind)) ||
    DRIVER_MESSAGE.test(String(message)) ||
    isDatabaseOutage(meta?.driverAdapterError ?? cause)
  );
}
