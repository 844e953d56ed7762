import type { ErrorInfo, JsonObject, JsonValue } from "@logtiller/shared/values";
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
