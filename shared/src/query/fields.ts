import { parseDuration } from "../duration.ts";
import { findLevel, type Level } from "../levels.ts";
import { STATEMENT_ID } from "../statements/id.ts";
import type { Query } from "./ast.ts";
import { QueryError } from "./error.ts";
import type { Token } from "./tokens.ts";

export type FieldToken = Extract<Token, { kind: "field" }>;

/** The keys that mean something other than a property, each with an example. */
export const RESERVED_FIELDS = {
  level: "level>=warn",
  logger: "logger:shop.payments",
  instance: "instance:web-1",
  since: "since:5m",
} as const;
type ReservedField = keyof typeof RESERVED_FIELDS;

export function reservedField(key: string): ReservedField | undefined {
  const name = key.toLowerCase();
  return Object.hasOwn(RESERVED_FIELDS, name) ? (name as ReservedField) : undefined;
}

export function levelNamed(name: string, levels: readonly Level[]): Level | undefined {
  return findLevel(name, levels) ?? findLevel(name) ?? (/^warning$/i.test(name) ? findLevel("WARN") : undefined);
}

function reservedTerm(field: ReservedField, token: FieldToken, levels: readonly Level[]): Query {
  const { value, valueStart, start, end } = token;
  const op = token.op === "!=" ? "=" : token.op;
  const example = RESERVED_FIELDS[field];
  if (valueStart === end) throw new QueryError(`"${token.raw}" needs a value, as in ${example}.`, start, end);
  if (field !== "level" && op !== "=") {
    throw new QueryError(`"${field}" takes a colon, as in ${example}.`, start + field.length, valueStart);
  }
  switch (field) {
    case "level": {
      const level = levelNamed(value, levels);
      if (level) return { type: "level", op, name: level.name, value: level.value };
      throw new QueryError(`"${value}" is not a level. Try trace, debug, info, warn, error or fatal.`, valueStart, end);
    }
    case "logger":
      return { type: "logger", name: token.raw.endsWith(".*") ? value.slice(0, -2) : value };
    case "instance":
      return { type: "instance", id: value };
    case "since": {
      const milliseconds = parseDuration(value);
      if (milliseconds !== undefined) return { type: "since", milliseconds };
      throw new QueryError(`"${value}" is not a duration. Try 30s, 5m, 2h or 1d.`, valueStart, end);
    }
  }
}

/** A URL, a Windows path, or `TypeError:` with nothing after it. */
function isPlainText({ raw, valueStart, end }: FieldToken): boolean {
  return valueStart === end || /^[a-z][a-z\d.-]*:\/\/|^[a-z]:\\/i.test(raw);
}

/** `statement` is no reserved key, because applications have properties of that name, such as for SQL. */
function statementIn({ key, quotedKey, op, value }: FieldToken): string | undefined {
  const id = value.toLowerCase();
  const names = !quotedKey && key.toLowerCase() === "statement" && (op === "=" || op === "!=");
  return names && STATEMENT_ID.test(id) ? id : undefined;
}

/** Nothing tells `userId:u7` from a pasted `Error:ECONNRESET`, so either reading of such a term may match. */
export function fieldTerm(token: FieldToken, levels: readonly Level[]): Query {
  const negated = (term: Query): Query => (token.op === "!=" ? { type: "not", term } : term);
  const field = token.quotedKey ? undefined : reservedField(token.key);
  if (field) return negated(reservedTerm(field, token, levels));
  const text: Query = { type: "text", text: token.raw };
  if (isPlainText(token)) return text;
  const op = token.op === "!=" ? "=" : token.op;
  const property: Query = { type: "property", key: token.key, op, value: token.value };
  const id = statementIn(token);
  const term: Query = id ? { type: "or", terms: [{ type: "statement", id }, property] } : property;
  return { type: "or", terms: [negated(term), text] };
}
