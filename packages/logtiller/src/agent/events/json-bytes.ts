import type { JsonObject, JsonValue } from "@logtiller/shared/values";

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const OPEN_LIST = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

/**
 * Writes plain data as JSON in UTF-8. For a log call's few values, `JSON.stringify` alone takes several times as long.
 * @returns Where it ends. If that is past `limit`, it gave up, and may have overwritten bytes beyond the limit.
 */
export function writeJson(value: JsonValue, bytes: Uint8Array, start: number, limit: number): number {
  if (typeof value === "string") return writeString(value, bytes, start, limit);
  if (typeof value !== "object" || value === null) return writeAscii(`${value ?? null}`, bytes, start);
  if (Array.isArray(value)) return writeList(value, bytes, start, limit);
  return writeObject(value as JsonObject, bytes, start, limit);
}

function writeObject(object: JsonObject, bytes: Uint8Array, start: number, limit: number): number {
  let at = start;
  for (const key in object) {
    const value = object[key];
    if (value === undefined) continue;
    bytes[at] = COMMA;
    at = writeString(key, bytes, at + 1, limit);
    bytes[at] = COLON;
    at = writeJson(value, bytes, at + 1, limit);
    if (at > limit) return at;
  }
  return enclose(bytes, start, at, OPEN_OBJECT, CLOSE_OBJECT);
}

function writeList(items: readonly JsonValue[], bytes: Uint8Array, start: number, limit: number): number {
  let at = start;
  for (const item of items) {
    bytes[at] = COMMA;
    at = writeJson(item, bytes, at + 1, limit);
    if (at > limit) return at;
  }
  return enclose(bytes, start, at, OPEN_LIST, CLOSE_LIST);
}

/** The opening bracket takes the place of the first entry's comma. */
function enclose(bytes: Uint8Array, start: number, end: number, opening: number, closing: number): number {
  const last = Math.max(end, start + 1);
  bytes[start] = opening;
  bytes[last] = closing;
  return last + 1;
}

function writeString(text: string, bytes: Uint8Array, start: number, limit: number): number {
  const { length } = text;
  if (start + length > limit) return start + length;
  let at = start;
  bytes[at++] = QUOTE;
  for (let index = 0; index < length; index++) {
    const unit = text.charCodeAt(index);
    if (unit >= 0x20 && unit < 0x80 && unit !== QUOTE && unit !== BACKSLASH) bytes[at++] = unit;
    else at = writeUnit(unit, bytes, at);
  }
  bytes[at] = QUOTE;
  return at + 1;
}

/** Surrogates are escaped too, since UTF-8 cannot hold half of a pair. */
function writeUnit(unit: number, bytes: Uint8Array, start: number): number {
  const escaped = unit < 0x80 || (unit >= 0xd800 && unit <= 0xdfff);
  if (escaped) return writeAscii(`\\u${unit.toString(16).padStart(4, "0")}`, bytes, start);
  let at = start;
  if (unit < 0x800) bytes[at++] = 0xc0 | (unit >> 6);
  else {
    bytes[at++] = 0xe0 | (unit >> 12);
    bytes[at++] = 0x80 | ((unit >> 6) & 0x3f);
  }
  bytes[at] = 0x80 | (unit & 0x3f);
  return at + 1;
}

function writeAscii(text: string, bytes: Uint8Array, start: number): number {
  for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
  return start + text.length;
}
