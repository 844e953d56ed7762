export const REDACTED = "[REDACTED]";

// Keys are compared in lower case, without separators.
const SECRET_KEY =
  /passw(?:or)?d|passphrase|^(?:pass|tokens)$|(?:pwd|token|jwt|authorization|cardnumber|creditcard|cv[vc]2?)$|(?:secret|cookie|credential|(?:api|access|secret|private|signing|encryption|account)key)s?$/;
/** Every text that a built-in rule would change has one of these. */
const HINTS = "pass|pwd|token|jwt|authorization|card|cv[vc]|secret|cookie|credential|key|bearer|@";
const COULD_HOLD_SECRET = /[:=]|bearer\s/i;

const BEARER = /\b(bearer\s{1,8})([\w.~+/=%:|-]+)/gi;
/** "Bearer token missing" is prose. */
const PROSE_AFTER_BEARER = /^(?:tokens?|auth|authentication|authorization|scheme|header|of)[.:]?$/i;
const URL_PASSWORD = /(:\/\/[^\s/:"]{0,256}:)(?!\d{1,5}[/?#])[^\s/"]{1,2048}@/g;
/** A key and its separator, as in JSON (escaped too), `util.inspect`, a header, a query or a connection string. */
const ASSIGNMENT = /(?<![\p{L}\p{N}_.-])([\p{L}\p{N}_.-]+)(\\{0,7}["']|\])?[ \t]{0,8}(=>|[:=])[ \t]{0,8}/gu;
const BARE_VALUE = /(?:(?:basic|bearer|digest|token) )?[^\s&;"']*/iy;
const JSON_SCALAR = /[^\s,}\]]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const OPENING_QUOTE = /\\{0,7}["'`]/y;

const squeeze = (key: string) => key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

function matchAt(pattern: RegExp, text: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0] ?? "";
}

/** Where the text that `quote` opened ends: at the same quote, with no further escape before it. */
function closingQuote(text: string, start: number, quote: string): number {
  for (let at = text.indexOf(quote, start); at >= 0; at = text.indexOf(quote, at + 1)) {
    let slashes = 0;
    while (at - slashes > start && text[at - slashes - 1] === "\\") slashes++;
    if (slashes % (2 * quote.length) === 0) return at;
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
function valueAfter(text: string, start: number, [, key = "", keyQuote = "", separator]: RegExpExecArray) {
  const quote = matchAt(OPENING_QUOTE, text, start);
  if (quote) return { end: closingQuote(text, start + quote.length, quote), mask: quote + REDACTED };
  const quoted = keyQuote !== "" && keyQuote !== "]";
  const mask = quoted ? keyQuote + REDACTED + keyQuote : REDACTED;
  if (text[start] === "{" || text[start] === "[") return { end: afterBrackets(text, start), mask };

  const header = separator === ":" && /(?:cookie|authorization)$/i.test(key);
  const value = matchAt(quoted ? JSON_SCALAR : header ? REST_OF_LINE : BARE_VALUE, text, start);
  const prose = !quoted && separator === ":" && /^tokens?$/i.test(key) && /^\D{0,20}$/.test(value);
  return prose || /^(?:true|false|null|undefined|),?$/.test(value) ? undefined : { end: start + value.length, mask };
}

/** Knows which keys are secret, and finds secrets in text. Every built-in rule takes time linear in the text. */
export class Redactor {
  private readonly keys: ReadonlySet<string>;
  private readonly patterns: readonly RegExp[];
  private readonly hints: RegExp;

  /** The application's own keys and patterns, which add to the built-in ones. */
  constructor(keys: readonly string[] = [], patterns: readonly RegExp[] = []) {
    this.keys = new Set(keys.map(squeeze).filter(Boolean));
    this.patterns = patterns.map(({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, "")}g`));
    this.hints = new RegExp([HINTS, ...[...this.keys].map((key) => [...key].join("[_.-]*"))].join("|"), "i");
  }

  /** An application's key also covers those that end in it as a word: `ssn` covers `customerSsn` and `user.ssn`. */
  isSecretKey(key: string): boolean {
    if (SECRET_KEY.test(squeeze(key))) return true;
    if (this.keys.size === 0) return false;
    const words = key.slice(-200).split(/[^\p{L}\p{N}]+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})/u);
    return words.some((_, index) => this.keys.has(squeeze(words.slice(index).join(""))));
  }

  /** Whether a secret that begins in this text might be recognised only by how it ends, as a URL's password is. */
  needsEnding(text: string): boolean {
    return this.patterns.length > 0 || text.includes("://");
  }

  text(text: string): string {
    let clean = text;
    for (let index = 0; index < this.patterns.length; index++) {
      clean = clean.replace(this.patterns[index] as RegExp, (match) => match && REDACTED);
    }
    if (!COULD_HOLD_SECRET.test(clean) || !this.hints.test(clean)) return clean;
    return this.assignments(clean.replace(URL_PASSWORD, `$1${REDACTED}@`)).replace(BEARER, (match, scheme, token) =>
      PROSE_AFTER_BEARER.test(token) ? match : scheme + REDACTED,
    );
  }

  private assignments(text: string): string {
    let clean = "";
    let copied = 0;
    ASSIGNMENT.lastIndex = 0;
    for (let match = ASSIGNMENT.exec(text); match; match = ASSIGNMENT.exec(text)) {
      const start = ASSIGNMENT.lastIndex;
      // In "https://x-access-token:…@host", the key is a user name and its value is masked already.
      if (text.startsWith(REDACTED, start) || !this.isSecretKey(match[1] as string)) continue;
      const value = valueAfter(text, start, match);
      if (!value) continue;
      clean += text.slice(copied, start) + value.mask;
      copied = ASSIGNMENT.lastIndex = value.end;
    }
    return clean + text.slice(copied);
  }
}
