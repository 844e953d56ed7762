import type { ErrorInfo, JsonObject, JsonValue } from "@logtiller/shared/values";
import { put } from "../../core/copier.ts";
import type { SourceEvent } from "../source.ts";
import type { Redactor } from "./redactor.ts";
import { REDACTED } from "./secret-value.ts";

/** The parts of an event that hold what the application logged. */
export type Content = Pick<SourceEvent, "message" | "properties" | "error">;

const MAX_DEPTH = 32;
/** In Node's `rawHeaders`, each name is followed by its value. */
const SECRET_HEADER = /^(?:(?:proxy-)?authorization|(?:set-)?cookie|x-[\w-]{0,40}(?:key|token))$/i;
const KEY_LIKE = /^[\w.-]{1,64}$/;
/** The `auth` option of Node's HTTP client: `user:password`. */
const CREDENTIALS = /^[^\s:]{0,256}:\S/;

export const isSecretHeader = (name: string) => SECRET_HEADER.test(name);
export const isCredentials = (text: string) => CREDENTIALS.test(text);

function isSecretName(name: JsonValue | undefined, redactor: Redactor): boolean {
  return typeof name === "string" && KEY_LIKE.test(name) && redactor.key(name).secret;
}

function isSecretField(source: JsonObject, key: string, redactor: Redactor): boolean {
  const value = source[key];
  if (typeof value === "boolean" || value === null) return false;
  if (redactor.key(key).secret) return true;
  // As in a list of headers or environment variables: { name: "DB_PASSWORD", value: "…" }.
  if (key === "value") return isSecretName(source.name, redactor) || isSecretName(source.key, redactor);
  return key === "auth" && typeof value === "string" && isCredentials(value);
}

/** Whether an item follows a secret's name: in raw headers, a `[key, value]` pair or a command line. */
function isSecretItem(items: readonly JsonValue[], index: number, redactor: Redactor): boolean {
  const name = items[index - 1];
  if (typeof name !== "string") return false;
  if (index % 2 === 1 && isSecretHeader(name)) return true;
  return (items.length === 2 || name.startsWith("--")) && isSecretName(name, redactor);
}

function maskValue(value: JsonValue, redactor: Redactor, depth: number): JsonValue {
  if (typeof value !== "object" || value === null) return value;
  if (depth >= MAX_DEPTH) return "[Too deep]";
  if (!Array.isArray(value)) return maskObject(value as JsonObject, redactor, depth + 1);
  return value.map((item, index) =>
    isSecretItem(value, index, redactor) ? REDACTED : maskValue(item, redactor, depth + 1),
  );
}

function maskObject(source: JsonObject, redactor: Redactor, depth: number): JsonObject {
  const copy: Record<string, JsonValue> = {};
  for (const key in source) {
    const secret = isSecretField(source, key, redactor);
    put(copy, redactor.key(key).shown, secret ? REDACTED : maskValue(source[key] as JsonValue, redactor, depth));
  }
  return copy;
}

function maskError(error: ErrorInfo, redactor: Redactor, depth: number): ErrorInfo {
  const { name, message, stack, properties, cause, errors } = error;
  const nested = depth < MAX_DEPTH;
  return {
    name,
    message,
    stack,
    properties: properties && maskObject(properties, redactor, depth),
    cause: cause && nested ? maskError(cause, redactor, depth + 1) : undefined,
    errors: errors && nested ? errors.map((member) => maskError(member, redactor, depth + 1)) : undefined,
  };
}

/**
 * A copy in which keys are redacted, and each value that a key or a neighbour marks as secret is masked. Its depth is
 * bounded. Secrets inside other strings are still there.
 */
export function maskSecretFields({ message, properties, error }: Content, redactor: Redactor): Content {
  return { message, properties: maskObject(properties, redactor, 0), error: error && maskError(error, redactor, 0) };
}
