import type { Level } from "@logtiller/shared/levels";
import type { LayoutType } from "../core/components.ts";
import type { LogEvent } from "../core/event.ts";
import { KeyCache } from "../core/key-cache.ts";
import {
  BYTES,
  CAPACITY,
  held,
  pack,
  writeDigits,
  writeNumber,
  writePacked,
  writeString,
  writeStringified,
} from "./line-bytes.ts";

const OWN_KEYS = new Set(["time", "level", "logger", "message", "error"]);
const OPENING = '{"time":"';
const ERROR_KEY = ',"error":';
const PACKED = { error: pack(ERROR_KEY), true: pack("true"), false: pack("false"), closing: pack("}\n") };

/** From the end of the time to the message. */
const headingOf = (level: string, logger: string) =>
  `Z","level":${JSON.stringify(level)},"logger":${JSON.stringify(logger)},"message":`;

/** A property cannot pose as one of the line's own fields: `level` becomes `_level`, and `_level` `__level`. */
const keyOf = (key: string) => `,${JSON.stringify(OWN_KEYS.has(key.replace(/^_+/, "")) ? `_${key}` : key)}:`;

/** The slow way, for a line that is too long for `BYTES`. */
function longLine({ time, level, logger, message, properties, error }: LogEvent): string {
  let line = OPENING + new Date(time).toISOString().slice(0, -1) + headingOf(level.name, logger);
  line += JSON.stringify(message);
  for (const key in properties) line += keyOf(key) + JSON.stringify(properties[key] ?? null);
  return `${line}${error === undefined ? "" : ERROR_KEY + JSON.stringify(error)}}\n`;
}

/** Keeps the constant text between values ready. A file takes a line as bytes, and anything else as text. */
export class JsonLines {
  readonly rendersError = true;
  readonly #headings = new KeyCache((level) => new KeyCache((logger) => pack(headingOf(level, logger))));
  readonly #keys = new KeyCache((key) => pack(keyOf(key)));
  #second = Number.NaN;
  #opening = pack("");
  #level: Level | undefined;
  #logger = "";
  #heading = pack("");

  format(event: LogEvent): string {
    const end = this.write(event, held.bytes);
    return end <= CAPACITY ? BYTES.toString("utf8", held.bytes, end) : longLine(event);
  }

  /** Writes the line into `BYTES`. @returns Where it ends, which is past `CAPACITY` if it does not fit. */
  write({ time, level, logger, message, properties, error }: LogEvent, start: number): number {
    if (!(time >= this.#second && time < this.#second + 1000)) this.#setSecond(time);
    if (level !== this.#level || logger !== this.#logger) this.#setHeading(level, logger);
    let at = writePacked(this.#opening, start);
    at = writeDigits(time - this.#second, at, at + 3);
    at = writeString(message, writePacked(this.#heading, at));
    for (const key in properties) {
      const value = properties[key];
      at = writePacked(this.#keys.get(key), at);
      if (typeof value === "string") at = writeString(value, at);
      else if (typeof value === "number") at = writeNumber(value, at);
      else if (typeof value === "boolean") at = writePacked(value ? PACKED.true : PACKED.false, at);
      else at = writeStringified(value, at);
    }
    if (error !== undefined) at = writeStringified(error, writePacked(PACKED.error, at));
    return writePacked(PACKED.closing, at);
  }

  #setSecond(time: number): void {
    const second = Math.floor(time / 1000) * 1000;
    this.#opening = pack(OPENING + new Date(second).toISOString().slice(0, -"000Z".length));
    this.#second = second;
  }

  #setHeading(level: Level, logger: string): void {
    this.#heading = this.#headings.get(level.name).get(logger);
    this.#level = level;
    this.#logger = logger;
  }
}

export const jsonLayout: LayoutType = {
  type: "Json",
  description: "One JSON object a line: time, level, logger, message, each property, and the error.",
  create: () => new JsonLines(),
};
