import type { ErrorInfo, JsonObject, JsonValue } from "@logtiller/shared/values";
import { describeCause } from "./faults.ts";
import { applyRenderer } from "./renderers.ts";

/** Bounds on one message, one error or one set of properties. Whatever is cut leaves a visible mark. */
export const VALUE_LIMITS = { depth: 10, entries: 1000, values: 10_000, characters: 8_000_000 } as const;

const BYTES_SHOWN = 64;

export const NO_PROPERTIES: JsonObject = Object.freeze({});

type MutableObject = Record<string, JsonValue>;

/** Also true for errors from another realm, such as a `vm` context. */
export function isError(value: unknown): value is Error {
  if (typeof value !== "object" || value === null) return false;
  try {
    if (Object.getPrototypeOf(value) === Object.prototype) return false;
    return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
  } catch {
    // A revoked proxy answers no question.
    return false;
  }
}

export function put(target: MutableObject, key: string, value: JsonValue): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

export function cutText(text: string, length: number): string {
  if (text.length <= length) return text;
  const splitsPair = (text.charCodeAt(length - 1) & 0xfc00) === 0xd800;
  const kept = splitsPair ? length - 1 : length;
  return `${text.slice(0, kept)}… [${text.length - kept} more characters]`;
}

function describeBytes(view: ArrayBufferView): string {
  const shown = Buffer.from(view.buffer, view.byteOffset, Math.min(view.byteLength, BYTES_SHOWN)).toString("hex");
  return `[${view.byteLength} bytes: ${shown}${view.byteLength > BYTES_SHOWN ? "…" : ""}]`;
}

const unreadable = (cause: unknown) => `[unreadable: ${describeCause(cause)}]`;

/** One walk over a value, with one budget. It only reads, though getters and `toJSON` do run. */
class Copier {
  private valuesLeft: number = VALUE_LIMITS.values;
  private charactersLeft: number = VALUE_LIMITS.characters;
  private readonly ancestors: object[] = [];

  value(value: unknown): JsonValue {
    this.valuesLeft--;
    switch (typeof value) {
      case "string":
        return this.text(value);
      case "number":
        return Number.isFinite(value) ? value : String(value);
      case "boolean":
        return value;
      case "undefined":
        return null;
      case "object":
        return value === null ? null : this.within(value, () => this.object(value));
      case "function":
        return this.within(value, () => `[Function ${this.text(String(value.name)) || "(anonymous)"}]`);
      default:
        return this.text(String(value));
    }
  }

  fields(source: object, target: MutableObject, skip?: ReadonlySet<string>): MutableObject {
    const keys = Object.keys(source);
    for (const [index, key] of keys.entries()) {
      if (index >= VALUE_LIMITS.entries || this.valuesLeft <= 0) {
        target["…"] = `[${keys.length - index} more keys]`;
        break;
      }
      if (skip?.has(key)) continue;
      const value = read(source, key);
      if (value !== undefined) put(target, this.text(key, 200), this.value(value));
    }
    return target;
  }

  error(thrown: unknown): ErrorInfo {
    const info = isError(thrown) ? this.within(thrown, () => this.errorFields(thrown)) : this.value(thrown);
    if (typeof info === "string") return { name: "", message: info };
    return isError(thrown) ? (info as ErrorInfo) : { name: "", message: JSON.stringify(info) };
  }

  within<Copy>(value: object, copy: () => Copy): Copy | string {
    if (this.ancestors.includes(value)) return "[Circular]";
    if (this.ancestors.length >= VALUE_LIMITS.depth) return "[Too deep]";
    this.ancestors.push(value);
    try {
      return copy();
    } catch (cause) {
      return unreadable(cause);
    } finally {
      this.ancestors.pop();
    }
  }

  private text(text: string, alwaysKept = 40): string {
    const kept = cutText(text, Math.max(this.charactersLeft, alwaysKept));
    this.charactersLeft -= kept.length;
    return kept;
  }

  private object(value: object): JsonValue {
    const rendered = applyRenderer(value);
    if (rendered !== undefined) return this.text(rendered);
    if (Array.isArray(value)) return this.items(value, value.length);
    if (isError(value)) return this.errorFields(value) as unknown as JsonObject;
    if (ArrayBuffer.isView(value)) return describeBytes(value);
    if (value instanceof ArrayBuffer) return describeBytes(new Uint8Array(value));
    if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
    if (value instanceof RegExp || value instanceof URLSearchParams) return this.text(String(value));
    if (value instanceof Set) return this.items(value, value.size);
    if (value instanceof Map) return this.map(value);
    if (value instanceof Promise) return "[Promise]";
    if (value instanceof String || value instanceof Number || value instanceof Boolean)
      return this.value(value.valueOf());
    const { toJSON } = value as { toJSON?: unknown };
    const replacement: unknown = typeof toJSON === "function" ? toJSON.call(value) : value;
    return replacement === value ? this.fields(value, {}) : this.value(replacement);
  }

  private items(items: Iterable<unknown>, count: number): JsonValue[] {
    const copy: JsonValue[] = [];
    for (const item of items) {
      if (copy.length >= VALUE_LIMITS.entries || this.valuesLeft <= 0) {
        copy.push(`[${count - copy.length} more items]`);
        break;
      }
      copy.push(this.value(item));
    }
    return copy;
  }

  /** An object where the keys allow it, so that redaction and queries see them; otherwise a list of pairs. */
  private map(map: Map<unknown, unknown>): JsonValue {
    const pairs = this.items(map, map.size);
    const copy: MutableObject = {};
    for (const pair of pairs) {
      if (!Array.isArray(pair)) copy["…"] = pair;
      else if (typeof pair[0] === "string") put(copy, pair[0], pair[1] ?? null);
      else return pairs;
    }
    return copy;
  }

  private errorFields(error: Error): ErrorInfo {
    this.valuesLeft--;
    const name = this.text(String(read(error, "name") ?? "Error"));
    const message = this.text(String(read(error, "message") ?? ""));
    const info: { -readonly [Key in keyof ErrorInfo]: ErrorInfo[Key] } = { name, message };

    const stack = read(error, "stack");
    if (typeof stack === "string") {
      // The stack is written when the error is made, so it misses a message that was changed later.
      info.stack = this.text(stack.includes(message) ? stack : `${name}: ${message}\n${stack}`);
    }
    const cause = read(error, "cause");
    if (cause !== undefined) info.cause = this.error(cause);
    const members = read(error, "errors");
    const aggregates = Array.isArray(members) && (name === "AggregateError" || isError(members[0]));
    if (aggregates) info.errors = this.members(members);

    const properties = this.fields(error, {}, aggregates ? AGGREGATE_FIELDS : ERROR_FIELDS);
    if (Object.keys(properties).length > 0) info.properties = properties;
    return info;
  }

  private members(errors: unknown[]): ErrorInfo[] {
    const members: ErrorInfo[] = [];
    while (members.length < Math.min(errors.length, VALUE_LIMITS.entries) && this.valuesLeft > 0) {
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

/** A bounded copy of any value as plain data. Never throws. */
export function freezeValue(value: unknown): JsonValue {
  return new Copier().value(value);
}

/** Any thrown value as plain data, with its causes and members. Never throws. */
export function freezeError(thrown: unknown): ErrorInfo {
  try {
    return new Copier().error(thrown);
  } catch (cause) {
    return { name: "", message: unreadable(cause) };
  }
}

/** The usual case, at a fraction of the general one's cost: a few short, simple values. */
function copyIfFlat(source: object, base: JsonObject): JsonObject | undefined {
  if (Object.getPrototypeOf(source) !== Object.prototype) return undefined;
  const copy: Record<string, unknown> = {};
  if (base !== NO_PROPERTIES) for (const key in base) put(copy as MutableObject, key, base[key] as JsonValue);
  let count = 0;
  for (const key in source) {
    const value = (source as Record<string, unknown>)[key];
    const simple =
      typeof value === "string"
        ? value.length <= 8000
        : Number.isFinite(value) || typeof value === "boolean" || value === null;
    if (!simple || key === "__proto__" || ++count > 100) return undefined;
    copy[key] = value;
  }
  return copy as JsonObject;
}

/** A bounded copy of `source`'s fields over those of `base`. Anything but a record goes under `value`. Never throws. */
export function freezeProperties(source: unknown, base: JsonObject = NO_PROPERTIES): JsonObject {
  if (source === undefined || source === null) return base;
  try {
    const flat = typeof source === "object" && copyIfFlat(source, base);
    if (flat) return flat;
  } catch {
    // A getter threw; the general walk marks which.
  }
  const frozen = freezeValue(source);
  const isRecord = typeof frozen === "object" && frozen !== null && !Array.isArray(frozen);
  return isRecord ? { ...base, ...(frozen as JsonObject) } : { ...base, value: frozen };
}

/** A logged value as a message: a renderer's text, else its own `toString`, else JSON. Never throws. */
export function renderMessage(message: unknown): string {
  if (typeof message === "string") return cutText(message, VALUE_LIMITS.characters);
  if (message === undefined || message === null) return "(null)";
  try {
    if (typeof message === "object") {
      const text = applyRenderer(message) ?? (describesItself(message) ? String(message) : undefined);
      if (text !== undefined) return cutText(text, VALUE_LIMITS.characters);
    }
    const frozen = freezeValue(message);
    return typeof frozen === "string" ? frozen : JSON.stringify(frozen);
  } catch (cause) {
    return unreadable(cause);
  }
}

function describesItself(value: object): boolean {
  if (Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Date) return false;
  const describe: unknown = value.toString;
  return typeof describe === "function" && describe !== Object.prototype.toString;
}
