import type { ApiEvent } from "@logtiller/shared/api/events";

export interface EventRow {
  readonly kind: "event";
  readonly key: string;
  readonly time: number;
  /** Roughly the characters that the event holds. */
  readonly size: number;
  readonly event: ApiEvent;
}

/** Events that the list leaves out, at the place where they belong. */
export type GapRow = { readonly kind: "gap"; readonly key: string; readonly time: number; readonly count: number } & (
  | /** They left the instance's buffer before they were read. Some might not have matched. */
  { readonly cause: "evicted"; readonly instance: string }
  /** They reached the page, which had no room for them. A search from `since` to `time` may still find them. */
  | { readonly cause: "overflow"; readonly since: number }
);

export type Row = EventRow | GapRow;

export interface Capacity {
  readonly rows: number;
  readonly size: number;
}

export function eventKey(event: Pick<ApiEvent, "instance" | "seq">): string {
  return `${event.seq}@${event.instance}`;
}

export function toRow(event: ApiEvent): EventRow {
  const size = event.message.length + sizeOf(event.properties) + sizeOf(event.error);
  return { kind: "event", key: eventKey(event), time: Date.parse(event.time), size, event };
}

function sizeOf(value: unknown): number {
  if (typeof value === "string") return value.length + 8;
  if (typeof value !== "object" || value === null) return 8;
  let size = 8;
  for (const key in value) size += key.length + sizeOf((value as Record<string, unknown>)[key]);
  return size;
}

/** Oldest first. Within a millisecond: gaps, then each instance's events in the order they were logged. */
export function compareRows(a: Row, b: Row): number {
  if (a.time !== b.time) return a.time - b.time;
  if (a.kind === "gap" || b.kind === "gap") return Number(b.kind === "gap") - Number(a.kind === "gap");
  if (a.event.instance !== b.event.instance) return a.event.instance < b.event.instance ? -1 : 1;
  return a.event.seq - b.event.seq;
}

/** How many rows fit, counted from one end. */
export function countFitting(rows: readonly Row[], capacity: Capacity, end: "oldest" | "newest"): number {
  const most = Math.min(rows.length, capacity.rows);
  let size = 0;
  for (let count = 0; count < most; count++) {
    const row = rows[end === "oldest" ? count : rows.length - 1 - count];
    if (row?.kind === "event") size += row.size;
    if (size > capacity.size) return Math.max(count, 1);
  }
  return most;
}

export function eventsOf(rows: readonly Row[]): ApiEvent[] {
  return rows.flatMap((row) => (row.kind === "event" ? [row.event] : []));
}
