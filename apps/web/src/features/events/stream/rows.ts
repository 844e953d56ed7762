import type { ApiEvent } from "@logtiller/shared/api/events";

/** Where a row belongs in the list. */
export interface Position {
  readonly time: number;
  readonly instance: string;
  readonly seq: number;
}

export interface EventRow extends Position {
  readonly kind: "event";
  readonly key: string;
  /** Roughly the characters that the event holds. */
  readonly size: number;
  readonly event: ApiEvent;
}

/** They left the instance's buffer before they were read. Some might not have matched. */
type Evicted = { readonly cause: "evicted"; readonly count: number };
/** They reached the page, which had no room for them. A search from `since` to the row's time may still find them. */
type Overflow = { readonly cause: "overflow"; readonly count: number; readonly since: number };
/** Before this row, a full buffer has kept only warnings and errors. */
type Thinned = { readonly cause: "thinned" };

/** Events that the list lacks, at the place where they belong. */
export type GapRow = Position & { readonly kind: "gap"; readonly key: string } & (Evicted | Overflow | Thinned);

export type Row = EventRow | GapRow;

export interface Capacity {
  readonly rows: number;
  readonly size: number;
}

export function eventKey(event: Pick<ApiEvent, "instance" | "seq">): string {
  return `${event.seq}@${event.instance}`;
}

export function toRow(event: ApiEvent): EventRow {
  const { instance, seq } = event;
  const size = event.message.length + sizeOf(event.properties) + sizeOf(event.error);
  return { kind: "event", key: eventKey(event), time: Date.parse(event.time), instance, seq, size, event };
}

function sizeOf(value: unknown): number {
  if (typeof value === "string") return value.length + 8;
  if (typeof value !== "object" || value === null) return 8;
  let size = 8;
  for (const key in value) size += key.length + sizeOf((value as Record<string, unknown>)[key]);
  return size;
}

/** Oldest first. Within a millisecond, each instance's events stay in the order they were logged. */
export function compareRows(a: Position, b: Position): number {
  if (a.time !== b.time) return a.time - b.time;
  if (a.instance !== b.instance) return a.instance < b.instance ? -1 : 1;
  return a.seq - b.seq;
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
