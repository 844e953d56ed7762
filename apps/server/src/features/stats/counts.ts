import { ACTIVITY } from "@logtiller/shared/limits";
import type { Activity, LoggerActivity, Series } from "@logtiller/shared/protocol/activity";
import { groupBy, sumOf } from "../../lib/collections.ts";

const { bucketMs, buckets } = ACTIVITY;
const SERIES = ["events", "warnings", "errors"] as const;

export const bucketOf = (time: number) => Math.floor(time / bucketMs) * bucketMs;

/** When the first bucket began, given the last. */
export const windowStart = (lastBucket: number) => lastBucket - (buckets - 1) * bucketMs;

export function emptySeries(): Series {
  const zeros = () => new Array<number>(buckets).fill(0);
  return { events: zeros(), warnings: zeros(), errors: zeros() };
}

/** Adds counts to `sum`, bucket by bucket. Those too old for it are left out, and those too new go into its last. */
export function addSeries(sum: Activity, more: Activity): void {
  const shift = Math.round((more.time - sum.time) / bucketMs);
  for (const name of SERIES) {
    const [to, from] = [sum[name], more[name]];
    for (let index = Math.max(0, -shift); index < buckets; index++) {
      const place = Math.min(index + shift, buckets - 1);
      to[place] = (to[place] ?? 0) + (from[index] ?? 0);
    }
  }
}

/** One entry for each logger, most errors first. */
export function sumLoggers(loggers: readonly LoggerActivity[]): LoggerActivity[] {
  return [...groupBy(loggers, ({ name }) => name)]
    .map(([name, alike]) => ({
      name,
      warnings: sumOf(alike, ({ warnings }) => warnings),
      errors: sumOf(alike, ({ errors }) => errors),
    }))
    .sort((a, b) => b.errors - a.errors || b.warnings - a.warnings);
}
