export type JsonValue = string | number | boolean | null | readonly JsonValue[] | JsonObject;

export interface JsonObject {
  readonly [key: string]: JsonValue;
}

/** An error as plain data. */
export interface ErrorInfo {
  readonly name: string;
  readonly message: string;
  /** The error's own text, from its name and message to its last frame, without its causes. */
  readonly stack?: string;
  readonly cause?: ErrorInfo;
  /** The members of an `AggregateError`. */
  readonly errors?: readonly ErrorInfo[];
  /** Its other fields, such as `code`. */
  readonly properties?: JsonObject;
}

/** The full text of an error: its stack, then every member and cause. No final line break. */
export function errorText(error: ErrorInfo): string {
  let text = error.stack ?? (error.name ? `${error.name}: ${error.message}` : error.message);
  error.errors?.forEach((member, index) => {
    text += `\n  [${index}] ${errorText(member).replaceAll("\n", "\n  ")}`;
  });
  return error.cause ? `${text}\nCaused by: ${errorText(error.cause)}` : text;
}

/** The value under `key` taken as one name, or else as a dotted path into nested objects. */
export function valueAt(properties: JsonObject, key: string): JsonValue | undefined {
  if (Object.hasOwn(properties, key)) return properties[key];
  for (let dot = key.indexOf("."); dot >= 0; dot = key.indexOf(".", dot + 1)) {
    const head = key.slice(0, dot);
    const nested = Object.hasOwn(properties, head) ? properties[head] : undefined;
    if (typeof nested !== "object" || nested === null) continue;
    const found = valueAt(nested as JsonObject, key.slice(dot + 1));
    if (found !== undefined) return found;
  }
  return undefined;
}

/** What stands in an event in place of a secret. */
export const REDACTED = "[REDACTED]";
