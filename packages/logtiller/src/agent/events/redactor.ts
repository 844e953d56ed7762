import { REDACTED, valueAfter } from "./secret-value.ts";

// Keys are compared in lower case, without separators.
const SECRET_KEY =
  /passw(?:or)?d|passphrase|^(?:pass|tokens)$|(?:pwd|token|jwt|authorization|cardnumber|creditcard|cv[vc]2?|sharedaccesssignature)$|(?:secret|cookie|credential|(?:api|access|secret|private|signing|encryption|account)key)s?$/;
/** Every text that a built-in rule would change has one of these. */
const HINTS = "pass|pwd|token|jwt|authorization|card|cv[vc]|secret|cookie|credential|key|signature|bearer|@";
const COULD_HOLD_SECRET = /[:=<]|%3D|bearer\s/i;

const BEARER = /\b(bearer\s{1,8})([\w.~+/=%:|-]+)/gi;
/** "Bearer token missing" is prose. */
const PROSE_AFTER_BEARER = /^(?:tokens?|auth|authentication|authorization|scheme|header|of)[.:]?$/i;
/** A URL up to its password. The colons of an IPv6 address or a port begin none. */
const URL_USER = String.raw`(://(?!\[[\da-fA-F.]*:)[^\s/:"]{0,256}:)(?!\d{1,5}[/?#])`;
const URL_PASSWORD = new RegExp(String.raw`${URL_USER}(?:[^\s/"]{1,2048}|[^\s/"@][^\s"@]{0,255})@`, "g");
const UNFINISHED_URL = new RegExp(String.raw`${URL_USER}[^\s"]+$`);
const LONGEST_URL_START = 2400;
/** A key and its separator, as in JSON (escaped too), `util.inspect`, a header, a query or a connection string. */
const ASSIGNMENT = /(?<![\p{L}\p{N}_.-])([\p{L}\p{N}_.-]+)(\\{0,7}["']|\])?[ \t]{0,8}(=>|[:=])[ \t]{0,8}/gu;
const ENCODED_ASSIGNMENT = /(?<![\w.-])(?:(?<=%)[\da-f]{2})?([\w.-]+)%3D((?:(?!%26|%3F)[^\s&"'])+)/gi;
/** An element's text. Without its closing tag it is prose, unless it is long enough to have been cut. */
const XML_ELEMENT = /<(?:[\w.-]{1,64}:)?([\w.-]{1,64})(?:\s[^<>]{0,512})?(?<!\/)>([^<]+(?=<\/)|[^<]{48,}$)/g;

const squeeze = (key: string) => key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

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

  /** A pattern may recognise a secret only by how it ends. */
  get hasPatterns(): boolean {
    return this.patterns.length > 0;
  }

  /** Like `text`, for the beginning of a longer one, which may stop short of the `@` after a URL's password. */
  beginning(text: string): string {
    const clean = this.text(text);
    const ending = clean.slice(-LONGEST_URL_START);
    return clean.slice(0, clean.length - ending.length) + ending.replace(UNFINISHED_URL, `$1${REDACTED}`);
  }

  text(text: string): string {
    let clean = text;
    for (let index = 0; index < this.patterns.length; index++) {
      clean = clean.replace(this.patterns[index] as RegExp, (match) => match && REDACTED);
    }
    if (!COULD_HOLD_SECRET.test(clean) || !this.hints.test(clean)) return clean;
    const maskIfSecret = (match: string, key: string, value: string) =>
      this.isSecretKey(key) ? match.slice(0, -value.length) + REDACTED : match;
    clean = this.assignments(clean.replace(URL_PASSWORD, `$1${REDACTED}@`));
    if (clean.includes("%")) clean = clean.replace(ENCODED_ASSIGNMENT, maskIfSecret);
    if (clean.includes("<")) clean = clean.replace(XML_ELEMENT, maskIfSecret);
    return clean.replace(BEARER, (match, scheme, token) =>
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
      const value = valueAfter(text, match);
      if (!value) continue;
      clean += text.slice(copied, start) + value.mask;
      copied = ASSIGNMENT.lastIndex = value.end;
    }
    return clean + text.slice(copied);
  }
}
