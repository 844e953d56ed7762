import { REDACTED } from "@logtiller/shared/values";

export { REDACTED };

const BARE_VALUE = /(?:(?:basic|bearer|digest|token) )?[^\s&;"']*/iy;
const JSON_SCALAR = /[^\s,}\]]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const OPENING_QUOTE = /\\{0,7}["'`]/y;
const REST_OF_SETTING = /[^;\r\n]*/y;
const NEXT_SETTING = /[^;=\r\n]{0,128};/y;

function matchAt(pattern: RegExp, text: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0] ?? "";
}

/** The index of the quote that closes a string. Escaped and doubled quotes are skipped. */
function closingQuote(text: string, start: number, quote: string): number {
  for (let at = text.indexOf(quote, start); at >= 0; at = text.indexOf(quote, at + 1)) {
    let slashes = 0;
    while (at - slashes > start && text[at - slashes - 1] === "\\") slashes++;
    if (slashes % (2 * quote.length) !== 0) continue;
    if (quote.length > 1 || text[at + 1] !== quote) return at;
    at++;
  }
  return text.length;
}

function afterBrackets(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const character = text[at] as string;
    if (character === "\\") at++;
    else if (character === '"' || character === "'") at = closingQuote(text, at + 1, character);
    else if (character === "{" || character === "[") depth++;
    else if ((character === "}" || character === "]") && --depth === 0) return at + 1;
  }
  return text.length;
}

/** The value that follows a secret key, and what to put in its place; `undefined` where it is no secret. */
export function valueAfter(text: string, assignment: RegExpExecArray) {
  const [whole, key = "", keyQuote = "", separator] = assignment;
  const start = assignment.index + whole.length;
  const quote = matchAt(OPENING_QUOTE, text, start);
  if (quote) return { end: closingQuote(text, start + quote.length, quote), mask: quote + REDACTED };
  const quoted = keyQuote !== "" && keyQuote !== "]";
  const mask = quoted ? keyQuote + REDACTED + keyQuote : REDACTED;
  if (text[start] === "{" || text[start] === "[") return { end: afterBrackets(text, start), mask };

  const header = separator === ":" && /(?:cookie|authorization)$/i.test(key);
  // A connection string's password may hold spaces and ampersands.
  const afterSetting = text.endsWith(";", assignment.index) || text.endsWith("; ", assignment.index);
  const setting = separator === "=" && (afterSetting || matchAt(NEXT_SETTING, text, start) !== "");
  const extent = quoted ? JSON_SCALAR : setting ? REST_OF_SETTING : header ? REST_OF_LINE : BARE_VALUE;
  const value = matchAt(extent, text, start);
  const prose = !quoted && separator === ":" && /^tokens?$/i.test(key) && /^\D{0,20}$/.test(value);
  return prose || /^(?:true|false|null|undefined|),?$/i.test(value) ? undefined : { end: start + value.length, mask };
}
