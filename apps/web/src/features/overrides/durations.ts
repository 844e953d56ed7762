import { formatDuration, parseDuration } from "@logtiller/shared/duration";
import { DEFAULT_TTL_MS } from "@logtiller/shared/limits";

export const NEVER = "never";

const PRESETS = [
  { value: "1m", label: "1 minute" },
  { value: "5m", label: "5 minutes" },
  { value: "15m", label: "15 minutes" },
  { value: "1h", label: "1 hour" },
  { value: "4h", label: "4 hours" },
  { value: "1d", label: "1 day" },
];

const exactly = (milliseconds: number) =>
  PRESETS.find(({ value }) => parseDuration(value) === milliseconds) ?? {
    value: `${milliseconds / 1000}s`,
    label: formatDuration(milliseconds),
  };

/** The durations on offer where an override may last at most `maxTtlMs`, which is then the last of them. */
export function durationChoices(maxTtlMs: number | null): { value: string; label: string }[] {
  if (maxTtlMs === null) return [...PRESETS, { value: NEVER, label: "Until reset" }];
  return [...PRESETS.filter(({ value }) => (parseDuration(value) ?? 0) < maxTtlMs), exactly(maxTtlMs)];
}

export const defaultDuration = (maxTtlMs: number | null) =>
  exactly(Math.min(DEFAULT_TTL_MS, maxTtlMs ?? DEFAULT_TTL_MS)).value;

export function durationProblem(ttl: string, maxTtlMs: number | null): string | undefined {
  const milliseconds = ttl.trim().toLowerCase() === NEVER ? Infinity : parseDuration(ttl);
  if (!milliseconds) return "Write a duration such as 90s, 20m or 2h.";
  if (maxTtlMs === null || milliseconds <= maxTtlMs) return undefined;
  return `This environment allows at most ${formatDuration(maxTtlMs)}.`;
}
