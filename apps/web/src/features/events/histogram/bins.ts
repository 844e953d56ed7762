import type { SearchResult } from "@logtiller/shared/api/events";
import { findLevel, INFO } from "@logtiller/shared/levels";

const MOST_BINS = 90;
const SECOND = 1000;
const STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 10_800, 21_600, 43_200].map(
  (seconds) => seconds * SECOND,
);
const DAY = 86_400 * SECOND;

export interface LevelCount {
  level: string;
  value: number;
  count: number;
}

export interface Bin {
  time: number;
  total: number;
  /** Most severe first. */
  levels: LevelCount[];
}

export interface Histogram {
  step: number;
  bins: Bin[];
  /** Over all bins. */
  levels: LevelCount[];
  total: number;
}

/** A round width of bin for a stretch of time. */
export function stepFor(span: number): number {
  return STEPS.find((step) => span / step <= MOST_BINS) ?? Math.ceil(span / MOST_BINS / DAY) * DAY;
}

function tally(buckets: readonly Record<string, number>[]): { levels: LevelCount[]; total: number } {
  const sums = new Map<string, number>();
  for (const [level, count] of buckets.flatMap((counts) => Object.entries(counts))) {
    sums.set(level, count + (sums.get(level) ?? 0));
  }
  const levels = [...sums].map(([level, count]) => ({ level, count, value: (findLevel(level) ?? INFO).value }));
  return { levels: levels.sort((a, b) => b.value - a.value), total: levels.reduce((sum, { count }) => sum + count, 0) };
}

/** Evenly spaced bins from `start` to `end`, widened where a bucket lies outside, as with a clock that is off. */
export function toHistogram(
  buckets: NonNullable<SearchResult["histogram"]>,
  bucketMs: number,
  start: number,
  end: number,
): Histogram {
  const times = buckets.map((bucket) => Date.parse(bucket.time));
  const [earliest, latest] = [Math.min(start, ...times), Math.max(start, end - 1, ...times)];
  const step = bucketMs * Math.max(1, Math.ceil((latest - earliest) / bucketMs / (2 * MOST_BINS)));
  const first = Math.floor(earliest / step);
  const groups = Array.from({ length: Math.floor(latest / step) - first + 1 }, (): Record<string, number>[] => []);
  for (const { time, counts } of buckets) groups[Math.floor(Date.parse(time) / step) - first]?.push(counts);
  const bins = groups.map((group, index) => ({ time: (first + index) * step, ...tally(group) }));
  return { step, bins, ...tally(groups.flat()) };
}
