import { z } from "zod";
import { appenderStatsSchema, bufferStatsSchema, loggerStatsSchema } from "../protocol/stats.ts";
import { appenderStateSchema, librarySchema, loggerStateSchema, noticeSchema } from "../protocol/tree.ts";
import { unansweredSchema } from "./events.ts";

/** The state that most instances have. */
export const loggerSchema = loggerStateSchema.extend({
  /** Present where instances disagree: each other state, and who has it. */
  differences: z.array(loggerStateSchema.extend({ instances: z.array(z.string()) })).optional(),
});
export type ApiLogger = z.infer<typeof loggerSchema>;

/** `GET $S/loggers[?instance=]`, merged over the connected instances. The root comes first. */
export const loggerListSchema = z.object({
  loggers: z.array(loggerSchema),
  libraries: z.array(librarySchema),
  /** `null` when no instance is connected. */
  threshold: z.string().nullable(),
  configuredThreshold: z.string().nullable(),
  /** Every connected instance is read-only. */
  readOnly: z.boolean(),
  omittedLoggers: z.number(),
  unanswered: unansweredSchema,
  /** Listed only because of an override: no instance has created them. */
  missingLoggers: z.array(z.string()),
  notices: z.array(noticeSchema.extend({ instances: z.array(z.string()) })),
  /** No instance has found a logging library in use, so the root that is listed is not the application's. */
  placeholder: z.boolean(),
});
export type LoggerList = z.infer<typeof loggerListSchema>;

export const appenderSchema = appenderStateSchema.extend({
  attachedTo: z.array(z.string().nullable()),
  /** The instances that have it in this state. One name is listed once for each state. */
  instances: z.array(z.string()),
});
export type ApiAppender = z.infer<typeof appenderSchema>;

/** `GET $S/appenders[?instance=]` */
export const appenderListSchema = z.object({ appenders: z.array(appenderSchema), unanswered: unansweredSchema });

const faultSchema = z.object({ time: z.iso.datetime(), message: z.string(), instance: z.string() });

/** `GET $S/stats[?instance=]`: rates and counts summed over the instances that answered. */
export const serviceStatsSchema = z.object({
  instances: z.number(),
  unanswered: unansweredSchema,
  loggers: z.array(loggerStatsSchema),
  appenders: z.array(appenderStatsSchema.extend({ lastError: faultSchema.optional() })),
  buffers: z.array(bufferStatsSchema.extend({ instance: z.string(), oldestTime: z.iso.datetime().nullable() })),
  heldBack: z
    .array(z.object({ id: z.string(), events: z.number() }))
    .optional()
    .describe("For each override that limits a statement: the events that it has kept from the appenders."),
  propertyKeys: z.array(z.string()),
  faults: z.array(faultSchema),
});
export type ServiceStats = z.infer<typeof serviceStatsSchema>;

export const loggerParamsSchema = z.object({ instance: z.string().max(200).optional().describe("Only this instance") });
