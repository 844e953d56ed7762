/** Why the database fails, in a fixed sentence that any caller may be told. */
export interface Outage {
  readonly cause: string;
  /** Only changes are affected. */
  readonly readable: boolean;
  /** Some writes may still succeed, such as small ones. */
  readonly selective?: boolean;
}

export const NO_ANSWER: Outage = { cause: "It does not answer in time.", readable: false };

/** Matched against the codes of SQLite, PostgreSQL, Prisma and the system, and the messages of errors without one. */
const OUTAGES: [RegExp, Outage][] = [
  [/^(SQLITE_FULL|53100$)/, { cause: "Its disk is full.", readable: true, selective: true }],
  [/^SQLITE_READONLY_DBMOVED/, { cause: "Its file has been deleted or replaced. Restart the server.", readable: true }],
  [/^SQLITE_IOERR/, { cause: "Its disk is full or failing.", readable: true, selective: true }],
  [/^(SQLITE_READONLY|25006$)/, { cause: "It is read-only.", readable: true }],
  [/^SQLITE_(BUSY|LOCKED)/, { cause: "Another process holds its write lock.", readable: true }],
  [/^42501$/, { cause: "The server's role lacks a privilege.", readable: true, selective: true }],
  [/^SQLITE_(CANTOPEN|CORRUPT|NOTADB)/, { cause: "Its file is missing or damaged.", readable: false }],
  [/^(28...|P1000|P1010)$/, { cause: "It refuses the server's credentials.", readable: false }],
  [/^(53...|P2037|TooManyConnections)$/, { cause: "It has run out of connections or memory.", readable: false }],
  [
    /^(P1008|P2024|P2028|P2034|25P03|57014|55P03|ETIMEDOUT|SocketTimeout)$|^Query read timeout|^timeout exceeded when/,
    NO_ANSWER,
  ],
  [
    /^(P10\d\d|08...|57...|E(CONNREFUSED|CONNRESET|PIPE|NOTFOUND|AI_AGAIN|HOSTUNREACH|NETUNREACH)|DatabaseNotReachable|ConnectionClosed)$|^Connection terminated|not queryable$/,
    { cause: "It cannot be reached.", readable: false },
  ],
];

/** Prisma wraps the adapter's error, which wraps the driver's. */
function cluesIn(error: unknown): string[] {
  if (typeof error !== "object" || error === null) return [];
  const { code, originalCode, kind, message, originalMessage, cause, meta } = error as Record<string, unknown>;
  const own = [code, originalCode, kind, message, originalMessage].filter((clue) => typeof clue === "string");
  return [...own.map((clue) => clue.trim()), ...cluesIn(Object(meta).driverAdapterError ?? cause)];
}

/** `undefined` unless the fault is the database's, so that the same request may well work later. */
export function databaseOutage(error: unknown): Outage | undefined {
  const clues = cluesIn(error);
  return OUTAGES.find(([pattern]) => clues.some((clue) => pattern.test(clue)))?.[1];
}

export function describeOutage({ cause, readable }: Outage): string {
  return `${readable ? "The database cannot store changes." : "The database is unavailable."} ${cause}`;
}
