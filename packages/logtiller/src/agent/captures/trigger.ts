import type { Level } from "@logtiller/shared/levels";
import { isWithin, type LoggerName } from "@logtiller/shared/logger-names";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { Query } from "@logtiller/shared/query/ast";
import type { Matcher, Steps } from "@logtiller/shared/query/stepwise";
import type { EventBuffer, EventHeader } from "../events/buffer.ts";
import { createMatcher } from "../events/matcher.ts";
import type { Slice } from "../events/slices.ts";

/** What looking at a header counts for in a slice, in bytes read. */
const HEADER_WORK = 64;

function needsOnlyHeader(query: Query): boolean {
  if (query.type === "and" || query.type === "or") return query.terms.every(needsOnlyHeader);
  return query.type === "not" ? needsOnlyHeader(query.term) : query.type === "level" || query.type === "logger";
}

/** A flight recorder's query. Like a tail, it is a cursor into the buffer, and sees only redacted events. */
export class Trigger {
  /** At most this many events left the buffer before they were matched. */
  missed = 0;
  readonly #logger: LoggerName;
  readonly #matcher: Matcher;
  /** The query's terms on levels and loggers, which rule out most events before they cost a read. */
  readonly #headerMatcher: Matcher;
  #cursor = 0;
  /** The newest event of its loggers. */
  #through = 0;
  /** The event at the cursor, if a slice ended while it was being matched. */
  #undecided: { readonly event: WireEvent; readonly steps: Steps } | undefined;

  /** @throws Error if this agent cannot run the query. */
  static async compile(logger: LoggerName, query: Query, instance: string, levels: readonly Level[]): Promise<Trigger> {
    const terms = (query.type === "and" ? query.terms : [query]).filter(needsOnlyHeader);
    const matcher = await createMatcher(query, instance, levels);
    return new Trigger(logger, matcher, await createMatcher({ type: "and", terms }, instance, levels));
  }

  private constructor(logger: LoggerName, matcher: Matcher, headerMatcher: Matcher) {
    this.#logger = logger;
    this.#matcher = matcher;
    this.#headerMatcher = headerMatcher;
  }

  get isBehind(): boolean {
    return this.#cursor < this.#through || this.#undecided !== undefined;
  }

  /** An event of its loggers has entered the buffer. */
  note(seq: number): void {
    if (this.#cursor >= this.#through) this.#cursor = seq - 1;
    this.#through = seq;
  }

  /** Leaves unread what it has not reached yet. */
  skipAhead(): void {
    this.#cursor = this.#through;
    this.#undecided = undefined;
  }

  /** Reads on to the next match. `undefined` means that it has caught up, or that the slice is over. */
  nextMatch(buffer: EventBuffer, slice: Slice): WireEvent | undefined {
    while (this.isBehind) {
      let work = HEADER_WORK;
      if (this.#undecided) {
        const { event, steps } = this.#undecided;
        const matched = slice.advance(steps);
        if (matched === undefined) return undefined;
        this.#undecided = undefined;
        if (matched) return event;
        work = Number.POSITIVE_INFINITY;
      } else if (this.#stepToCandidate(buffer)) {
        const event = buffer.next(this.#cursor - 1) as WireEvent;
        const verdict = this.#matcher.matches(event, buffer.bytesRead);
        if (verdict === true) return event;
        if (verdict) this.#undecided = { event, steps: verdict };
        work = buffer.bytesRead * this.#matcher.weight;
      }
      if (slice.isOver(work)) return undefined;
    }
    return undefined;
  }

  /** Moves the cursor to the next event. @returns Whether that one may match. */
  #stepToCandidate(buffer: EventBuffer): boolean {
    const header = buffer.nextHeader(this.#cursor);
    const reached = Math.min(header?.seq ?? Number.POSITIVE_INFINITY, this.#through + 1);
    this.missed += reached - this.#cursor - 1;
    this.#cursor = Math.min(reached, this.#through);
    return header?.seq === this.#cursor && this.#mayMatch(header);
  }

  #mayMatch({ seq, time, level, logger }: EventHeader): boolean {
    if (!isWithin(logger, this.#logger)) return false;
    const bare = { seq, time, level: level.name, levelValue: level.value, logger, message: "", properties: {} };
    return this.#headerMatcher.matches(bare, 0) !== false;
  }
}
