import { inspect, stripVTControlCharacters } from "node:util";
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

/** The ways in which a format may have written a text. */
const spellings = (text: string) => [text, JSON.stringify(text).slice(1, -1), inspect(text, WHOLE).slice(1, -1)];
const WHOLE = { breakLength: Number.POSITIVE_INFINITY, maxStringLength: null };

const shows = (line: string, text: string) =>
  line.includes(text) || spellings(text).some((each) => line.includes(each));

/** Whether the key stands as a word before a colon or an equals sign. */
function isLabelIn(text: string, key: string): boolean {
  for (let at = text.indexOf(key); key !== "" && at >= 0; at = text.indexOf(key, at + 1)) {
    if (/^["']?[:=]/.test(text.slice(at + key.length, at + key.length + 2)) && !/\w/.test(text[at - 1] ?? ""))
      return true;
  }
  return false;
}

/** A line without its level, its message and the texts that it shows, in all of which a field's name can occur by chance. */
function labelsOf(line: string, level: unknown, message: string, fields: JsonObject): string {
  const start = line.indexOf(message);
  let labels = line;
  if (start >= 0)
    labels = `${line.slice(0, start).replace(plain(String(level)), "")} ${line.slice(start + message.length)}`;
  for (const value of Object.values(fields)) {
    if (typeof value === "string" && /[:=]/.test(value)) labels = labels.replace(value, " ");
  }
  return labels;
}

/** A line that names a field but lacks its value has masked it. */
function maskLike(line: string, labels: string, value: JsonValue, key: string): JsonValue {
  if (Array.isArray(value)) return value.map((item) => maskLike(line, labels, item, key));
  if (isRecord(value)) {
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, maskLike(line, labels, item, name)]));
  }
  return isLabelIn(labels, key) && !shows(line, String(value)) ? MASK : value;
}

/** Where formats that take the message out of an entry put it in their line of JSON. */
const MESSAGE_KEYS = ["@message", "msg", "short_message", "text"];

/** An entry's fields as far as its finished line, if it has one, lets them be seen. */
function fieldsOf(info: Info, finished: unknown): JsonObject {
  const line = typeof finished === "string" ? stripVTControlCharacters(finished) : undefined;
  const parsed = line === undefined ? undefined : parseRecord(line);
  if (parsed && "message" in parsed) return freezeProperties(parsed);
  const renamed = parsed && info.message === undefined && MESSAGE_KEYS.find((key) => key in parsed);
  if (renamed) {
    const { [renamed]: message = "", "@fields": nested, ...others } = parsed;
    return freezeProperties({ ...others, ...(isRecord(nested) ? nested : {}), message });
  }

  const { message: given, ...rest } = info;
  // An error's message is not among the fields that a line of JSON has.
  if (parsed && isError(info)) return { ...freezeProperties(parsed), message: renderMessage(given) };
  const message = plain(renderMessage(given ?? ""));
  const fields = freezeProperties(rest);
  if (line === undefined) return { ...fields, message };
  const masked = given === undefined || (typeof given === "string" && !shows(line, message));
  const shown = maskLike(line, labelsOf(line, info.level, message, fields), fields, "") as JsonObject;
  return { ...shown, message: masked ? renderMessage(line) : message };
}

/** An entry's message, where its finished line shows that as it is. Far cheaper than `readEntry`. */
export function plainMessage(info: Info): string | undefined {
  const { message, [MESSAGE]: line } = info;
  if (typeof message !== "string" || (typeof line === "string" && !line.includes(message))) return undefined;
  return (message.includes("\u001b") ? plain(renderMessage(message)) : renderMessage(message).trim()) || undefined;
}

/** Whether a transport's format has changed an entry's message, or made a line that does not show it. */
export function rewrote({ message }: Info, { message: viewed, [MESSAGE]: line }: Info): boolean {
  return viewed !== message || (typeof message === "string" && typeof line === "string" && !shows(line, message));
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
  // A transport's format that leaves the finished line as it was has changed only what it changed in the entry.
  const seen = views.map((view) => {
    const ownLine = view[MESSAGE] !== info[MESSAGE];
    return fieldsOf(view, ownLine || info.message === undefined ? view[MESSAGE] : undefined);
  });
  for (const [index, changed] of seen.entries()) {
    // The copy that a transport's format gets of an error has no message.
    const message = isError(info) && views[index]?.message === undefined ? base.message : changed.message;
    fields = withChanges(fields, base, { ...changed, message: message ?? "" }) as JsonObject;
  }
  const added = Object.entries(seen[0] ?? {}).filter(([key]) => !(key in info) && seen.every((each) => key in each));
  fields = { ...Object.fromEntries(added), ...fields };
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
