import type { ErrorInfo, JsonObject, JsonValue } from "@logtiller/shared/values";
import { cutText, VALUE_LIMITS } from "./bounds.ts";
import { describeCause } from "./faults.ts";
import { applyRenderer } from "./renderers.ts";

const BYTES_SHOWN = 64;

export type MutableObject = Record<string, JsonValue>;

/** Also true for errors from another realm, such as a `vm` context. */
export function isError(value: unknown): value is Error {
  if (typeof value !== "object" || value === null) return false;
  try {
    if (value instanceof Error) return true;
    return value.constructor !== Object && Object.prototype.toString.call(value) === "[object Error]";
  } catch {
    // Every operation on a revoked proxy throws.
    return false;
  }
}

export function put(target: MutableObject, key: string, value: JsonValue): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

function describeBytes(view: ArrayBufferView): string {
  const shown = Buffer.from(view.buffer, view.byteOffset, Math.min(view.byteLength, BYTES_SHOWN)).toString("hex");
  return `[${view.byteLength} bytes: ${shown}${view.byteLength > BYTES_SHOWN ? "…" : ""}]`;
}

export const unreadable = (cause: unknown) => `[unreadable: ${describeCause(cause)}]`;

/** Copies one value within `VALUE_LIMITS`. It never modifies the value, but does call getters and `toJSON`. */
export class Copier {
  #valuesLeft: number = VALUE_LIMITS.values;
  #charactersLeft: number = VALUE_LIMITS.characters;
  readonly #ancestors: object[] = [];

  value(value: unknown): JsonValue {
    this.#valuesLeft--;
    switch (typeof value) {
      case "string":
        return this.#text(value);
      case "number":
        return Number.isFinite(value) ? value : String(value);
      case "boolean":
        return value;
      case "undefined":
        return null;
      case "object":
        return value === null ? null : this.within(value, () => this.#object(value));
      case "function":
        return this.within(value, () => `[Function ${this.#text(String(value.name)) || "(anonymous)"}]`);
      default:
        return this.#text(String(value));
    }
  }

  fields(source: object, target: MutableObject, skip?: ReadonlySet<string>): MutableObject {
    const keys = Object.keys(source);
    for (const [index, key] of keys.entries()) {
      if (index >= VALUE_LIMITS.entries || this.#valuesLeft <= 0) {
        target["…"] = `[${keys.length - index} more keys]`;
        break;
      }
      if (skip?.has(key)) continue;
      const value = read(source, key);
      if (value !== undefined) put(target, this.#text(key, 200), this.value(value));
    }
    return target;
  }

  error(thrown: unknown): ErrorInfo {
    const info = isError(thrown) ? this.within(thrown, () => this.#errorFields(thrown)) : this.value(thrown);
    if (typeof info === "string") return { name: "", message: info };
    return isError(thrown) ? (info as ErrorInfo) : { name: "", message: JSON.stringify(info) };
  }

  within<Copy>(value: object, copy: () => Copy): Copy | string {
    if (this.#ancestors.includes(value)) return "[Circular]";
    if (this.#ancestors.length >= VALUE_LIMITS.depth) return "[Too deep]";
    this.#ancestors.push(value);
    try {
      return copy();
    } catch (cause) {
      return unreadable(cause);
    } finally {
      this.#ancestors.pop();
    }
  }

  #text(text: string, alwaysKept = 40): string {
    const kept = cutText(text, Math.max(this.#charactersLeft, alwaysKept));
    this.#charactersLeft -= kept.length;
    return kept;
  }

  #object(value: object): JsonValue {
    const rendered = applyRenderer(value);
    if (rendered !== undefined) return this.#text(rendered);
    if (Array.isArray(value)) return this.#items(value, value.length);
    if (isError(value)) return this.#errorFields(value) as unknown as JsonObject;
    if (ArrayBuffer.isView(value)) return describeBytes(value);
    if (value instanceof ArrayBuffer) return describeBytes(new Uint8Array(value));
    if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
    // Unlike `instanceof`, the tag recognises objects from a `vm` context, and does not make Node load `fetch`.
    const tag = (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
    if (value instanceof RegExp || tag === "URLSearchParams") return this.#text(String(value));
    if (value instanceof Set || tag === "Set") return this.#items(value as Set<unknown>, (value as Set<unknown>).size);
    if (value instanceof Map || tag === "Map") return this.#map(value as Map<unknown, unknown>);
    if (tag === "Headers" || tag === "FormData") return this.#map(new Map(value as Iterable<[string, unknown]>));
    if (tag === "Promise") return "[Promise]";
    if (value instanceof String || value instanceof Number || value instanceof Boolean)
      return this.value(value.valueOf());
    const { toJSON } = value as { toJSON?: unknown };
    const replacement: unknown = typeof toJSON === "function" ? toJSON.call(value) : value;
    return replacement === value ? this.fields(value, {}) : this.value(replacement);
  }

  #items(items: Iterable<unknown>, count: number): JsonValue[] {
    const copy: JsonValue[] = [];
    for (const item of items) {
      if (copy.length >= VALUE_LIMITS.entries || this.#valuesLeft <= 0) {
        copy.push(`[${count - copy.length} more items]`);
        break;
      }
      copy.push(this.value(item));
    }
    return copy;
  }

  /** An object where the keys allow it, so that redaction and queries see them; otherwise a list of pairs. */
  #map(map: Map<unknown, unknown>): JsonValue {
    const pairs = this.#items(map, map.size);
    const copy: MutableObject = {};
    for (const pair of pairs) {
      if (!Array.isArray(pair)) copy["…"] = pair;
      else if (typeof pair[0] === "string") put(copy, pair[0], pair[1] ?? null);
      else return pairs;
    }
    return copy;
  }

  #errorFields(error: Error): ErrorInfo {
    this.#valuesLeft--;
    const name = this.#text(String(read(error, "name") ?? "Error"));
    const message = this.#text(String(read(error, "message") ?? ""));
    const info: { -readonly [Key in keyof ErrorInfo]: ErrorInfo[Key] } = { name, message };

    const stack = read(error, "stack");
    if (typeof stack === "string") {
      // The stack is written when the error is made, so it misses a message that was changed later.
      info.stack = this.#text(stack.includes(message) ? stack : `${name}: ${message}\n${stack}`);
    }
    const cause = read(error, "cause");
    if (cause !== undefined) info.cause = this.error(cause);
    const members = read(error, "errors");
    const aggregates = Array.isArray(members) && (name === "AggregateError" || isError(members[0]));
    if (aggregates) info.errors = this.#members(members);

    const properties = this.fields(error, {}, aggregates ? AGGREGATE_FIELDS : ERROR_FIELDS);
    if (Object.keys(properties).length > 0) info.properties = properties;
    return info;
  }

  #members(errors: unknown[]): ErrorInfo[] {
    const members: ErrorInfo[] = [];
    while (members.length < Math.min(errors.length, VALUE_LIMITS.entries) && this.#valuesLeft > 0) {
      members.push(this.error(errors[members.length]));
    }
    const left = errors.length - members.length;
    return left > 0 ? [...members, { name: "", message: `[${left} more errors]` }] : members;
  }
}

const ERROR_FIELDS = new Set(["name", "message", "stack", "cause"]);
const AGGREGATE_FIELDS = new Set([...ERROR_FIELDS, "errors"]);

function read(source: object, key: string): unknown {
  try {
    return (source as Record<string, unknown>)[key];
  } catch (cause) {
    return unreadable(cause);
  }
}
