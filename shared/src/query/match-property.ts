import type { ErrorInfo, JsonObject, JsonValue } from "../values.ts";
import type { Comparison, Query } from "./ast.ts";
import type { Caseless } from "./caseless.ts";

type PropertyTerm = Extract<Query, { type: "property" }>;
type CompileText = (text: string) => Caseless;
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

function valueTest({ op, value: wanted }: PropertyTerm, compileText: CompileText): ValueTest {
  const number = NUMBER.test(wanted) ? Number(wanted) : Number.NaN;
  if (op === "=") {
    // Text is compared as text even when it is all digits: long ids differ beyond a double's precision.
    const same = compileText(wanted);
    const isSame = (text: string) => same.endOf(text) === text.length;
    return (value) => (typeof value === "number" ? value === number : isSame(String(value)));
  }
  if (Number.isNaN(number)) return (value) => typeof value === "string" && compare(value, op, wanted);
  return (value) =>
    (typeof value === "number" || (typeof value === "string" && NUMBER.test(value))) &&
    compare(Number(value), op, number);
}

/** Keeps the length, which lower-casing İ would not, and does not depend on where a Σ stands. */
function lowerKey(key: string): string {
  return /[İΣς]/.test(key) ? key.replaceAll("İ", "i").toLowerCase().replaceAll("ς", "σ") : key.toLowerCase();
}

/** A key may itself hold dots, and an array stands for each of its items. */
function pathTest(path: string, test: ValueTest): (properties: JsonObject) => boolean {
  const lowerPath = lowerKey(path);
  function follow(value: JsonValue | undefined, at: number): boolean {
    if (value === undefined) return false;
    if (typeof value !== "object" || value === null) return at > path.length && test(value);
    if (Array.isArray(value) && value.some((item) => follow(item, at))) return true;
    for (const key in value) {
      const end = at + key.length;
      if (end > path.length || (end < path.length && path[end] !== ".")) continue;
      const named = path.startsWith(key, at) || lowerPath.startsWith(lowerKey(key), at);
      if (named && follow((value as JsonObject)[key], end + 1)) return true;
    }
    return false;
  }
  return (properties) => follow(properties, 0);
}

/** `error.name`, `error.message` and `error.<field>` also look at the event's error. */
export function compileProperty(
  term: PropertyTerm,
  compileText: CompileText,
): (event: { properties: JsonObject; error?: ErrorInfo | null }) => boolean {
  const has = pathTest(term.key, valueTest(term, compileText));
  if (!/^error\./i.test(term.key)) return (event) => has(event.properties);
  return ({ properties, error }) =>
    has(properties) ||
    (error != null && has({ error: { ...error.properties, name: error.name, message: error.message } }));
}
