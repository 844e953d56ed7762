import { z } from "zod";
import { LIMITS } from "../limits.ts";
import { appenderNameSchema, levelNameSchema, loggerNameSchema } from "./common.ts";

const amount = z.number().nonnegative();

/** Rates are events a second over the last few seconds, for this very logger, without its descendants. */
export const loggerStatsSchema = z.object({
  name: loggerNameSchema,
  rate: amount,
  /** The rate of disabled calls, by level name. */
  suppressed: z.record(levelNameSchema, amount).optional(),
  /** Code asked whether a disabled level was enabled, so `suppressed` is a lower bound. */
  guarded: z.boolean().optional(),
});
export type LoggerStats = z.infer<typeof loggerStatsSchema>;

export const faultSchema = z.object({ time: z.number().min(0).max(8.64e15), message: z.string() });

export const appenderStatsSchema = z.object({
  name: appenderNameSchema,
  rate: amount,
  dropped: amount,
  lastError: faultSchema.optional(),
});
export type AppenderStats = z.infer<typeof appenderStatsSchema>;

export const bufferStatsSchema = z.object({
  /** A Memory appender's name, or `null` for the agent's own buffer. */
  name: appenderNameSchema.nullable(),
  events: amount,
  bytes: amount.optional(),
  maxEvents: amount.optional(),
  maxBytes: amount.optional(),
  oldestTime: z.number().min(0).max(8.64e15).nullable(),
});
export type BufferStats = z.infer<typeof bufferStatsSchema>;

export const statsSchema = z.object({
  /** Idle loggers are left out. */
  loggers: z.array(loggerStatsSchema).max(LIMITS.treeLoggers),
  appenders: z.array(appenderStatsSchema).max(1000),
  buffers: z.array(bufferStatsSchema).max(1001),
  /** Keys seen on recent events, nested ones as dotted paths, for completion. */
  propertyKeys: z.array(z.string()).max(500),
  /** For each override that limits a statement: the events that it has kept from the appenders so far. */
  heldBack: z
    .array(z.object({ id: z.string().max(100), events: amount }))
    .max(LIMITS.overridesPerService)
    .optional(),
  /** Recent faults of the library that belong to no appender, such as a broken configuration file. */
  faults: z.array(faultSchema).max(50).optional(),
});
export type Stats = z.infer<typeof statsSchema>;
