import type { Level } from "@logtiller/shared/levels";
import type { JsonValue } from "@logtiller/shared/values";
import type { LayoutType } from "../core/components.ts";
import type { LogEvent } from "../core/event.ts";

/** Anything that JSON must escape, and the surrogates that it may have to. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what is being looked for
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/;
const CACHE_LIMIT = 2000;
const OWN_KEYS = new Set(["time", "level", "logger", "message", "error"]);

function quote(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

function toJson(value: JsonValue | undefined): string {
  return typeof value === "string" ? quote(value) : typeof value === "object" ? JSON.stringify(value) : `${value}`;
}

function remember<Key, Value>(cache: Map<Key, Value>, key: Key, value: Value): Value {
  if (cache.size >= CACHE_LIMIT) cache.clear();
  cache.set(key, value);
  return value;
}

/** Builds lines from pieces that seldom change: the time within a millisecond, level and logger, and property keys. */
class JsonLines {
  readonly rendersError = true;
  private readonly headings = new Map<Level, Map<string, string>>();
  private readonly keys = new Map<string, string>();
  private time = Number.NaN;
  private opening = "";

  format(event: LogEvent): string {
    if (event.time !== this.time) {
      this.time = event.time;
      this.opening = `{"time":"${new Date(event.time).toISOString()}"`;
    }
    let line = this.opening + this.heading(event) + quote(event.message);
    const { properties } = event;
    for (const key in properties) line += (this.keys.get(key) ?? this.keyText(key)) + toJson(properties[key]);
    return event.error === undefined ? `${line}}\n` : `${line},"error":${JSON.stringify(event.error)}}\n`;
  }

  private heading({ level, logger }: LogEvent): string {
    const byLogger = this.headings.get(level) ?? remember(this.headings, level, new Map<string, string>());
    return (
      byLogger.get(logger) ??
      remember(
        byLogger,
        logger,
        ["", `"level":${quote(level.name)}`, `"logger":${quote(logger)}`, '"message":'].join(","),
      )
    );
  }

  /** A property cannot pose as one of the line's own fields: `level` becomes `_level`, and `_level` `__level`. */
  private keyText(key: string): string {
    const name = OWN_KEYS.has(key.replace(/^_+/, "")) ? `_${key}` : key;
    return remember(this.keys, key, [",", quote(name), ":"].join(""));
  }
}

export const jsonLayout: LayoutType = {
  type: "Json",
  description: "One JSON object a line: time, level, logger, message, each property, and the error.",
  create: () => new JsonLines(),
};
