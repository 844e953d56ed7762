import { LIMITS } from "@logtiller/shared/limits";
import type { TailBatch } from "@logtiller/shared/protocol/agent";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import { TAIL_WINDOW } from "@logtiller/shared/protocol/version";
import type { Matcher, Steps } from "@logtiller/shared/query/stepwise";
import type { EventBuffer } from "./buffer.ts";
import { wireBytesAtMost } from "./sanitizer.ts";
import { Slice } from "./slices.ts";

/** How long events gather before a batch leaves, unless this many come sooner. */
const GATHER_MS = 20;
const GATHER_EVENTS = 500;
/** A tail without matches says how far it has read this often, so that resuming it finds no false gap. */
const PROGRESS_MS = 1000;

export type SendBatch = (batch: TailBatch, acknowledged: () => void) => void;

interface Tail {
  readonly id: string;
  readonly matcher: Matcher;
  cursor: number;
  /** The event after the cursor, if the slice ended while it was being matched. */
  undecided?: { readonly event: WireEvent; readonly bytes: number; readonly steps: Steps };
  sentThrough: number;
  unacknowledged: number;
  lastSent: number;
}

/** One connection's tails. Each is only a cursor into the buffer, so a slow reader costs no memory. */
export class Tails {
  readonly #tails = new Map<string, Tail>();
  #timer: NodeJS.Timeout | undefined;
  #immediate: NodeJS.Immediate | undefined;
  #gathered = 0;
  readonly #buffer: EventBuffer;
  readonly #send: SendBatch;

  constructor(buffer: EventBuffer, send: SendBatch) {
    this.#buffer = buffer;
    this.#send = send;
  }

  /** @throws Error past the limit of tails. */
  start(id: string, matcher: Matcher, afterSeq: number): void {
    if (!this.#tails.has(id) && this.#tails.size >= LIMITS.tailsPerAgent) {
      throw new Error(`This instance already serves ${LIMITS.tailsPerAgent} tails. Close one, then try again.`);
    }
    this.#tails.set(id, {
      id,
      matcher,
      cursor: afterSeq,
      sentThrough: afterSeq,
      unacknowledged: 0,
      lastSent: performance.now(),
    });
    this.#pumpSoon();
  }

  stop(id: string): void {
    this.#tails.delete(id);
  }

  close(): void {
    this.#tails.clear();
    this.#unschedule();
  }

  /** Called for every event, so it only schedules. */
  eventAdded(): void {
    if (this.#tails.size === 0) return;
    if (++this.#gathered === Math.min(GATHER_EVENTS, this.#buffer.maxEvents >> 2)) this.#pumpSoon();
    else this.#pumpLater();
  }

  /** Sends what the windows allow, for one slice of time. */
  pump(): void {
    this.#unschedule();
    this.#gathered = 0;
    const slice = new Slice();
    for (const tail of [...this.#tails.values()]) {
      while (tail.cursor < this.#buffer.lastSeq && tail.unacknowledged < TAIL_WINDOW) {
        if (this.#sendBatch(tail, slice)) continue;
        // It goes to the back, so that a costly filter cannot starve the other tails.
        if (this.#tails.delete(tail.id)) this.#tails.set(tail.id, tail);
        this.#pumpSoon();
        return;
      }
    }
  }

  /** @returns Whether time is left in the slice. */
  #sendBatch(tail: Tail, slice: Slice): boolean {
    const buffer = this.#buffer;
    const { matches, weight } = tail.matcher;
    const events: WireEvent[] = [];
    let skipped = 0;
    let room = LIMITS.batchBytes;
    let inTime = true;
    while (inTime && tail.cursor < buffer.lastSeq && events.length < LIMITS.batchEvents && room >= LIMITS.eventBytes) {
      const { undecided } = tail;
      tail.undecided = undefined;
      const event = undecided?.event ?? buffer.next(tail.cursor);
      const bytes = undecided?.bytes ?? buffer.bytesRead;
      const verdict = event !== undefined && (undecided?.steps ?? matches(event, bytes));
      const matched = typeof verdict === "boolean" ? verdict : slice.advance(verdict);
      if (matched === undefined) {
        tail.undecided = { event: event as WireEvent, bytes, steps: verdict as Steps };
        inTime = false;
        break;
      }
      const seq = event?.seq ?? buffer.lastSeq;
      skipped += seq - tail.cursor - (event ? 1 : 0);
      tail.cursor = seq;
      if (!event) break;
      if (matched) {
        events.push(event);
        room -= Math.min(wireBytesAtMost(event, bytes), LIMITS.eventBytes);
      }
      inTime = !slice.isOver(bytes * weight);
    }

    const now = performance.now();
    if (events.length > 0 || skipped > 0 || now - tail.lastSent >= PROGRESS_MS) {
      tail.lastSent = now;
      tail.unacknowledged++;
      const batch = { id: tail.id, events, afterSeq: tail.sentThrough, throughSeq: tail.cursor, skipped };
      tail.sentThrough = tail.cursor;
      this.#send(batch, () => this.#acknowledged(tail));
    }
    return inTime && !slice.isOver(LIMITS.batchBytes);
  }

  #acknowledged(tail: Tail): void {
    const wasWaiting = tail.unacknowledged-- === TAIL_WINDOW;
    if (wasWaiting && this.#tails.get(tail.id) === tail && tail.cursor < this.#buffer.lastSeq) this.#pumpSoon();
  }

  #pumpSoon(): void {
    this.#immediate ??= setImmediate(() => this.pump());
  }

  #pumpLater(): void {
    this.#timer ??= setTimeout(() => this.pump(), GATHER_MS).unref();
  }

  #unschedule(): void {
    clearTimeout(this.#timer);
    clearImmediate(this.#immediate);
    this.#timer = this.#immediate = undefined;
  }
}
