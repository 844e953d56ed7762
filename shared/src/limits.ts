/** Limits that agents, the server and the console agree on. */
export const LIMITS = {
  /** Loggers in one instance's reported tree; the rest are counted as omitted. */
  treeLoggers: 20_000,
  loggerNameLength: 512,
  /** One event on the wire, as JSON; a larger one is visibly truncated. */
  eventBytes: 64 * 1024,
  /** The events of one tail batch or one instance's search answer. */
  batchBytes: 1024 * 1024,
  batchEvents: 1_000,
  /** Any one socket message. */
  messageBytes: 8 * 1024 * 1024,
  queryLength: 2_000,
  searchResults: 1_000,
  tailsPerAgent: 32,
  searchesPerAgent: 8,
  captureEvents: 10_000,
  captureBytes: 6 * 1024 * 1024,
  overridesPerService: 500,
} as const;

/** The recent past in which agents count events: 15 minutes. An agent tells at most `loggers` loggers apart. */
export const ACTIVITY = { bucketMs: 30_000, buckets: 30, loggers: 1_000 } as const;

/** For a level override that names none: far above what an investigation needs, and low enough to stop a runaway loop. */
export const DEFAULT_BUDGET = { events: 50_000_000, perSecond: 100_000 } as const;

/** How long an override lasts unless it says otherwise. */
export const DEFAULT_TTL_MS = 15 * 60_000;

export const MIN_PASSWORD_LENGTH = 10;
