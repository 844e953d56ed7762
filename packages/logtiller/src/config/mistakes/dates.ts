import { describeCause } from "../../core/faults.ts";
import { compileDateFormat, dateTokens } from "../../format/date.ts";

const SPECIFIER = /^[dfFghHmMstyz]/;
/** Other languages' specifiers, which .NET prints as they are. */
const FOREIGN = /YYYY|YY|DD|SSS|SS/g;
const MEANT: Readonly<Record<string, string>> = { YYYY: "yyyy", YY: "yy", DD: "dd", SSS: "fff", SS: "ss" };

function invalidFormat(format: string): string | undefined {
  try {
    compileDateFormat(format, "utc");
    return undefined;
  } catch (cause) {
    const advice = format.length === 1 && SPECIFIER.test(format) ? ` Did you mean "${format}${format}"?` : "";
    return describeCause(cause) + advice;
  }
}

/** `mm` is the minute and `MM` the month, so their neighbours tell which was meant. */
function monthsAndMinutes(tokens: readonly string[]): string[] {
  const fields = tokens.filter((token) => SPECIFIER.test(token));
  const has = (letter: string) => fields.some((field) => field.startsWith(letter));
  return fields.flatMap((field, index) => {
    const [before = "", after = ""] = [fields[index - 1], fields[index + 1]];
    const inTime = /^[Hh]/.test(before) || after.startsWith("s");
    const inDate = /^[yd]/.test(before) || /^[yd]/.test(after);
    if (field.startsWith("m") && inDate && !inTime && !has("M")) {
      return `"${field}" is the minute. Did you mean "${field.toUpperCase()}", the month?`;
    }
    if (field === "MM" && /^[Hh]/.test(before) && !/^[yd]/.test(after) && !has("m")) {
      return '"MM" is the month. Did you mean "mm", the minute?';
    }
    return [];
  });
}

/** A word such as "log" or "txt", of which some letters are specifiers. */
function unquotedWords(unquoted: string): string[] {
  const words = unquoted.replace(FOREIGN, " ").replace(/yy+|MM+|dd+|HH|hh|mm|ss|ff+|FF+|zz+|tt|[TZK]/g, " ");
  return (words.match(/[A-Za-z]{2,}/g) ?? [])
    .filter((word) => /[dfFghHmMstyz]/.test(word) && /[^dfFghHmMstyz]/.test(word))
    .map((word) => `Some letters of "${word}" stand for parts of the date. Did you mean '${word}', in single quotes?`);
}

/** Why a .NET date format is invalid, or is unlikely to print what was meant. */
export function dateFormatMistakes(format: string): string[] {
  const invalid = invalidFormat(format);
  if (invalid !== undefined) return [`${invalid} The date is printed as nothing.`];
  if (format.length <= 1) return [];
  const tokens = dateTokens(format);
  const unquoted = tokens.map((token) => (/^['"\\%]/.test(token) ? " " : token)).join("");
  const foreign = [...new Set(unquoted.match(FOREIGN))].map(
    (text) => `"${text}" is printed as it is. Did you mean "${MEANT[text]}"?`,
  );
  const mistakes = [...foreign, ...monthsAndMinutes(tokens), ...unquotedWords(unquoted)];
  const printsDate = tokens.some((token) => SPECIFIER.test(token) || /^[%K]/.test(token));
  return printsDate || mistakes.length > 0 ? mistakes : [`"${format}" has no part of a date. Did you mean "ISO8601"?`];
}
