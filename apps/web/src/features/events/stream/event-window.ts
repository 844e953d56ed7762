import type { ApiEvent } from "@logtiller/shared/api/events";
import type { ViewerBatch } from "@logtiller/shared/protocol/console";
import { Arrivals } from "./arrivals.ts";
import { type Capacity, compareRows, countFitting, type Row, toRow } from "./rows.ts";

export const WINDOW: Capacity = { rows: 5_000, size: 16_000_000 };
export const WAITING: Capacity = { rows: 2_000, size: 6_000_000 };

const THINNED = "thinned";

/** A bounded stretch of events in time order, which grows by pages at its old end and by a tail at its new end. */
export class EventWindow {
  /** Replaced, never changed, so that it can be handed to React. */
  rows: readonly Row[] = [];
  /** Events before the first row may exist. */
  hasOlder = false;
  /** The newest rows were dropped to make room for older ones, so live events no longer follow the last row. */
  hasNewer = false;
  /** Live events that never became a row. */
  skipped = 0;
  readonly #positions = new Map<string, number>();
  readonly #arrivals: Arrivals;
  readonly #capacity: typeof WINDOW;

  constructor(capacity = WINDOW, waiting = WAITING) {
    this.#capacity = capacity;

    this.#arrivals = new Arrivals(waiting);
  }

  /** Live events since the last `showArrivals`. */
  get unseen(): number {
    return this.#arrivals.count;
  }

  /** The position from which a tail neither misses nor repeats an event. */
  get positions(): Record<string, number> {
    return Object.fromEntries(this.#positions);
  }

  /** Takes the newest page, and the `seq` that each instance had reached when it was searched. */
  begin(events: readonly ApiEvent[], instances: readonly { id: string; lastSeq: number }[], hasOlder: boolean): void {
    for (const { id, lastSeq } of instances) this.#positions.set(id, lastSeq);
    this.addOlder(events, hasOlder);
  }

  /** Returns how many of the events were new. */
  addOlder(events: readonly ApiEvent[], hasOlder: boolean): number {
    const all = this.#joinedWith(events.map(toRow));
    const added = all.length - this.rows.length;
    this.rows = all.slice(0, countFitting(all, this.#capacity, "oldest"));
    this.hasNewer ||= this.rows.length < all.length;
    this.hasOlder = hasOlder;
    return added;
  }

  /** Marks where the rows reach back past `time`, before which some buffer has kept only warnings and errors. */
  markThinning(time: number): void {
    if ((this.rows[0]?.time ?? time) >= time || this.rows.some(({ key }) => key === THINNED)) return;
    this.rows = this.#joinedWith([{ kind: "gap", cause: "thinned", key: THINNED, time, instance: "", seq: 0 }]);
  }

  /** Sets a batch aside; the rows stay as they are until `showArrivals`. */
  receive(batch: ViewerBatch): void {
    const position = this.#positions.get(batch.instance) ?? 0;
    if (batch.throughSeq <= position) return;
    this.#positions.set(batch.instance, batch.throughSeq);
    const fresh = batch.events.filter((event) => event.seq > position).map(toRow);
    if (batch.skipped > 0) {
      const time = fresh[0]?.time ?? (this.rows.at(-1)?.time ?? 0) + 1;
      this.#arrivals.addEvicted({ time, instance: batch.instance, seq: position + 1 / 2 }, batch.skipped);
    }
    this.skipped += batch.skipped + this.#arrivals.add(fresh);
  }

  /** Returns whether it left events to paging, which an earlier page's cursor would miss. */
  showArrivals(): boolean {
    // An instance that joins late replays its past, and one's clock may be behind. What lies before the first row is left to paging.
    const start = this.hasOlder ? (this.rows[0]?.time ?? 0) : 0;
    const waiting = this.#arrivals.take();
    const arrived = waiting.filter((row) => row.time >= start);
    if (arrived.length === 0) return waiting.length > 0;
    const all = this.#joinedWith(arrived);
    this.rows = all.slice(-countFitting(all, this.#capacity, "newest"));
    const trimmed = this.rows.length < all.length;
    this.hasOlder ||= trimmed;
    return trimmed || arrived.length < waiting.length;
  }

  #joinedWith(rows: readonly Row[]): Row[] {
    // Sorting two ordered runs is a linear merge, and puts an event that came both ways next to itself.
    const all = this.rows.concat(rows).sort(compareRows);
    return all.filter((row, index) => row.key !== all[index - 1]?.key);
  }
}
