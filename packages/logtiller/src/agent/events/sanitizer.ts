import { OFF } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import { STATEMENT_LENGTH, statementText } from "@logtiller/shared/statements/text";
import { cutText } from "../../core/bounds.ts";
import type { SourceEvent } from "../source.ts";
import { StatementFinder } from "../statements/identify.ts";
import { type BoundedCopy, boundedCopy, type CopyLimits, EMPTY_EVENT_BYTES, type TextCopier } from "./bounded-copy.ts";
import type { Redactor } from "./redactor.ts";
import { type Content, maskSecretFields } from "./secret-fields.ts";

/** The JSON of an event's field names, numbers and flags. */
const FRAME_BYTES = 200;
const LATEST_TIME = 8.64e15;
const SHORTEST_CUT = 128;
/** Redacting more than this can take milliseconds. */
const COSTLY_BYTES = 32 * 1024;

const NO_LIMITS: CopyLimits = { textLength: Number.POSITIVE_INFINITY, heapBytes: Number.POSITIVE_INFINITY };
const FIRST_LIMITS: CopyLimits = { textLength: LIMITS.eventBytes - 2048, heapBytes: 8 * LIMITS.eventBytes };
/** Only for measuring: a copy made with this still holds secrets. */
const UNREDACTED: TextCopier = { whole: (text) => text, cut: cutText };

export interface Sanitized {
  /** Its `seq` is for the caller to set. */
  readonly wire: WireEvent;
  readonly heapBytes: number;
}

export function wireBytes(event: WireEvent): number {
  return Buffer.byteLength(JSON.stringify(event));
}

/** A bound on `wireBytes` from an event's heap size: a character takes two bytes on the heap, and at most six in JSON. */
export function wireBytesAtMost({ level, logger }: WireEvent, heapBytes: number): number {
  return FRAME_BYTES + 3 * (heapBytes - EMPTY_EVENT_BYTES) + 6 * (level.length + (logger?.length ?? 0));
}

/** Code can log at a level of its own making, and the server disconnects an agent that sends what it cannot read. */
export const wireLevelName = (name: string): string => (name.length > 64 ? name.slice(0, 64) : name || "?");

export const validTime = (time: number): number => (time >= 0 && time <= LATEST_TIME ? time : Date.now());

/** The text of the event's statement, unless every reader can work it out from the copy. */
function templateFor(event: SourceEvent, copy: BoundedCopy, statements: StatementFinder): string | undefined {
  const isWhole = event.message.length <= STATEMENT_LENGTH && !copy.textsCut && !copy.entriesCut;
  if (isWhole && event.template === undefined) return undefined;
  const text = statements.textOf(event);
  return text === statementText(copy) ? undefined : text;
}

function toWireEvent(event: SourceEvent, copy: BoundedCopy, consoleOnly: boolean, template?: string): WireEvent {
  return {
    seq: 0,
    time: validTime(event.time),
    level: wireLevelName(event.level.name),
    levelValue: Number.isFinite(event.level.value) ? event.level.value : OFF.value,
    logger: event.logger && cutText(event.logger, LIMITS.loggerNameLength),
    message: copy.message,
    template,
    properties: copy.properties,
    error: copy.error,
    consoleOnly: consoleOnly || undefined,
    truncated: copy.textsCut || copy.entriesCut || undefined,
  };
}

/** Strings are shortened before any entry is left out, so that a huge message costs the event none of its properties. */
function tighten({ textLength, heapBytes }: CopyLimits): CopyLimits {
  return textLength > SHORTEST_CUT
    ? { textLength: textLength >> 1, heapBytes }
    : { textLength, heapBytes: heapBytes >> 1 };
}

/** The event as copied within `limits`, or `undefined` if it needs tighter ones. */
function fit(
  event: SourceEvent,
  consoleOnly: boolean,
  content: Content,
  limits: CopyLimits,
  texts: TextCopier,
  statements?: StatementFinder,
) {
  const copy = boundedCopy(content, limits, texts);
  if (copy.entriesCut && limits.textLength > SHORTEST_CUT) return undefined;
  const template = statements && templateFor(event, copy, statements);
  const wire = toWireEvent(event, copy, consoleOnly, template);
  const heapBytes = copy.heapBytes + (template === undefined ? 0 : 32 + 2 * template.length);
  const fits = wireBytesAtMost(wire, heapBytes) <= LIMITS.eventBytes || wireBytes(wire) <= LIMITS.eventBytes - 32;
  return fits ? { wire, heapBytes } : undefined;
}

/** A new event that may leave the application: redacted, and of at most `LIMITS.eventBytes` as JSON. */
export function sanitize(
  event: SourceEvent,
  consoleOnly: boolean,
  redactor: Redactor,
  statements = new StatementFinder(redactor),
): Sanitized {
  // 1. Mask by key, while the keys and neighbours that mark a value as secret are all still there.
  const masked = maskSecretFields(event, redactor);
  for (let limits = FIRST_LIMITS; ; limits = tighten(limits)) {
    // 2. Find limits that fit without redacting, since scanning all of a huge event would block the application.
    if (!fit(event, consoleOnly, masked, limits, UNREDACTED)) continue;
    // 3. Redact every string that is kept. A mask can be longer than its secret, so the result may not fit after all.
    const sanitized = fit(event, consoleOnly, masked, limits, redactor, statements);
    if (sanitized) return sanitized;
  }
}

/** The event with its secrets masked and nothing cut. */
export function redact<Event extends Content>(event: Event, redactor: Redactor): Event {
  const { message, properties, error } = boundedCopy(maskSecretFields(event, redactor), NO_LIMITS, redactor);
  return { ...event, message, template: undefined, properties, error };
}

/** `sanitize` with one agent's rules, and a cache of the results that were slow to make. */
export class Sanitizer {
  readonly statements: StatementFinder;
  readonly #redactor: Redactor;
  readonly #costly = new WeakMap<SourceEvent, Sanitized>();

  constructor(redactor: Redactor) {
    this.#redactor = redactor;
    this.statements = new StatementFinder(redactor);
  }

  toWire(event: SourceEvent, consoleOnly: boolean): Sanitized {
    const { wire, heapBytes } = sanitize(event, consoleOnly, this.#redactor, this.statements);
    if (heapBytes > COSTLY_BYTES) this.#costly.set(event, { wire: { ...wire }, heapBytes });
    return { wire, heapBytes };
  }

  /** `toWire` for an event that is known to be quick to scan whole, and so needs no measuring first. */
  toWireSmall(event: SourceEvent, consoleOnly: boolean): Sanitized {
    const masked = maskSecretFields(event, this.#redactor);
    return (
      fit(event, consoleOnly, masked, FIRST_LIMITS, this.#redactor, this.statements) ??
      sanitize(event, consoleOnly, this.#redactor, this.statements)
    );
  }

  /** `toWire` for an event that an appender kept. A search cannot pause within one event, so it uses the cache. */
  toWireAgain(event: SourceEvent): Sanitized {
    const known = this.#costly.get(event);
    return known ? { ...known, wire: { ...known.wire } } : this.toWire(event, false);
  }
}
