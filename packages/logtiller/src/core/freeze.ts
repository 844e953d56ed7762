import type { ErrorInfo, JsonObject, JsonValue } from "@logtiller/shared/values";
import { Copier, type MutableObject, put, unreadable } from "./copier.ts";
import { isRecord } from "./records.ts";

export const NO_PROPERTIES: JsonObject = Object.freeze({});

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

const hasOwn = Object.prototype.hasOwnProperty;

/** Whether an object's `count`th field can be kept as it is. */
export function isSimpleField(key: string, value: unknown, count: number): boolean {
  const simple =
    typeof value === "string"
      ? value.length <= 8000
      : Number.isFinite(value) || typeof value === "boolean" || value === null;
  return simple && key !== "__proto__" && count <= 100;
}

/** A fast path for a plain object of a few short, simple values. Returns `undefined` for anything else. */
function copyIfFlat(source: object, base: JsonObject): JsonObject | undefined {
  // `Object.getPrototypeOf` is a call into the runtime, while this and the test for inherited keys are almost free.
  if (source.constructor !== Object) return undefined;
  const copy: Record<string, unknown> = {};
  if (base !== NO_PROPERTIES) for (const key in base) put(copy as MutableObject, key, base[key] as JsonValue);
  let count = 0;
  for (const key in source) {
    const value = (source as Record<string, unknown>)[key];
    if (!isSimpleField(key, value, ++count) || !hasOwn.call(source, key)) return undefined;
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
  return isRecord(frozen) ? { ...base, ...frozen } : { ...base, value: frozen };
}
