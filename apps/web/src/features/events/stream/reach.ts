import type { SearchResult } from "@logtiller/shared/api/events";

/** Before this time, one of the buffers has kept only warnings and errors. 0 when none has. */
export function thinnedUntil(instances: SearchResult["instances"]): number {
  const times = instances.map(({ oldestTime, completeSince }) =>
    oldestTime && completeSince && completeSince > oldestTime ? Date.parse(completeSince) : 0,
  );
  return Math.max(0, ...times);
}
