import { type Level, OFF, WARN } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import { STATEMENT_LENGTH } from "@logtiller/shared/statements/text";
import { activeSpan, spanProperties } from "../../core/trace.ts";
import type { LineParser, SourceEvent, SourceLine } from "../source.ts";
import { LineStore, NO_BLOCK, parseStored, readStored, type StoredLine } from "./line-store.ts";
import { lineOfEvent, parseLine } from "./lines.ts";
import { Ring } from "./ring.ts";
import { type Sanitized, type Sanitizer, validTime } from "./sanitizer.ts";

/** Numbered events that are read by cursor, so that a reader can pause while they roll. All are redacted. */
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

/** What can be known of an event without the cost of reading it. None of it is redacted, so none of it is secret. */
export interface EventHeader {
  readonly seq: number;
  readonly time: number;
  readonly level: Level;
  readonly logger: LoggerName;
}

/** One event. Slots are reused, so that a full buffer allocates nothing. */
class Slot implements EventHeader, StoredLine {
  seq = 0;
  time = 0.5;
  level = OFF;
  logger: LoggerName = null;
  consoleOnly = false;
  template: string | undefined = undefined;
  /** Empty outside a trace. */
  traceId = "";
  spanId = "";
  /** Absent for an event that was too large to store as text, and so was redacted at once. */
  parse: LineParser | undefined = undefined;
  block: Buffer = NO_BLOCK;
  start = 0;
  end = 0;
  /** Its text, once it has outlived its block. */
  text: string | undefined = undefined;
  /** Without `redacted`, unless that is all that it has. */
  bytes = 0;
  redacted: Sanitized | undefined = undefined;
}

const SLOT_BYTES = 216;
/** Two short strings, which a slot keeps alive after their span has ended. */
const SPAN_BYTES = 80;
/** The part of each limit that warnings and errors may hold on to after their turn to leave has come. */
const RESERVED_SHARE = 0.25;

/**
 * The agent's own buffer: an unbroken run of the newest events, preceded by the warnings and errors that it outran.
 *
 * It keeps events as the library produced them, secrets included, because few are ever read. `#open` is the only way
 * from a slot to an event, and it redacts. The result is cached while there is room, which never costs an event its place.
 */
export class EventBuffer implements EventLog {
  readonly chronological = true;
  readonly maxEvents: number;
  readonly maxBytes: number;
  lastSeq = 0;
  bytesRead = 0;
  readonly #sanitizer: Sanitizer;
  readonly #store: LineStore;
  readonly #recent = new Ring<Slot>();
  readonly #reserve = new Ring<Slot>();
  /** For the next event. */
  #spare: Slot | undefined;
  /** Of all slots, of those in the reserve, and of the cached results. */
  #bytes = 0;
  #reserveBytes = 0;
  #cachedBytes = 0;
  /** No older slot has a cached result. */
  #oldestCached = Number.POSITIVE_INFINITY;
  #lastTime = 0;
  #lastDropped = 0;

  constructor(maxEvents: number, maxBytes: number, sanitizer: Sanitizer) {
    this.maxEvents = maxEvents;
    this.maxBytes = maxBytes;
    this.#sanitizer = sanitizer;
    this.#store = new LineStore(maxBytes);
  }

  get size(): number {
    return this.#recent.size + this.#reserve.size;
  }

  get bytes(): number {
    return this.#bytes + this.#cachedBytes;
  }

  add(event: SourceEvent, consoleOnly: boolean): void {
    const line = event.message.length <= this.#store.longest ? lineOfEvent(event) : undefined;
    if (!line || !this.#addAsText(line, consoleOnly)) this.#addRedacted(event, consoleOnly);
  }

  addLine(line: SourceLine, consoleOnly: boolean): void {
    if (!this.#addAsText(line, consoleOnly)) this.#addRedacted(parseLine(line), consoleOnly);
  }

  next(seq: number): WireEvent | undefined {
    return this.#open(this.#after(seq));
  }

  previous(seq: number): WireEvent | undefined {
    return this.#open(this.#before(seq));
  }

  /** The header of the oldest event with a higher `seq`. */
  nextHeader(seq: number): EventHeader | undefined {
    return headerOf(this.#after(seq));
  }

  /**
   * The `seq` of each event that may be of interest, newest first, among `scanned` events before this one. It reads none,
   * so it is quick. With `mentions`, it passes over some of the events that lack that text; the caller must check the
   * rest, and let nothing but the redacted events decide what it reveals.
   */
  candidates(before: number, scanned: number, wanted: (header: EventHeader) => boolean, mentions = ""): number[] {
    const needle = /^[\w.:-]+$/.test(mentions) ? mentions : undefined;
    const found: number[] = [];
    let slot = this.#before(before);
    for (let left = scanned; slot && left > 0; left--, slot = this.#before(slot.seq)) {
      if (!wanted(headerOf(slot) as EventHeader)) continue;
      const mayMention = !needle || !slot.parse || slot.traceId === needle;
      if (mayMention || (slot.text ?? readStored(slot)).includes(needle)) found.push(slot.seq);
    }
    return found;
  }

  span() {
    return { oldestTime: this.#after(0)?.time ?? null, completeSince: this.#after(this.#lastDropped)?.time ?? null };
  }

  #open(slot: Slot | undefined): WireEvent | undefined {
    if (!slot) return undefined;
    const { wire, heapBytes } = slot.redacted ?? this.#redact(slot);
    this.bytesRead = heapBytes;
    return wire;
  }

  #redact(slot: Slot): Sanitized {
    const { time, level, logger, template, consoleOnly } = slot;
    const { message, properties, error } = parseStored(slot.text ?? readStored(slot), slot.parse as LineParser);
    const ids = spanProperties(slot, properties);
    const event = {
      time,
      level,
      logger,
      message,
      template,
      properties: ids ? { ...properties, ...ids } : properties,
      error,
    };
    const redacted = this.#sanitizer.toWireSmall(event, consoleOnly);
    redacted.wire.seq = slot.seq;
    if (this.bytes + redacted.heapBytes <= this.maxBytes - this.#store.slack) {
      slot.redacted = redacted;
      this.#cachedBytes += redacted.heapBytes;
      this.#oldestCached = Math.min(this.#oldestCached, slot.seq);
    }
    return redacted;
  }

  #after(seq: number): Slot | undefined {
    const index = seq - (this.lastSeq - this.#recent.size);
    if (index >= 0) return this.#recent.at(index);
    return this.#reserve.at(this.#reserve.countThrough(seq)) ?? this.#recent.at(0);
  }

  #before(seq: number): Slot | undefined {
    const index = Math.min(seq - 1, this.lastSeq) - (this.lastSeq - this.#recent.size) - 1;
    return index >= 0 ? this.#recent.at(index) : this.#reserve.at(this.#reserve.countThrough(seq - 1) - 1);
  }

  #addAsText(line: SourceLine, consoleOnly: boolean): boolean {
    this.#spare ??= new Slot();
    const bytes = this.#store.write(line.text, line.context, this.#spare);
    if (bytes === undefined) return false;
    const slot = this.#take(line, consoleOnly);
    slot.parse = line.parse;
    slot.template = line.template !== undefined && line.template.length <= STATEMENT_LENGTH ? line.template : undefined;
    this.#push(slot, bytes + (slot.template?.length ?? 0));
    return true;
  }

  /** A large event is cut to size at once, which bounds both its memory and the time that reading it takes. */
  #addRedacted(event: SourceEvent, consoleOnly: boolean): void {
    const span = activeSpan();
    const ids = span && spanProperties(span, event.properties);
    // The ids come first here, because the last properties may be cut.
    const traced = ids ? { ...event, properties: { ...ids, ...event.properties, ...ids } } : event;
    const redacted = this.#sanitizer.toWire(traced, consoleOnly);
    const slot = this.#take(event, consoleOnly);
    Object.assign(redacted.wire, { seq: slot.seq, time: slot.time });
    slot.parse = undefined;
    slot.redacted = redacted;
    this.#push(slot, this.#store.skip(slot) + redacted.heapBytes);
  }

  /** Numbers an event. After the wall clock steps back, times stand still until it has caught up. */
  #take(event: Omit<EventHeader, "seq">, consoleOnly: boolean): Slot {
    const slot = this.#spare ?? new Slot();
    this.#spare = undefined;
    const time = validTime(event.time);
    // An event from another machine may be ahead of our clock, and must not take later ones with it.
    if (time > this.#lastTime) this.#lastTime = Math.max(this.#lastTime, Math.min(time, Date.now()));
    slot.seq = ++this.lastSeq;
    slot.time = this.#lastTime;
    slot.level = event.level;
    slot.logger = event.logger;
    slot.consoleOnly = consoleOnly;
    const span = activeSpan();
    slot.traceId = span?.traceId ?? "";
    slot.spanId = span?.spanId ?? "";
    return slot;
  }

  #push(slot: Slot, bytes: number): void {
    slot.bytes = fixedBytes(slot) + bytes;
    this.#bytes += slot.bytes;
    this.#recent.push(slot);
    const limit = this.maxBytes - this.#store.slack;
    while (this.size > this.maxEvents || (this.#bytes > limit && this.size > 1)) this.#makeRoom();
    while (this.#cachedBytes > 0 && this.bytes > limit) {
      const cached = this.#after(this.#oldestCached - 1) as Slot;
      this.#oldestCached = cached.seq + 1;
      this.#forget(cached);
    }
  }

  #forget(slot: Slot): void {
    if (!slot.redacted || !slot.parse) return;
    this.#cachedBytes -= slot.redacted.heapBytes;
    slot.redacted = undefined;
  }

  #makeRoom(): void {
    const recent = this.#recent;
    const reserve = this.#reserve;
    const overShare =
      reserve.size > this.maxEvents * RESERVED_SHARE || this.#reserveBytes > this.maxBytes * RESERVED_SHARE;
    if (overShare || (recent.size <= 1 && reserve.size > 0)) {
      const slot = reserve.shift();
      this.#reserveBytes -= slot.bytes;
      this.#drop(slot);
      return;
    }
    const slot = recent.shift();
    const { block } = slot;
    if (slot.level.value >= WARN.value) this.#moveToReserve(slot);
    else this.#drop(slot);
    if (block !== recent.at(0)?.block) this.#store.release(block);
  }

  #moveToReserve(slot: Slot): void {
    if (slot.parse) {
      slot.text = readStored(slot);
      const bytes = fixedBytes(slot) + 2 * slot.text.length + (slot.template?.length ?? 0);
      this.#bytes += bytes - slot.bytes;
      slot.bytes = bytes;
    }
    slot.block = NO_BLOCK;
    this.#reserveBytes += slot.bytes;
    this.#reserve.push(slot);
  }

  #drop(slot: Slot): void {
    this.#forget(slot);
    this.#bytes -= slot.bytes;
    this.#lastDropped = Math.max(this.#lastDropped, slot.seq);
    slot.redacted = slot.text = slot.template = undefined;
    this.#spare = slot;
  }
}

const fixedBytes = ({ traceId }: Slot) => (traceId === "" ? SLOT_BYTES : SLOT_BYTES + SPAN_BYTES);

/** A copy, so that no reader holds a slot. */
function headerOf(slot: Slot | undefined): EventHeader | undefined {
  return slot && { seq: slot.seq, time: slot.time, level: slot.level, logger: slot.logger };
}
