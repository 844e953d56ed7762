import type { ApiEvent } from "@logtiller/shared/api/events";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import { newestFirst, type Place } from "./order.ts";

/** The events of one page, as JSON. A page that reaches this ends early, with a cursor. */
export const PAGE_BYTES = 4 * 1024 * 1024;

export interface Origin {
  instance: string;
  service: string;
}

export type PlacedEvent = WireEvent & Origin;

export const originOf = (agent: { id: string; service: string }): Origin => ({
  instance: agent.id,
  service: agent.service,
});

export const place = (events: readonly WireEvent[], origin: Origin): PlacedEvent[] =>
  events.map((event) => Object.assign({}, event, origin));

let formatted = { time: Number.NaN, text: "" };

/** Formatting a date is the dearest step in relaying an event, and in a flood most share their millisecond. */
export function isoTime(time: number): string {
  if (time !== formatted.time) formatted = { time, text: new Date(time).toISOString() };
  return formatted.text;
}

export function toApiEvent(event: WireEvent, { instance, service }: Origin): ApiEvent {
  const {
    seq,
    time,
    level,
    levelValue,
    logger,
    message,
    template,
    properties,
    error = null,
    consoleOnly,
    truncated,
  } = event;
  return {
    seq,
    time: isoTime(time),
    level,
    levelValue,
    logger,
    message,
    template,
    properties,
    error,
    consoleOnly,
    truncated,
    instance,
    service,
  };
}

export const toApiEvents = (events: readonly PlacedEvent[]) => events.map((event) => toApiEvent(event, event));

/** The leading events that fit in `bytes`, and always the first. */
export function withinBytes<Event>(events: readonly Event[], bytes: number): Event[] {
  let left = bytes;
  const end = events.findIndex((event, index) => {
    left -= Buffer.byteLength(JSON.stringify(event)) + 1;
    return left < 0 && index > 0;
  });
  return events.slice(0, end < 0 ? undefined : end);
}

/** Merges instances' answers as they arrive, never holding more than one page. */
export class PageMerger {
  #events: PlacedEvent[] = [];
  #more = false;
  /** Below this, an instance whose answer was cut short may have events that we have not seen. */
  #floor: Place | undefined;
  readonly #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Once the page is full and another is known to follow, no event from before this time can change the result. */
  get fullSince(): number | undefined {
    return this.#more ? this.#events[this.#limit - 1]?.time : undefined;
  }

  /** `events` are the newest matches of one instance, or the page of several, newest first. */
  add(events: readonly PlacedEvent[], more: boolean): void {
    const last = events.at(-1);
    if (more && last && (!this.#floor || newestFirst(last, this.#floor) < 0)) this.#floor = last;
    this.#more ||= more || this.#events.length + events.length > this.#limit;
    if (last) this.#events = this.#events.concat(events).sort(newestFirst).slice(0, this.#limit);
  }

  /** `next` is where the following page starts, if there is one. */
  finish(): { events: PlacedEvent[]; next: Place | undefined } {
    const floor = this.#floor;
    const certain = floor ? this.#events.filter((event) => newestFirst(event, floor) <= 0) : this.#events;
    const events = withinBytes(certain, PAGE_BYTES);
    return { events, next: this.#more || events.length < this.#events.length ? events.at(-1) : undefined };
  }
}
