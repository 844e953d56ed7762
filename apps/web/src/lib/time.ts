import { formatDuration } from "@logtiller/shared/duration";

const HOUR_S = 3600;

/** "14:59" under an hour, then "3h 20m". */
export function formatCountdown(milliseconds: number): string {
  const seconds = Math.max(0, Math.ceil(milliseconds / 1000));
  if (seconds >= HOUR_S) return formatDuration(seconds * 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

export function formatAgo(milliseconds: number): string {
  return milliseconds < 60_000 ? "just now" : `${formatDuration(milliseconds).split(" ")[0]} ago`;
}

const local = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "medium" });

export const localZone = local.resolvedOptions().timeZone;

export const formatLocalTime = (time: string) => local.format(new Date(time));
