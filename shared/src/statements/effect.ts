import { formatBytes } from "../bytes.ts";
import type { Volume } from "../protocol/counts.ts";
import type { Keep } from "../protocol/overrides.ts";

const DAY_SECONDS = 86_400;

/** The search whose counts `describeEffect` is given. */
export const RECENTLY = "since:5m";

/** "41%", and never "0%" or "100%" for what is only close to that. */
export function formatShare(part: number, whole: number): string {
  const percent = whole > 0 ? (100 * part) / whole : 0;
  if (percent > 0 && percent < 1) return "<1%";
  return percent > 99 && percent < 99.999 ? ">99%" : `${Math.round(percent)}%`;
}

function describeVolume(bytesPerSecond: number, total: Volume): string {
  const share = formatShare(bytesPerSecond, total.writtenBytesPerSecond);
  const part = share.replace("<", "less than ").replace(">", "over ").replace(/^\d/, "about $&");
  return `${part} of this service's log volume, ${formatBytes(bytesPerSecond * DAY_SECONDS)} a day`;
}

/**
 * What an override would do to a service's log volume, as a sentence; `undefined` if there is nothing to go by.
 * @param instances A rate holds on each of them. They are taken to share the events evenly.
 */
export function describeEffect(keep: Keep, statement: Volume | undefined, total: Volume, instances: number) {
  if (keep === "all") {
    if (!statement?.perSecond) return undefined;
    const added = (statement.perSecond * statement.bytes) / statement.count - statement.writtenBytesPerSecond;
    return added < 0.01 ? undefined : `It adds about ${formatBytes(added * DAY_SECONDS)} a day.`;
  }
  if (!statement?.writtenBytesPerSecond) return "The appenders have had none of it lately.";
  const allowed = keep === "none" ? 0 : keep.perSecond * instances;
  const saved = statement.writtenBytesPerSecond - (allowed * statement.bytes) / statement.count;
  if (saved <= 0) return "On average it is below this rate, so only bursts are held back.";
  return `It holds back ${describeVolume(saved, total)}.`;
}
