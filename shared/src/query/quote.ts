import { reservedField } from "./fields.ts";
import { BARE_KEY, tokenize } from "./tokens.ts";

const WHOLE_BARE_KEY = new RegExp(`^${BARE_KEY.source}$`, "u");
const BARE_VALUE = /^[\p{L}\p{M}\p{N}_@.+-]+$/u;

/** As a phrase, which finds exactly this text. */
export function quoteText(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

export function quoteValue(value: string): string {
  return BARE_VALUE.test(value) ? value : quoteText(value);
}

export function quoteKey(key: string): string {
  return WHOLE_BARE_KEY.test(key) && !reservedField(key) ? key : quoteText(key);
}

/** The term for events whose property `key` (a dotted path when nested) has this value. */
export function propertyFilter(key: string, value: string | number | boolean | null): string {
  return `${quoteKey(key)}:${quoteValue(String(value))}`;
}

export function fieldFilter(field: "level" | "logger" | "instance", value: string): string {
  return `${field}:${quoteValue(value)}`;
}

/** Narrows a valid query by one more term, or with `exclude` by its opposite. */
export function addFilter(query: string, term: string, { exclude = false } = {}): string {
  const added = exclude ? `-${term}` : term;
  const text = query.trim();
  const tokens = tokenize(text, () => false);
  if (tokens.length === 0) return added;
  // Unpaired quotes and parentheses are text in a plain search, but mistakes beside a field.
  let depth = 0;
  let alternatives = false;
  let unpaired = false;
  for (const { kind, raw } of tokens) {
    if (kind === "open") depth++;
    if (kind === "close") depth--;
    if (kind === "or" && depth === 0) alternatives = true;
    if (kind === "stray-close" || kind === "open-quote" || raw === '"') unpaired = true;
  }
  if ([tokens[0], tokens.at(-1)].some((token) => token?.kind === "and" || token?.kind === "or")) unpaired = true;
  if (unpaired || depth !== 0) return `${text.split(/\s+/).map(quoteText).join(" ")} ${added}`;
  if (alternatives) return `(${text}) ${added}`;
  return ` ${text} `.includes(` ${added} `) ? text : `${text} ${added}`;
}
