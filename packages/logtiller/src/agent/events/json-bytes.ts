import type { JsonObject, JsonValue } from "@logtiller/shared/values";
import { isPlainUnit, NOT_PLAIN } from "../../core/plain-text.ts";

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
/** Up to this length, a loop copies a string sooner than a regular expression and the runtime do. */
const SHORT = 64;

/**
 * Writes plain data as JSON in UTF-8. For a log call's few values, `JSON.stringify` alone takes longer.
 * @returns Where it ends. If that is past `limit`, it gave up, and may have overwritten bytes beyond the limit.
 */
export function writeJson(value: JsonValue, bytes: Buffer, start: number, limit: number): number {
  if (typeof value === "string") return writeString(value, bytes, start, limit);
  if (typeof value !== "object" || value === null) return writeAscii(`${value ?? null}`, bytes, start);
  if (Array.isArray(value)) return writeList(value, bytes, start, limit);
  return writeObject(value as JsonObject, bytes, start, limit);
}

function writeObject(object: JsonObject, bytes: Buffer, start: number, limit: number): number {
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

function writeList(items: readonly JsonValue[], bytes: Buffer, start: number, limit: number): number {
  let at = start;
  for (const item of items) {
    bytes[at] = COMMA;
    at = writeJson(item, bytes, at + 1, limit);
    if (at > limit) return at;
  }
  return enclose(bytes, start, at, OPEN_LIST, CLOSE_LIST);
}

/** The opening bracket takes the place of the first entry's comma. */
function enclose(bytes: Buffer, start: number, end: number, opening: number, closing: number): number {
  const last = Math.max(end, start + 1);
  bytes[start] = opening;
  bytes[last] = closing;
  return last + 1;
}

function writeString(text: string, bytes: Buffer, start: number, limit: number): number {
  const { length } = text;
  const end = start + length + 2;
  if (end > limit) return end;
  if (length > SHORT ? NOT_PLAIN.test(text) : !copyIfPlain(text, bytes, start + 1)) {
    const json = JSON.stringify(text);
    bytes.write(json, start);
    return start + Buffer.byteLength(json);
  }
  if (length > SHORT) bytes.write(text, start + 1, "latin1");
  bytes[start] = bytes[end - 1] = QUOTE;
  return end;
}

function copyIfPlain(text: string, bytes: Buffer, start: number): boolean {
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (!isPlainUnit(unit)) return false;
    bytes[start + index] = unit;
  }
  return true;
}

function writeAscii(text: string, bytes: Buffer, start: number): number {
  for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
  return start + text.length;
}
