import { WARN } from "@logtiller/shared/levels";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import { Ring } from "./ring.ts";

/** Numbered events that are read by cursor, so that a reader can pause while they roll. */
export interface EventLog {
  readonly lastSeq: number;
  /** A higher `seq` never has an earlier time. */
  readonly chronological: boolean;
  /** The oldest event with a higher `seq`. */
  next(seq: number): WireEvent | undefined;
  /** The newest event with a lower `seq`. */
  previous(seq: number): WireEvent | undefined;
  /** Whether readers may see this event. */
  shows?(event: WireEvent): boolean;
  /** The heap size of the event that was read last. */
  readonly bytesRead: number;
  span(): { oldestTime: number | null; completeSince: number | null };
}

/** The part of each limit that warnings and errors may hold on to after their turn to leave has come. */
const RESERVED_SHARE = 0.25;

/** The agent's own buffer: an unbroken run of the newest events, preceded by the warnings and errors that it outran. */
export class EventBuffer implements EventLog {
  readonly chronological = true;
  lastSeq = 0;
  bytesRead = 0;
  private readonly recent = new Ring<WireEvent>();
  private readonly reserve = new Ring<WireEvent>();
  private lastTime = 0;
  private lastDropped = 0;

  constructor(
    readonly maxEvents: number,
    readonly maxBytes: number,
  ) {}

  get size(): number {
    return this.recent.size + this.reserve.size;
  }

  get bytes(): number {
    return this.recent.bytes + this.reserve.bytes;
  }

  /** Takes the event over and numbers it. After the wall clock steps back, times stand still until it has caught up. */
  add(event: WireEvent, bytes: number): void {
    event.seq = ++this.lastSeq;
    // An event from another machine may be ahead of our clock, and must not take later ones with it.
    if (event.time > this.lastTime) event.time = Math.min(event.time, Date.now());
    if (event.time >= this.lastTime) this.lastTime = event.time;
    else event.time = this.lastTime;
    // Marked now, because by the time it leaves, reading the event would miss the processor's cache.
    this.recent.push(event, bytes, event.levelValue >= WARN.value);
    while (this.size > this.maxEvents || this.bytes > this.maxBytes) this.makeRoom();
  }

  next(seq: number): WireEvent | undefined {
    const index = seq - (this.lastSeq - this.recent.size);
    if (index >= 0) return this.read(this.recent, index);
    return this.read(this.reserve, this.reserve.countThrough(seq)) ?? this.read(this.recent, 0);
  }

  previous(seq: number): WireEvent | undefined {
    const index = Math.min(seq - 1, this.lastSeq) - (this.lastSeq - this.recent.size) - 1;
    if (index >= 0) return this.read(this.recent, index);
    return this.read(this.reserve, this.reserve.countThrough(seq - 1) - 1);
  }

  span() {
    return { oldestTime: this.next(0)?.time ?? null, completeSince: this.next(this.lastDropped)?.time ?? null };
  }

  private read(ring: Ring<WireEvent>, index: number): WireEvent | undefined {
    this.bytesRead = ring.bytesAt(index);
    return ring.at(index);
  }

  private makeRoom(): void {
    const { recent, reserve } = this;
    const overShare = reserve.size > this.maxEvents * RESERVED_SHARE || reserve.bytes > this.maxBytes * RESERVED_SHARE;
    if (overShare || (recent.size <= 1 && reserve.size > 0)) {
      this.lastDropped = Math.max(this.lastDropped, reserve.shift().seq);
      return;
    }
    const bytes = recent.bytesAt(0);
    const precious = recent.isMarked(0);
    const event = recent.shift();
    if (precious) reserve.push(event, bytes);
    else this.lastDropped = this.lastSeq - recent.size;
  }
}
