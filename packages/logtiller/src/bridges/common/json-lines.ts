import type { ErrorInfo, JsonObject, JsonValue } from "@logtiller/shared/values";
import type { LineParser } from "../../agent/source.ts";
import { put } from "../../core/copier.ts";
import { freezeValue } from "../../core/freeze.ts";
import { renderMessage } from "../../core/message.ts";
import { isRecord } from "../../core/records.ts";

/** An error that a library has already turned into bounded, plain data; `undefined` if it does not look like one. */
export function errorFrom(value: JsonValue | undefined): ErrorInfo | undefined {
  if (!isRecord(value) || typeof value.message !== "string") return undefined;
  const { type, name, message, stack, cause, aggregateErrors, ...rest } = value;
  const text = typeof stack === "string" ? stack : undefined;
  const inner = errorFrom(cause);
  const members = Array.isArray(aggregateErrors) ? aggregateErrors.flatMap((member) => errorFrom(member) ?? []) : [];
  const properties = inner || cause === undefined ? rest : { ...rest, cause };
  return {
    name: [name, type, text?.match(/^\w+(?=:)/)?.[0]].find((each) => typeof each === "string") ?? "Error",
    message,
    stack: text,
    cause: inner,
    errors: members.length > 0 ? members : undefined,
    properties: Object.keys(properties).length > 0 ? properties : undefined,
  };
}

/** The object in a line of JSON; `undefined` for any other text. */
export function parseRecord(line: string): JsonObject | undefined {
  try {
    const value: JsonValue | undefined = line.startsWith("{") ? JSON.parse(line) : undefined;
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The event and its instance already say these. */
const IMPLIED = ["level", "time", "pid", "hostname"];

/** Reads a line as pino or bunyan wrote it, so after the library's own serializers and redaction. The agent bounds it. */
export function jsonLineParser(messageKey: string, errorKey: string, ...alsoImplied: string[]): LineParser {
  const leftOut = new Set([...IMPLIED, ...alsoImplied, messageKey]);
  return (line, context) => {
    const parsed = parseRecord(line);
    if (!parsed) return { message: renderMessage(line.trimEnd()), properties: context };
    const error = parsed[errorKey] === undefined ? undefined : errorFrom(freezeValue(parsed[errorKey]));
    const properties: Record<string, JsonValue> = { ...context };
    for (const key in parsed) {
      if (!leftOut.has(key) && !(error && key === errorKey)) put(properties, key, parsed[key] as JsonValue);
    }
    return { message: renderMessage(parsed[messageKey] ?? ""), properties, error };
  };
}
