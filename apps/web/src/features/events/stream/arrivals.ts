import { type Capacity, compareRows, countFitting, type EventRow, type GapRow, type Row } from "./rows.ts";

let gapsMade = 0;

/** Live events that wait to be shown. Keeps the newest that fit, and counts the rest. */
export class Arrivals {
  /** Every event that has arrived since the last `take`, kept or not. */
  count = 0;
  #rows: EventRow[] = [];
  #overflow: { count: number; since: number; time: number } | undefined;
  readonly #evicted = new Map<string, { count: number; time: number }>();

  constructor(private readonly capacity: Capacity) {}

  /** Returns how many events had to go to make room. */
  add(rows: readonly EventRow[]): number {
    this.count += rows.length;
    const all = this.#rows.concat(rows).sort(compareRows);
    const dropped = all.splice(0, all.length - countFitting(all, this.capacity, "newest"));
    this.#rows = all;
    const [first, last] = [dropped[0], dropped.at(-1)];
    if (first && last) {
      const before = this.#overflow ?? { count: 0, since: first.time, time: last.time };
      this.#overflow = {
        count: before.count + dropped.length,
        since: Math.min(before.since, first.time),
        time: Math.max(before.time, last.time),
      };
    }
    return dropped.length;
  }

  addEvicted(instance: string, count: number, time: number): void {
    const before = this.#evicted.get(instance);
    this.#evicted.set(instance, { count: count + (before?.count ?? 0), time: before?.time ?? time });
  }

  /** Hands over what waits, with a gap row for whatever was left out. */
  take(): Row[] {
    const gaps: GapRow[] = [];
    if (this.#overflow) gaps.push({ kind: "gap", key: `gap ${++gapsMade}`, cause: "overflow", ...this.#overflow });
    for (const [instance, gap] of this.#evicted) {
      gaps.push({ kind: "gap", key: `gap ${++gapsMade}`, cause: "evicted", instance, ...gap });
    }
    const rows = [...gaps, ...this.#rows];
    this.#rows = [];
    this.#overflow = undefined;
    this.#evicted.clear();
    this.count = 0;
    return rows;
  }
}
