import type { Appender, AppenderContext, AppenderType } from "../core/components.ts";
import type { LogEvent } from "../core/event.ts";
import { estimateSize } from "../core/event-size.ts";

/** Keeps the newest events, within a number of events and of bytes. */
export interface MemoryAppender extends Appender {
  /** Oldest first. */
  getEvents(): LogEvent[];
  /** Returns the events and forgets them. */
  popAllEvents(): LogEvent[];
  clear(): void;
}

interface MemoryOptions {
  readonly maxEvents: number;
  readonly maxBytes: number;
}

export class MemoryRing implements MemoryAppender {
  readonly name: string;
  readonly maxEvents: number;
  readonly maxBytes: number;
  /** Events are numbered from 1, and clearing does not start again. */
  lastSeq = 0;
  size = 0;
  bytes = 0;
  readonly #events: (LogEvent | undefined)[] = [];
  readonly #sizes: number[] = [];
  readonly #context: AppenderContext;

  constructor({ maxEvents, maxBytes }: MemoryOptions, context: AppenderContext) {
    this.#context = context;
    this.name = context.name;
    this.maxEvents = maxEvents;
    this.maxBytes = maxBytes;
  }

  append(event: LogEvent): void {
    const bytes = estimateSize(event);
    if (bytes > this.maxBytes) {
      this.#context.countDropped(1);
      this.#context.reportFault(`An event is larger than maxBytes (${this.maxBytes}) and was not kept`);
      return;
    }
    while (this.size >= this.maxEvents || this.bytes + bytes > this.maxBytes) this.#evictOldest();
    const index = this.lastSeq++ % this.maxEvents;
    this.#events[index] = event;
    this.#sizes[index] = bytes;
    this.size++;
    this.bytes += bytes;
  }

  at(seq: number): LogEvent | undefined {
    return seq > this.lastSeq - this.size && seq <= this.lastSeq ? this.#events[(seq - 1) % this.maxEvents] : undefined;
  }

  getEvents(): LogEvent[] {
    return Array.from({ length: this.size }, (_, index) => this.at(this.lastSeq - this.size + 1 + index) as LogEvent);
  }

  popAllEvents(): LogEvent[] {
    const events = this.getEvents();
    this.clear();
    return events;
  }

  clear(): void {
    while (this.size > 0) this.#evictOldest();
  }

  #evictOldest(): void {
    const index = (this.lastSeq - this.size--) % this.maxEvents;
    this.bytes -= this.#sizes[index] ?? 0;
    this.#events[index] = undefined;
  }
}

export const memoryAppender: AppenderType = {
  type: "Memory",
  description: "Keeps the newest events in memory, where the console can search them.",
  usesLayout: false,
  options: {
    maxEvents: { type: "integer", default: 10_000, min: 1, max: 10_000_000, description: "How many events to keep." },
    maxBytes: { type: "size", default: "16MB", min: 1024, description: "How much memory they may take." },
  },
  reach: () => ({}),
  create: (options, context) => new MemoryRing(options as unknown as MemoryOptions, context),
};
