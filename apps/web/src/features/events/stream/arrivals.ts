import {
  type Capacity,
  compareRows,
  countFitting,
  type EventRow,
  type GapRow,
  type Position,
  type Row,
} from "./rows.ts";

let gapsMade = 0;

/** Live events that wait to be shown. Keeps the newest that fit, and counts the rest. */
export class Arrivals {
  /** Every event that has arrived since the last `take`, kept or not. */
  count = 0;
  #rows: EventRow[] = [];
  #overflow: (Position & { count: number; since: number }) | undefined;
  readonly #evicted = new Map<string, Position & { count: number }>();
  readonly #capacity: Capacity;

  constructor(capacity: Capacity) {
    this.#capacity = capacity;
  }

  /** Returns how many events had to go to make room. */
  add(rows: readonly EventRow[]): number {
    this.count += rows.length;
    const all = this.#rows.concat(rows).sort(compareRows);
    const dropped = all.splice(0, all.length - countFitting(all, this.#capacity, "newest"));
    this.#rows = all;
    const [first, last] = [dropped[0], dropped.at(-1)];
    if (first && last) {
      const before = this.#overflow;
      const { time, instance, seq } = before && compareRows(before, last) > 0 ? before : last;
      const since = Math.min(before?.since ?? first.time, first.time);
      this.#overflow = { time, instance, seq, since, count: (before?.count ?? 0) + dropped.length };
    }
    return dropped.length;
  }

  addEvicted(at: Position, count: number): void {
    const before = this.#evicted.get(at.instance);
    this.#evicted.set(at.instance, { ...(before ?? at), count: count + (before?.count ?? 0) });
  }

  /** Hands over what waits, with a gap row for whatever was left out. */
  take(): Row[] {
    const gaps: GapRow[] = [];
    if (this.#overflow) gaps.push({ kind: "gap", key: `gap ${++gapsMade}`, cause: "overflow", ...this.#overflow });
    for (const gap of this.#evicted.values()) {
      gaps.push({ kind: "gap", key: `gap ${++gapsMade}`, cause: "evicted", ...gap });
    }
    const rows = [...gaps, ...this.#rows];
    this.#rows = [];
    this.#overflow = undefined;
    this.#evicted.clear();
    this.count = 0;
    return rows;
  }
}
