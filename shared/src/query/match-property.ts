import type { ErrorInfo, JsonObject, JsonValue } from "../values.ts";
import type { Comparison, Query } from "./ast.ts";
import { caselessSource } from "./caseless.ts";

type PropertyTerm = Extract<Query, { type: "property" }>;
type ValueTest = (value: string | number | boolean | null) => boolean;

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export function compare<Value extends number | string>(actual: Value, op: Comparison, wanted: Value): boolean {
  switch (op) {
    case "=":
      return actual === wanted;
    case ">":
      return actual > wanted;
    case ">=":
      return actual >= wanted;
    case "<":
      return actual < wanted;
    case "<=":
      return actual <= wanted;
  }
}

function valueTest({ op, value: wanted }: PropertyTerm): ValueTest {
  const number = NUMBER.test(wanted) ? Number(wanted) : Number.NaN;
  if (op === "=") {
    // Text is compared as text even when it is all digits: long ids differ beyond a double's precision.
    const same = new RegExp(`^${caselessSource(wanted)}$`, "iu");
    return (value) => (typeof value === "number" ? value === number : same.test(String(value)));
  }
  if (Number.isNaN(number)) return (value) => typeof value === "string" && compare(value, op, wanted);
  return (value) =>
    (typeof value === "number" || (typeof value === "string" && NUMBER.test(value))) &&
    compare(Number(value), op, number);
}

/** Follows the lower-case `path` from `at`. A key may itself hold dots, and an array stands for each of its items. */
function someValue(value: JsonValue | undefined, path: string, at: number, test: ValueTest): boolean {
  if (value === undefined) return false;
  if (typeof value !== "object" || value === null) return at > path.length && test(value);
  if (Array.isArray(value) && value.some((item) => someValue(item, path, at, test))) return true;
  for (const key in value) {
    const end = at + key.length;
    if (end !== path.length && path[end] !== ".") continue;
    if (path.startsWith(lowerKey(key), at) && someValue((value as JsonObject)[key], path, end + 1, test)) return true;
  }
  return false;
}

/** Keeps the length, which lower-casing İ would not, and does not depend on where a Σ stands. */
function lowerKey(key: string): string {
  const lower = key.toLowerCase();
  return lower === key && !key.includes("ς") ? key : key.replaceAll("İ", "i").toLowerCase().replaceAll("ς", "σ");
}

/** `error.name`, `error.message` and `error.<field>` also look at the event's error. */
export function compileProperty(
  term: PropertyTerm,
): (event: { properties: JsonObject; error?: ErrorInfo | null }) => boolean {
  const path = lowerKey(term.key);
  const test = valueTest(term);
  if (!path.startsWith("error.")) return (event) => someValue(event.properties, path, 0, test);
  return ({ properties, error }) =>
    someValue(properties, path, 0, test) ||
    (error != null &&
      someValue({ error: { ...error.properties, name: error.name, message: error.message } }, path, 0, test));
}
