import { z } from "zod";
import { formatDuration } from "../duration.ts";
import { ACTIVITY } from "../limits.ts";
import { loggerActivitySchema, seriesSchema } from "../protocol/activity.ts";
import { noticeSchema } from "../protocol/tree.ts";

/** Most urgent first. Only `ok` says that a service is well. */
export const SERVICE_STATUSES = ["errors", "warnings", "unknown", "ok", "quiet", "offline"] as const;

export const serviceHealthSchema = seriesSchema.extend({
  environment: z.string(),
  name: z.string(),
  status: z
    .enum(SERVICE_STATUSES)
    .describe(
      "`errors`: an error or a crash. `unknown`: none was seen, but the counts are incomplete, and `notices` says why. " +
        "`quiet`: no events at all. `offline`: no instance is connected.",
    ),
  instances: z.number().describe("How many are connected. Those that have gone took their counts with them."),
  since: z.iso.datetime().describe("The overview's `start`, or when the oldest instance started if that is later."),
  complete: z.boolean().describe("False when the counts are only lower bounds."),
  crashes: z.number().describe("Instances that have crashed since `start`, and left a capture."),
  activeOverrides: z.number(),
  notices: z.array(noticeSchema).describe("What limits the counts or the instances."),
});
export type ServiceHealth = z.infer<typeof serviceHealthSchema>;

export const total = (counts: readonly number[]) => counts.reduce((sum, count) => sum + count, 0);

/** A service's status in a few words. `now` is the overview's `time`. */
export function describeHealth({ status, since, errors, warnings }: ServiceHealth, now: string): string {
  const roughly = (milliseconds: number) =>
    formatDuration(Math.max(1000, milliseconds - (milliseconds % 1000))).split(" ")[0];
  const latest = (noun: string, counts: readonly number[]) => {
    const idleBuckets = [...counts].reverse().findIndex((count) => count > 0);
    if (idleBuckets < 0) return "Crashed";
    return idleBuckets < 3 ? `${noun} just now` : `${noun} ${roughly((idleBuckets - 1) * ACTIVITY.bucketMs)} ago`;
  };
  // A service that has only just started has not shown much yet.
  const watchedMs = Date.parse(now) - Date.parse(since);
  const young =
    watchedMs < (ACTIVITY.buckets - 1) * ACTIVITY.bucketMs ? ` since it started ${roughly(watchedMs)} ago` : "";
  return {
    errors: () => latest("Errors", errors),
    warnings: () => latest("Warnings", warnings),
    unknown: () => "Unknown",
    ok: () => `No errors${young}`,
    quiet: () => `No events${young}`,
    offline: () => "Offline",
  }[status]();
}

export const overviewParamsSchema = z.object({ environment: z.string().max(100).optional() });

/** `GET /overview`: the services that the caller may see, troubled ones first. */
export const overviewSchema = z.object({
  time: z.iso.datetime().describe("When it was made."),
  start: z.iso.datetime().describe("When the first bucket began."),
  bucketMs: z.number(),
  services: z.array(serviceHealthSchema),
});
export type Overview = z.infer<typeof overviewSchema>;

/** `GET $S/activity[?instance=]`: each logger's recent warnings and errors, summed over the instances. */
export const serviceActivitySchema = z.object({
  start: z.iso.datetime().describe("The counts are of the events since then."),
  loggers: z.array(loggerActivitySchema).describe("Most errors first. A count does not include descendants."),
  notices: z.array(noticeSchema).describe("Why the counts are only lower bounds. Empty when they are complete."),
});
export type ServiceActivity = z.infer<typeof serviceActivitySchema>;
