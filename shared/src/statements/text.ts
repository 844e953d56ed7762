import { SPAN_ID, TRACE_ID } from "../traces.ts";
import type { JsonObject } from "../values.ts";

/** Only this much of a message counts, and a longer template is not used. */
export const STATEMENT_LENGTH = 1000;

/** Stands for a word that differs from one event to the next. */
export const VARIABLE = "<*>";

/** What decides an event's statement, beside its logger and level. A `WireEvent` is one. */
export interface StatementContent {
  readonly message: string;
  readonly properties?: JsonObject;
  readonly template?: string;
}

const [LETTER, DIGIT, SLASH, COLON, SEPARATOR, BOUNDARY, SPACE] = [0, 1, 2, 3, 4, 5, 6];
/** From Thai upwards, many scripts put no spaces between words, so a digit would mask a whole sentence. */
const FIRST_UNSPACED = 0x0e00;

const KINDS = new Uint8Array(128).fill(SPACE, 0, 33);
for (const [kind, characters] of [
  [DIGIT, "0123456789@"],
  [SLASH, "/\\"],
  [COLON, ":"],
  [SEPARATOR, "=,;"],
  [BOUNDARY, "\"'`()[]{}<>|"],
] as const) {
  for (const character of characters) KINDS[character.charCodeAt(0)] = kind;
}

const kindOf = (code: number) => (code < 128 ? (KINDS[code] as number) : code < FIRST_UNSPACED ? LETTER : BOUNDARY);

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour codes begin with one
const COLOURS = /\x1b\[[\d;]*m/g;

function cut(text: string): string {
  return text.length > STATEMENT_LENGTH ? text.slice(0, STATEMENT_LENGTH).replace(/[\ud800-\udbff]$/, "") : text;
}

/**
 * Replaces each word that has a digit, a slash, a backslash or an `@`, and makes each run of white space one space.
 * A word ends at a quote, a bracket or `|`, and also at `=`, `,` or `;` unless it has had a slash, as a URL has.
 */
export function maskWords(message: string): string {
  let text = cut(message);
  if (text.includes("\u001b")) text = text.replace(COLOURS, "");
  const { length } = text;
  let masked = "";
  let copied = 0;
  for (let at = 0; at < length; ) {
    const start = at;
    let kind = kindOf(text.charCodeAt(at++));
    let replacement: string | undefined;
    if (kind === SPACE) {
      while (at < length && text.charCodeAt(at) <= 32) at++;
      if (start === 0 || at === length) replacement = "";
      else if (at - start > 1 || text.charCodeAt(start) !== 32) replacement = " ";
    } else if (kind <= SLASH) {
      for (; at < length; at++) {
        const next = kindOf(text.charCodeAt(at));
        if (next > (kind === SLASH ? SEPARATOR : COLON)) break;
        if (next <= SLASH && next > kind) kind = next;
      }
      if (kind !== LETTER) replacement = VARIABLE;
    }
    if (replacement === undefined) continue;
    masked += text.slice(copied, start) + replacement;
    copied = at;
  }
  return cut(masked + text.slice(copied));
}

/** `%s`, `{0}`, `{0,8:N2}` and `{@Order}`. */
const PLACEHOLDER = String.raw`%[a-zA-Z]|\{[@$]?[\w.]+(?:[,:][^{}]{0,40})?\}`;
/** What a message does not repeat as it stands: placeholders, the escapes of their signs, and `VARIABLE`. */
const NOT_LITERAL = new RegExp(String.raw`%%|\{\{|\}\}|<\*>|(${PLACEHOLDER})`);

/** A template, ready to be held against messages. */
export interface Template {
  /** The statement's text. */
  readonly text: string;
  readonly literals: readonly string[];
  readonly hasPlaceholder: boolean;
}

/**
 * One with a placeholder is the statement as it stands; any other is masked as a message is. `undefined` for one that
 * is too long, or has no words of its own: `"%s"` would merge everything that a wrapper logs.
 */
export function readTemplate(given: string): Template | undefined {
  if (given.length > STATEMENT_LENGTH) return undefined;
  const template = given.replace(COLOURS, "");
  const parts = template.split(NOT_LITERAL);
  const literals = parts.filter((_, index) => index % 2 === 0);
  const hasPlaceholder = parts.some((part, index) => index % 2 === 1 && part !== undefined);
  const text = hasPlaceholder ? template : maskWords(template);
  return /\p{L}/u.test(hasPlaceholder ? literals.join("") : text) ? { text, literals, hasPlaceholder } : undefined;
}

/**
 * Whether the message begins as the template does, and has its other literal parts in order. If not, something has
 * rewritten the message, perhaps to hide what the template would show.
 */
export function fits({ literals }: Template, message: string): boolean {
  let at = 0;
  for (let index = 0; index < literals.length; index++) {
    const literal = literals[index] as string;
    const found = index === 0 ? (message.startsWith(literal) ? 0 : -1) : message.indexOf(literal, at);
    if (found < 0) return false;
    at = found + literal.length;
  }
  return true;
}

/** The text for a call with no message, such as pino's `log.info({ hits })`. It is the same within a trace. */
export function textOfKeys(keys: Iterable<string>): string {
  return maskWords(
    `{${[...new Set(keys)]
      .filter((key) => key !== TRACE_ID && key !== SPAN_ID)
      .sort()
      .join(", ")}}`,
  );
}

/** The statement's text for an event as an agent sends it, where `template` has passed the checks above. */
export function statementText({ message, properties = {}, template }: StatementContent): string {
  return template ?? (message === "" ? textOfKeys(Object.keys(properties)) : maskWords(message));
}
