const SYNTAX = /[\\^$.*+?()[\]{}|/]/g;

function spellings(text: string): string {
  return text
    .replace(SYNTAX, "\\$&")
    .replace(/ss|[ßẞ]/gi, "(?:ss|ß)")
    .replace(/[iIİı]/g, "[iİı]");
}

/**
 * The source of a regular expression, for the flags "iu", that finds `text` in any letter case. Those flags give
 * Unicode's simple case folding; this adds ß as ss, the Turkish i's, and accents both composed and decomposed.
 * It has no repetition, so it cannot backtrack far, and it scans without making a lower-case copy of each text.
 */
export function caselessSource(text: string): string {
  const forms = new Set([text, text.normalize("NFC"), text.normalize("NFD")]);
  return `(?:${[...forms].map(spellings).join("|")})`;
}
