import type { SearchResult } from "@logtiller/shared/api/events";
import { isoTime } from "./page.ts";

const MAX_BUCKETS = 2000;

/** Counts by bucket and level name, summed over instances. */
export class Histogram {
  readonly #buckets = new Map<number, Map<string, number>>();

  add(time: number, level: string, count: number): void {
    const counts = this.#buckets.get(time) ?? new Map<string, number>();
    this.#buckets.set(time, counts.set(level, (counts.get(level) ?? 0) + count));
  }

  addBucket(time: number, counts: Record<string, number>): void {
    for (const [level, count] of Object.entries(counts)) this.add(time, level, count);
  }

  /** Oldest first. Past the limit, the oldest buckets are left out. */
  finish(): NonNullable<SearchResult["histogram"]> {
    return [...this.#buckets]
      .sort(([a], [b]) => a - b)
      .slice(-MAX_BUCKETS)
      .map(([time, counts]) => ({ time: isoTime(time), counts: Object.fromEntries(counts) }));
  }
}
