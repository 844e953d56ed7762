import { stripVTControlCharacters } from "node:util";
import { MASK } from "@logtiller/shared/options";
import type { JsonObject, JsonValue } from "@logtiller/shared/values";
import type { SourceEvent } from "../../agent/source.ts";
import { isError } from "../../core/copier.ts";
import { freezeProperties } from "../../core/freeze.ts";
import { renderMessage } from "../../core/message.ts";
import { isRecord } from "../../core/records.ts";
import { errorFrom, parseRecord } from "../common/json-lines.ts";
import { type Info, MESSAGE } from "./internals.ts";

const plain = (text: string) => stripVTControlCharacters(text).trim();

const shows = (line: string, text: string) => line.includes(text) || line.includes(JSON.stringify(text).slice(1, -1));

/** A line that names a field but lacks its value has masked it. */
function maskLike(line: string, value: JsonValue, key: string): JsonValue {
  if (Array.isArray(value)) return value.map((item) => maskLike(line, item, key));
  if (isRecord(value)) {
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, maskLike(line, item, name)]));
  }
  const named = [`${key}":`, `${key}:`, `${key}=`].some((label) => line.includes(label));
  return named && !shows(line, String(value)) ? MASK : value;
}

/** An entry's fields as far as its finished line, if it has one, lets them be seen. */
function fieldsOf(info: Info, finished: unknown): JsonObject {
  const line = typeof finished === "string" ? stripVTControlCharacters(finished) : undefined;
  const parsed = line === undefined ? undefined : parseRecord(line);
  if (parsed && "message" in parsed) return freezeProperties(parsed);

  const { message: given, ...rest } = info;
  // An error's message is not among the fields that a line of JSON has.
  if (parsed && isError(info)) return { ...freezeProperties(parsed), message: renderMessage(given) };
  const message = plain(renderMessage(given ?? ""));
  const fields = freezeProperties(rest);
  if (line === undefined) return { ...fields, message };
  const masked = typeof given === "string" && !shows(line, message);
  return { ...(maskLike(line, fields, "") as JsonObject), message: masked ? renderMessage(line) : message };
}

/** `current` with whatever `view` changed in `base`, and without what it removed. */
function withChanges(current: JsonValue, base: JsonValue | undefined, view: JsonValue): JsonValue {
  if (!isRecord(current) || !isRecord(base) || !isRecord(view)) {
    return JSON.stringify(view) === JSON.stringify(base) ? current : view;
  }
  const kept = Object.entries(current).filter(([key]) => Object.hasOwn(view, key));
  return Object.fromEntries(kept.map(([key, value]) => [key, withChanges(value, base[key], view[key] ?? null)]));
}

/**
 * What the console may see of an entry. winston redacts in formats, so whatever any format masks or removes stays so.
 * @param info The entry after the logger's format.
 * @param views The same after each transport's own format.
 */
export function readEntry(
  info: Info,
  views: readonly Info[],
  context: JsonObject,
): Pick<SourceEvent, "message" | "properties" | "error"> {
  const base = fieldsOf(info, info[MESSAGE]);
  let fields = base;
  for (const view of views) {
    const changed = fieldsOf(view, view[MESSAGE] === info[MESSAGE] ? undefined : view[MESSAGE]);
    // The copy that a transport's format gets of an error has no message.
    const message = changed.message || (isError(info) ? (base.message ?? "") : "");
    fields = withChanges(fields, base, { ...changed, message }) as JsonObject;
  }
  const { level: _level, message: value, stack: written, cause, ...rest } = fields;
  const message = plain(renderMessage(value ?? ""));
  // A stack repeats the error's message, so it is left out if a format changed that.
  const stack = written ?? (isError(info) && info.message === message ? info.stack : undefined);
  if (typeof stack !== "string") {
    return { message, properties: { ...context, ...rest, ...(cause === undefined ? {} : { cause }) } };
  }
  const error = errorFrom({ message: stack.match(/^\w+: (.*)/)?.[1] ?? message, stack, ...(cause ? { cause } : {}) });
  return { message, properties: { ...context, ...rest }, error };
}
