const UNIT_MS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 } as const;
const PART = /(\d{1,9}(?:\.\d{1,3})?)\s*(ms|s|m|h|d)\s*/gy;

/** Milliseconds for text such as "90s", "15m" or "1h30m"; `undefined` for anything else. */
export function parseDuration(text: string): number | undefined {
  const input = text.trim().toLowerCase();
  let total = 0;
  let read = 0;
  for (const [part, amount, unit] of input.matchAll(PART)) {
    total += Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS];
    read += part.length;
  }
  return read > 0 && read === input.length ? Math.round(total) : undefined;
}

/** The two largest units, such as "1h 30m". */
export function formatDuration(milliseconds: number): string {
  if (milliseconds > 0 && milliseconds < 1000) return `${Math.ceil(milliseconds)}ms`;
  const parts: string[] = [];
  let left = Math.max(0, Math.round(milliseconds / 1000) * 1000);
  for (const unit of ["d", "h", "m", "s"] as const) {
    const count = Math.floor(left / UNIT_MS[unit]);
    left -= count * UNIT_MS[unit];
    if (count > 0 || parts.length > 0) parts.push(count > 0 ? `${count}${unit}` : "");
  }
  return parts.slice(0, 2).join(" ").trim() || "0s";
}
