import { z } from "zod";
import { ACTIVITY } from "../limits.ts";
import { loggerNameSchema } from "./common.ts";

const count = z.number().int().nonnegative();
const series = z.array(count).length(ACTIVITY.buckets);

/** What one logger has logged over all the buckets, without its descendants. */
export const loggerActivitySchema = z.object({ name: loggerNameSchema, warnings: count, errors: count });
export type LoggerActivity = z.infer<typeof loggerActivitySchema>;

/** A count for each bucket, oldest first. The last bucket is still filling. */
export const seriesSchema = z.object({
  events: series.describe("Of every level."),
  warnings: series.describe("WARN and above, but below ERROR."),
  errors: series.describe("ERROR and above."),
});
export type Series = z.infer<typeof seriesSchema>;

/** How many events have entered an agent's buffer lately, whether or not they are still there. */
export const activitySchema = seriesSchema.extend({
  /** When the last bucket began on the agent's clock: a multiple of the buckets' width. */
  time: z.number().min(0).max(8.64e15),
  /** Only when asked for, and only those with a warning or an error. */
  loggers: z.array(loggerActivitySchema).max(ACTIVITY.loggers).optional(),
});
export type Activity = z.infer<typeof activitySchema>;
