import type { Level } from "@logtiller/shared/levels";
import type { LayoutType } from "../core/components.ts";
import type { LogEvent } from "../core/event.ts";
import { NOT_PLAIN } from "../core/plain-text.ts";

/** Anything that JSON must escape, and the surrogates that it may have to. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what is being looked for
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/;
const CACHE_LIMIT = 2000;
const OWN_KEYS = new Set(["time", "level", "logger", "message", "error"]);

/** The inside of a JSON string. */
function escaped(text: string): string {
  // A message is often a rope. Reading one character flattens it sooner than a regular expression does.
  if (text.charCodeAt(0) >= 0x20 && !NOT_PLAIN.test(text)) return text;
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text).slice(1, -1) : text;
}

/** `+` makes a rope, which V8 would flatten again in every line that includes it. `join` makes a flat string. */
function flat(...parts: string[]): string {
  return parts.join("");
}

function remember<Key, Value>(cache: Map<Key, Value>, key: Key, value: Value): Value {
  if (cache.size >= CACHE_LIMIT) cache.clear();
  cache.set(key, value);
  return value;
}

/** The text between two values, such as `","key":"`. Indexed by whether the previous value is a string, then this one. */
type KeySeparators = readonly [readonly [string, string], readonly [string, string]];

/** The cost of a line grows with the number of strings joined, so the constant text between values is cached whole. */
class JsonLines {
  readonly rendersError = true;
  readonly #headings = new Map<Level, Map<string, string>>();
  readonly #separators = new Map<string, KeySeparators>();
  #second = Number.NaN;
  #upToSecond = "";
  #last = { time: Number.NaN, level: undefined as Level | undefined, logger: "", opening: "" };

  format(event: LogEvent): string {
    const { properties, error } = event;
    let line = this.#opening(event) + escaped(event.message);
    let inText = true;
    for (const key in properties) {
      const value = properties[key];
      const separators = (this.#separators.get(key) ?? this.#separatorsOf(key))[inText ? 1 : 0];
      inText = typeof value === "string";
      if (typeof value === "string") line += separators[1] + escaped(value);
      else line += separators[0] + (typeof value === "object" ? JSON.stringify(value) : value);
    }
    if (error !== undefined) return `${line}${inText ? '"' : ""},"error":${JSON.stringify(error)}}\n`;
    return line + (inText ? '"}\n' : "}\n");
  }

  /** Everything before the message's first character. */
  #opening({ time, level, logger }: LogEvent): string {
    const last = this.#last;
    if (time === last.time && level === last.level && logger === last.logger) return last.opening;
    const second = Math.floor(time / 1000);
    if (second !== this.#second) {
      this.#upToSecond = flat('{"time":"', new Date(time).toISOString().slice(0, -4));
      this.#second = second;
    }
    const milliseconds = String(Math.floor(time - second * 1000)).padStart(3, "0");
    this.#last = { time, level, logger, opening: flat(this.#upToSecond, milliseconds, this.#heading(level, logger)) };
    return this.#last.opening;
  }

  #heading(level: Level, logger: string): string {
    const byLogger = this.#headings.get(level) ?? remember(this.#headings, level, new Map<string, string>());
    const make = () => flat('Z","level":"', escaped(level.name), '","logger":"', escaped(logger), '","message":"');
    return byLogger.get(logger) ?? remember(byLogger, logger, make());
  }

  /** A property cannot pose as one of the line's own fields: `level` becomes `_level`, and `_level` `__level`. */
  #separatorsOf(key: string): KeySeparators {
    const name = escaped(OWN_KEYS.has(key.replace(/^_+/, "")) ? `_${key}` : key);
    const after = (closing: string) => [flat(closing, ',"', name, '":'), flat(closing, ',"', name, '":"')] as const;
    return remember(this.#separators, key, [after(""), after('"')]);
  }
}

export const jsonLayout: LayoutType = {
  type: "Json",
  description: "One JSON object a line: time, level, logger, message, each property, and the error.",
  create: () => new JsonLines(),
};
