import { isCredentials, isSecretHeader } from "./secret-fields.ts";
import { REDACTED } from "./secret-value.ts";

/** A quoted name and the opening quote of the text after it: the next item of a list, or the `value` beside it. */
const NAME_THEN_TEXT = /(\[\s{0,64})?(["'])([\w.-]{1,64})\2,\s{0,64}(["']?value["']?: ?)?(?=["'`])/g;
const AUTH_OPTION = /\bauth["']?: ?(?=["'`])/g;

/** Where the quoted text that opens at `start` ends: at its closing quote, or else with its line. */
function endOfQuoted(text: string, start: number): number {
  let end = start + 1;
  while (end < text.length && text[end] !== text[start] && text[end] !== "\n") end += text[end] === "\\" ? 2 : 1;
  return Math.min(end, text.length);
}

function maskQuotedAfter(text: string, lead: RegExp, isSecret: (match: RegExpExecArray, start: number) => boolean) {
  let clean = "";
  let copied = 0;
  lead.lastIndex = 0;
  for (let match = lead.exec(text); match; match = lead.exec(text)) {
    const start = lead.lastIndex;
    if (!isSecret(match, start)) continue;
    clean += text.slice(copied, start + 1) + REDACTED;
    copied = lead.lastIndex = endOfQuoted(text, start);
  }
  return clean + text.slice(copied);
}

/**
 * Masks what `maskSecretFields` knows by a neighbour rather than by a key, in an object that has already been printed by
 * `util.inspect` or as JSON. That is how `console` and `debug` hand objects over.
 */
export function maskPrintedFields(text: string, isSecretKey: (key: string) => boolean): string {
  const clean = maskQuotedAfter(text, NAME_THEN_TEXT, ([, opensList, , name = "", valueKey]) => {
    return isSecretHeader(name) || (Boolean(opensList || valueKey || name.startsWith("--")) && isSecretKey(name));
  });
  return maskQuotedAfter(clean, AUTH_OPTION, (_, start) => {
    const beginning = clean.slice(start, start + 300);
    return isCredentials(beginning.slice(1, endOfQuoted(beginning, 0)));
  });
}
