import { findLevel, type Level } from "../levels.ts";
import { isOfStatement } from "../statements/id.ts";
import { type ErrorInfo, errorText, type JsonObject, type JsonValue } from "../values.ts";
import type { Query } from "./ast.ts";
import { Caseless } from "./caseless.ts";
import { compare, compileProperty } from "./match-property.ts";

/** What a query looks at. A `WireEvent` is one. */
export interface QueryEvent {
  readonly time: number;
  readonly level: string;
  readonly levelValue: number;
  readonly logger: string | null;
  readonly message: string;
  readonly template?: string;
  readonly properties: JsonObject;
  readonly error?: ErrorInfo | null;
}

export interface TextTest {
  /** Whether it occurs anywhere in the text. */
  test(text: string): boolean;
}

export interface MatchContext {
  /** The id of the instance that logged the events. */
  instance: string;
  /** What `since:` counts back from, in milliseconds since 1970. */
  now: number;
  /** The levels of the instance's libraries. */
  levels?: readonly Level[];
  /** A linear-time engine. Needed only when `usesRegex(query)`. */
  compileRegex?(pattern: string, ignoreCase: boolean): TextTest;
  /** In place of `new Caseless`, for a caller that prepares them. */
  compileText?(text: string): Caseless;
}

export type EventPredicate = (event: QueryEvent) => boolean;

/** Text that could be part of a number, a boolean or null. Any other search skips those values. */
const FITS_SCALAR = /^[\d.e+-]+$|^[truefalsn]{1,5}$/i;

function searchTexts(finder: TextTest, scalars: boolean): EventPredicate {
  function inValue(value: JsonValue | undefined): boolean {
    if (typeof value === "string") return finder.test(value);
    if (typeof value !== "object" || value === null) return scalars && finder.test(String(value));
    return Array.isArray(value) ? value.some(inValue) : inObject(value as JsonObject);
  }
  function inObject(object: JsonObject): boolean {
    for (const key in object) if (inValue(object[key])) return true;
    return false;
  }
  /** What `errorText` leaves out: fields, and a name or message that was changed after the stack was taken. */
  function inErrorFields(error: ErrorInfo): boolean {
    return (
      finder.test(error.name) ||
      finder.test(error.message) ||
      (error.properties !== undefined && inObject(error.properties)) ||
      (error.cause !== undefined && inErrorFields(error.cause)) ||
      (error.errors?.some(inErrorFields) ?? false)
    );
  }
  return ({ message, properties, error }) =>
    finder.test(message) ||
    inObject(properties) ||
    (error != null && (finder.test(errorText(error)) || inErrorFields(error)));
}

/** The texts in which words and regular expressions are looked for. */
export function searchedTexts(event: QueryEvent): string[] {
  const texts: string[] = [];
  searchTexts({ test: (text) => texts.push(text) < 0 }, true)(event);
  return texts;
}

/**
 * Turns a query into a test of one event.
 * @throws when the query has a kind of term that this version does not know, or a regex and no engine for it.
 */
export function compileQuery(query: Query, context: MatchContext): EventPredicate {
  const { compileText = (text: string) => new Caseless(text) } = context;
  switch (query.type) {
    case "and":
    case "or": {
      const terms = query.terms.map((term) => compileQuery(term, context));
      const decisive = query.type === "or";
      if (terms.length === 1) return terms[0] as EventPredicate;
      return (event) => {
        for (const term of terms) if (term(event) === decisive) return decisive;
        return !decisive;
      };
    }
    case "not": {
      const term = compileQuery(query.term, context);
      return (event) => !term(event);
    }
    case "text":
      return searchTexts(compileText(query.text), FITS_SCALAR.test(query.text));
    case "regex":
      if (!context.compileRegex) throw new Error("Regular expressions are not available here.");
      return searchTexts(context.compileRegex(query.pattern, query.ignoreCase), true);
    case "level": {
      const value = findLevel(query.name, context.levels ?? [])?.value ?? query.value;
      return (event) => compare(event.levelValue, query.op, value);
    }
    case "logger": {
      const name = compileText(query.name);
      return ({ logger }) => {
        const end = logger === null ? -1 : name.endOf(logger);
        return end >= 0 && (logger?.[end] ?? ".") === ".";
      };
    }
    case "instance": {
      const matches = compileText(query.id).endOf(context.instance) >= 0;
      return () => matches;
    }
    case "statement":
      return isOfStatement(query.id);
    case "property":
      return compileProperty(query, compileText);
    case "since": {
      const oldest = context.now - query.milliseconds;
      return (event) => event.time >= oldest;
    }
    default:
      throw new Error(`This version does not know the query term "${(query as Query).type}".`);
  }
}

/** Every term of one type, negated or not. */
export function termsOf<Type extends Query["type"]>(query: Query, type: Type): Extract<Query, { type: Type }>[] {
  if (query.type === "and" || query.type === "or") return query.terms.flatMap((term) => termsOf(term, type));
  if (query.type === "not") return termsOf(query.term, type);
  return query.type === type ? [query as Extract<Query, { type: Type }>] : [];
}

export const regexTerms = (query: Query) => termsOf(query, "regex");

/** The age of the oldest event that could match, in milliseconds. */
export function maxAgeOf(query: Query): number {
  if (query.type === "and") return Math.min(...query.terms.map(maxAgeOf));
  // `timeout since:5m` also matches its own text, at any time. That reading does not count here.
  const isOwnText = (term: Query) => term.type === "text" && /\bsince:/i.test(term.text);
  if (query.type === "or") return Math.max(0, ...query.terms.filter((term) => !isOwnText(term)).map(maxAgeOf));
  return query.type === "since" ? query.milliseconds : Number.POSITIVE_INFINITY;
}

/** Whether `compileQuery` will need `compileRegex`, so that the engine can be loaded only then. */
export const usesRegex = (query: Query): boolean => regexTerms(query).length > 0;
