import { OFF } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { ErrorInfo, JsonObject, JsonValue } from "@logtiller/shared/values";
import { cutText } from "../../core/bounds.ts";
import { put } from "../../core/copier.ts";
import type { SourceEvent } from "../source.ts";
import type { Redactor } from "./redactor.ts";
import { REDACTED } from "./secret-value.ts";

// Heap bytes beyond two a character, as V8 lays things out on 64 bits.
const EVENT_BYTES = 160;
const CONTAINER_BYTES = 64;
const ENTRY_BYTES = 40;
const TEXT_BYTES = 56;
/** The JSON of an event's field names, numbers and flags. */
const FRAME_BYTES = 200;
const LATEST_TIME = 8.64e15;

/** V8 copies shorter strings, and makes longer ones as views into the strings that they came from. */
const SHORTEST_VIEW = 13;
/** The application's patterns read this far past a cut, so that a secret which lies across it is still recognised. */
const LOOKAHEAD = 4096;
/** Once one event has used this many, nothing is kept of a text that has to be cut. */
const LOOKAHEADS = 32;
/** Enough for the built-in rules, which know a secret by how it begins. */
const SHORT_LOOKAHEAD = 64;
const SHORTEST_CUT = 128;
const LONGEST_KEY = 256;
const KNOWN_KEYS = 2000;
const HARMLESS_TEXTS = 512;
const MAX_DEPTH = 32;
/** Redacting more than this can take milliseconds. */
const COSTLY_BYTES = 32 * 1024;
/** In Node's `rawHeaders`, each name is followed by its value. */
const SECRET_HEADER = /^(?:(?:proxy-)?authorization|(?:set-)?cookie|x-[\w-]{0,40}(?:key|token))$/i;
const KEY_LIKE = /^[\w.-]{1,64}$/;

/** The `auth` option of Node's HTTP client: `user:password`. */
const isCredentials = (value: JsonValue) => typeof value === "string" && /^[^\s:]{0,256}:\S/.test(value);

type Content = Pick<SourceEvent, "message" | "properties" | "error">;

/** Joining an array forces a copy of just these characters. */
function detached(text: string): string {
  return text.length < SHORTEST_VIEW ? text : [text.slice(0, 1), text.slice(1)].join("");
}

export function wireBytes(event: WireEvent): number {
  return Buffer.byteLength(JSON.stringify(event));
}

/** A bound on `wireBytes` from the heap size that the sanitizer gave: a character takes two bytes there, six at most here. */
export function wireBytesAtMost({ level, logger }: WireEvent, heapBytes: number): number {
  const content = heapBytes - EVENT_BYTES - CONTAINER_BYTES - TEXT_BYTES;
  return FRAME_BYTES + 3 * content + 6 * (level.length + (logger?.length ?? 0));
}

/** Code can log at a level of its own making, and the server disconnects an agent that sends what it cannot read. */
export const wireLevelName = (name: string): string => (name.length > 64 ? name.slice(0, 64) : name || "?");

/** Makes events fit to leave the application: redacted, bounded, and holding no larger string alive. */
export class Sanitizer {
  /** The heap size of the event that was made last. */
  bytes = 0;
  private longestText = 0;
  private mostBytes = 0;
  /** The characters that this pass may still redact. Below zero it is a draft, which is only measured. */
  private allowance = 0;
  private lookaheadsLeft = 0;
  private textCut = false;
  private entriesCut = false;
  private readonly harmless = new Array<string>(HARMLESS_TEXTS).fill("");
  private readonly keys = new Map<string, { readonly shown: string; readonly secret: boolean }>();

  private readonly costly = new WeakMap<SourceEvent, { readonly wire: WireEvent; readonly bytes: number }>();

  constructor(private readonly redactor: Redactor) {}

  /** A new event of at most `LIMITS.eventBytes` as JSON. Its `seq` is for the caller to set. */
  toWire(event: SourceEvent, consoleOnly: boolean): WireEvent {
    let longestText = LIMITS.eventBytes - 2048;
    let mostBytes = 8 * LIMITS.eventBytes;
    let allowance = LIMITS.eventBytes + LOOKAHEAD;
    // Long texts are shortened first, so that a huge message costs the event none of its properties. Drafts find how
    // far, since redacting all of a huge event at every attempt would hold the application for long.
    for (;;) {
      this.begin(longestText, mostBytes, allowance);
      const wire: WireEvent = {
        seq: 0,
        time: event.time >= 0 && event.time <= LATEST_TIME ? event.time : Date.now(),
        level: wireLevelName(event.level.name),
        levelValue: Number.isFinite(event.level.value) ? event.level.value : OFF.value,
        logger: event.logger && cutText(event.logger, LIMITS.loggerNameLength),
        message: this.text(event.message),
        properties: this.object(event.properties, 0),
        error: event.error && this.error(event.error, 0),
        consoleOnly: consoleOnly || undefined,
        truncated: this.textCut || this.entriesCut || undefined,
      };
      const canShortenTexts = longestText > SHORTEST_CUT;
      const fits =
        wireBytesAtMost(wire, this.bytes) <= LIMITS.eventBytes ||
        (!(this.entriesCut && canShortenTexts) && wireBytes(wire) <= LIMITS.eventBytes - 32);
      if (fits && this.allowance >= 0) {
        if (this.bytes > COSTLY_BYTES) this.costly.set(event, { wire: { ...wire }, bytes: this.bytes });
        return wire;
      }
      allowance = fits ? Number.POSITIVE_INFINITY : 0;
      if (fits) continue;
      if (canShortenTexts) longestText >>= 1;
      else mostBytes >>= 1;
    }
  }

  /** `toWire` for an event that an appender kept. A costly one is not redacted again, which a search could not pause. */
  toWireAgain(event: SourceEvent): WireEvent {
    const known = this.costly.get(event);
    if (!known) return this.toWire(event, false);
    this.bytes = known.bytes;
    return { ...known.wire };
  }

  /** The event with its secrets masked and nothing cut. */
  redact<Event extends Content>(event: Event): Event {
    this.begin(Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY);
    const { message, properties, error } = event;
    return {
      ...event,
      message: this.text(message),
      properties: this.object(properties, 0),
      error: error && this.error(error, 0),
    };
  }

  private begin(longestText: number, mostBytes: number, allowance: number): void {
    this.allowance = allowance;
    this.lookaheadsLeft = LOOKAHEADS;
    this.longestText = longestText;
    this.mostBytes = mostBytes;
    this.bytes = EVENT_BYTES;
    this.textCut = this.entriesCut = false;
  }

  private text(text: string): string {
    const clean = text.length > 0 && text.length <= SHORTEST_CUT ? this.shortText(text) : this.anyText(text);
    this.bytes += TEXT_BYTES + 2 * clean.length;
    return clean;
  }

  /** Most messages and many values repeat, and are then neither scanned nor copied again. */
  private shortText(text: string): string {
    const { length } = text;
    const slot = (length * 31 + text.charCodeAt(length >> 1) * 7 + text.charCodeAt(length - 1)) % HARMLESS_TEXTS;
    const known = this.harmless[slot] as string;
    if (known === text) return known;
    const clean = this.masked(text);
    if (this.allowance < 0) return clean;
    const copy = detached(clean);
    if (clean === text) this.harmless[slot] = copy;
    return copy;
  }

  private masked(text: string, whole = true): string {
    this.allowance -= text.length;
    if (this.allowance < 0) return text;
    return whole ? this.redactor.text(text) : this.redactor.beginning(text);
  }

  private anyText(text: string): string {
    const clean = text.length <= this.longestText ? this.masked(text) : this.shortened(text);
    return this.allowance < 0 ? clean : detached(clean);
  }

  private shortened(text: string): string {
    this.textCut = true;
    const { hasPatterns } = this.redactor;
    const lookahead = hasPatterns ? LOOKAHEAD : SHORT_LOOKAHEAD;
    const read = hasPatterns && this.lookaheadsLeft-- <= 0 ? "" : text.slice(0, this.longestText + lookahead);
    const whole = read.length === text.length;
    const clean = this.masked(read, whole);
    const trusted = whole ? clean.length : Math.max(clean.length - lookahead, SHORTEST_CUT);
    const kept = clean.slice(0, Math.min(trusted, this.longestText)).replace(/[\ud800-\udbff]$/, "");
    return `${kept}… [${text.length - kept.length} more characters]`;
  }

  private value(value: JsonValue, depth: number): JsonValue {
    if (typeof value === "string") return this.text(value);
    if (typeof value !== "object" || value === null) return value;
    if (depth >= MAX_DEPTH) return "[Too deep]";
    return Array.isArray(value) ? this.items(value, depth + 1) : this.object(value as JsonObject, depth + 1);
  }

  private object(source: JsonObject, depth: number): JsonObject {
    this.bytes += CONTAINER_BYTES;
    const copy: Record<string, JsonValue> = {};
    for (const key in source) {
      if (this.isFull()) {
        copy["…"] = `[${Object.keys(source).length - Object.keys(copy).length} more keys]`;
        break;
      }
      const { shown, secret } = this.keys.get(key) ?? this.keyInfo(key);
      const value = source[key] as JsonValue;
      this.bytes += ENTRY_BYTES + 2 * shown.length;
      const masked =
        (secret || (key === "value" && this.labelsSecret(source))) && typeof value !== "boolean" && value !== null;
      put(copy, shown, masked || (key === "auth" && isCredentials(value)) ? REDACTED : this.value(value, depth));
    }
    return copy;
  }

  /** As in a list of headers or environment variables: `{ name: "DB_PASSWORD", value: "…" }`. */
  private labelsSecret({ name, key }: JsonObject): boolean {
    return [name, key].some((label) => typeof label === "string" && this.isSecretName(label));
  }

  private isSecretName(name: string): boolean {
    return KEY_LIKE.test(name) && (this.keys.get(name) ?? this.keyInfo(name)).secret;
  }

  private keyInfo(key: string) {
    const shown = cutText(this.redactor.text(key.slice(0, LONGEST_KEY + LOOKAHEAD)), LONGEST_KEY);
    const info = { shown: shown === key ? key : shown, secret: this.redactor.isSecretKey(key.slice(-LONGEST_KEY)) };
    if (this.keys.size >= KNOWN_KEYS) this.keys.clear();
    if (key.length <= LONGEST_KEY) this.keys.set(key, info);
    return info;
  }

  private items(items: readonly JsonValue[], depth: number): JsonValue[] {
    return this.list(items, (item, index) => {
      const before = items[index - 1];
      const secret = typeof before === "string" && this.namesSecret(before, index, items.length);
      return secret ? REDACTED : this.value(item, depth);
    });
  }

  /** Whether the item at `index` follows its secret name: in raw headers, a `[key, value]` pair or a command line. */
  private namesSecret(name: string, index: number, length: number): boolean {
    if (index % 2 === 1 && SECRET_HEADER.test(name)) return true;
    return (length === 2 || name.startsWith("--")) && this.isSecretName(name);
  }

  private list<Item>(items: readonly Item[], copy: (item: Item, index: number) => Item): Item[] {
    this.bytes += CONTAINER_BYTES;
    const copies: Item[] = [];
    while (copies.length < items.length && !this.isFull()) {
      this.bytes += ENTRY_BYTES;
      copies.push(copy(items[copies.length] as Item, copies.length));
    }
    // A grown array has spare room, which a slice does not.
    return copies.slice();
  }

  private error({ name, message, stack, properties, errors, cause }: ErrorInfo, depth: number): ErrorInfo {
    this.bytes += 2 * CONTAINER_BYTES;
    const deeper = depth < MAX_DEPTH;
    return {
      name: this.text(name),
      message: this.text(message),
      stack: stack && this.text(stack),
      properties: properties && this.object(properties, depth),
      cause: cause && deeper && !this.isFull() ? this.error(cause, depth + 1) : undefined,
      errors: errors && deeper ? this.list(errors, (member) => this.error(member, depth + 1)) : undefined,
    };
  }

  private isFull(): boolean {
    if (this.bytes <= this.mostBytes) return false;
    this.entriesCut = true;
    return true;
  }
}
