export type Zone = "local" | "utc";

const pad = (value: number, length = 2) => String(value).padStart(length, "0");

/** Minutes east of UTC at that moment, which daylight saving changes. */
function offsetAt(time: number, zone: Zone): number {
  return zone === "utc" ? 0 : -Math.round(new Date(time).getTimezoneOffset());
}

function formatOffset(minutes: number): string {
  return `${minutes < 0 ? "-" : "+"}${pad(Math.floor(Math.abs(minutes) / 60))}:${pad(Math.abs(minutes) % 60)}`;
}

/** ISO 8601 with an offset: `2026-03-01T14:05:09.120+01:00`, or `…Z` in UTC. */
export function formatTimestamp(time: number, zone: Zone): string {
  const offset = offsetAt(time, zone);
  const shifted = new Date(time + offset * 60_000).toISOString();
  return zone === "utc" ? shifted : shifted.replace("Z", formatOffset(offset));
}

/** `14:05:09.120` */
export function formatClock(time: number, zone: Zone): string {
  const stamp = formatTimestamp(time, zone);
  return stamp.slice(stamp.indexOf("T") + 1).slice(0, 12);
}

/** `2026-03-01` */
export function formatDay(time: number, zone: Zone): string {
  const stamp = formatTimestamp(time, zone);
  return stamp.slice(0, stamp.indexOf("T"));
}

/** `14:05:09`, after its date unless that is today's. */
export function formatMoment(time: number, zone: Zone, now = Date.now()): string {
  const day = formatDay(time, zone);
  const clock = formatClock(time, zone).slice(0, 8);
  return day === formatDay(now, zone) ? clock : `${day} ${clock}`;
}

/** `UTC`, or the like of `Europe/Berlin (UTC+01:00)`. */
export function zoneName(zone: Zone, now = Date.now()): string {
  if (zone === "utc") return "UTC";
  const name = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return name === "UTC" ? "Local (UTC)" : `${name} (UTC${formatOffset(offsetAt(now, zone))})`;
}
