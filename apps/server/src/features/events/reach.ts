import type { SearchResult } from "@logtiller/shared/api/events";
import type { SearchAnswer } from "@logtiller/shared/protocol/agent";
import { isoTime } from "./page.ts";

/**
 * What one instance's buffer holds. One travels between servers for each of thousands of instances, so it has no field
 * names, and each time is the milliseconds since the one before it, beginning with the search's `now`.
 */
export type Reach = [lastSeq: number, oldestTime: number | null, completeSince: number | null];

export function reachOf({ lastSeq, oldestTime, completeSince }: SearchAnswer, now: number): Reach {
  const oldest = oldestTime === null ? null : Math.trunc(oldestTime);
  return [
    lastSeq,
    oldest === null ? null : oldest - now,
    completeSince === null ? null : Math.trunc(completeSince) - (oldest ?? now),
  ];
}

export function describeReach(
  id: string,
  service: string,
  [lastSeq, oldest, complete]: Reach,
  now: number,
): SearchResult["instances"][number] {
  return {
    id,
    service,
    lastSeq,
    oldestTime: oldest === null ? null : isoTime(now + oldest),
    completeSince: complete === null ? null : isoTime(now + (oldest ?? 0) + complete),
  };
}
