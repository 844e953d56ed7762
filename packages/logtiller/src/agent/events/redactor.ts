import { cutText } from "../../core/bounds.ts";
import type { TextCopier } from "./bounded-copy.ts";
import { maskPrintedFields } from "./printed-fields.ts";
import { REDACTED, valueAfter } from "./secret-value.ts";

// Keys are compared in lower case, without separators.
const SECRET_KEY =
  /passw(?:or)?d|passphrase|^(?:pass|tokens)$|(?:pwd|token|jwt|authorization|cardnumber|creditcard|cv[vc]2?|sharedaccesssignature)$|(?:secret|cookie|credential|(?:api|access|secret|private|signing|encryption|account)key)s?$/;
/** Every text that a built-in rule would change has one of these. */
const HINTS = "pass|pwd|token|jwt|auth|card|cv[vc]|secret|cookie|credential|key|signature|bearer|@";
const COULD_HOLD_SECRET = /[:=<]|["'],|%3D|bearer\s/i;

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

/** The application's patterns read this far past a cut, so that a secret which spans the cut is still recognised. */
const PATTERN_LOOKAHEAD = 4096;
/** This bounds the lookahead of one event: of any further string that has to be cut, nothing is kept. */
const MAX_PATTERN_CUTS = 32;
/** The built-in rules recognise a secret by how it begins, so they need less. */
const BUILT_IN_LOOKAHEAD = 64;
const MIN_KEPT = 128;
const MAX_KEY_LENGTH = 256;
const CACHED_KEYS = 2000;

interface RedactedKey {
  /** The key itself, redacted and cut. */
  readonly shown: string;
  /** Its value must be masked. */
  readonly secret: boolean;
}

/** V8 makes a slice of 13 characters or more as a view, which keeps the whole source string alive. `join` copies. */
const ownCopy = (text: string) => (text.length < 13 ? text : [text.slice(0, 1), text.slice(1)].join(""));

const normalizeKey = (key: string) => key.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** Knows which keys are secret, and finds secrets in text. Every built-in rule takes time linear in the text. */
export class Redactor implements TextCopier {
  readonly #keys: ReadonlySet<string>;
  readonly #patterns: readonly RegExp[];
  readonly #hints: RegExp;
  readonly #keyCache = new Map<string, RedactedKey>();

  /** The application's own keys and patterns, which add to the built-in ones. */
  constructor(keys: readonly string[] = [], patterns: readonly RegExp[] = []) {
    this.#keys = new Set(keys.map(normalizeKey).filter(Boolean));
    this.#patterns = patterns.map(({ source, flags }) => new RegExp(source, `${flags.replace(/[gy]/g, "")}g`));
    this.#hints = new RegExp([HINTS, ...[...this.#keys].map((key) => [...key].join("[_.-]*"))].join("|"), "i");
  }

  /** An application's key also covers those that end in it as a word: `ssn` covers `customerSsn` and `user.ssn`. */
  isSecretKey(key: string): boolean {
    if (SECRET_KEY.test(normalizeKey(key))) return true;
    if (this.#keys.size === 0) return false;
    const words = key.slice(-200).split(/[^\p{L}\p{N}]+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})/u);
    return words.some((_, index) => this.#keys.has(normalizeKey(words.slice(index).join(""))));
  }

  key(key: string): RedactedKey {
    const cached = this.#keyCache.get(key);
    if (cached) return cached;
    const shown = cutText(this.text(key.slice(0, MAX_KEY_LENGTH + PATTERN_LOOKAHEAD)), MAX_KEY_LENGTH);
    const result = { shown: shown === key ? key : shown, secret: this.isSecretKey(key.slice(-MAX_KEY_LENGTH)) };
    if (this.#keyCache.size >= CACHED_KEYS) this.#keyCache.clear();
    if (key.length <= MAX_KEY_LENGTH) this.#keyCache.set(key, result);
    return result;
  }

  whole(text: string): string {
    return ownCopy(this.text(text));
  }

  /** At most `length` redacted characters, and a note of how many are missing. It scans little more than it keeps. */
  cut(text: string, length: number, earlierCuts: number): string {
    const hasPatterns = this.#patterns.length > 0;
    const lookahead = hasPatterns ? PATTERN_LOOKAHEAD : BUILT_IN_LOOKAHEAD;
    const scanned = hasPatterns && earlierCuts >= MAX_PATTERN_CUTS ? "" : text.slice(0, length + lookahead);
    const isWhole = scanned.length === text.length;
    const clean = isWhole ? this.text(scanned) : this.#beginning(scanned);
    // The end of a partial scan may hold the start of a secret that was not recognised.
    const safeLength = isWhole ? clean.length : Math.max(clean.length - lookahead, MIN_KEPT);
    const kept = clean.slice(0, Math.min(safeLength, length)).replace(/[\ud800-\udbff]$/, "");
    return ownCopy(`${kept}… [${text.length - kept.length} more characters]`);
  }

  /** Like `text`, for the beginning of a longer one, which may stop short of the `@` after a URL's password. */
  #beginning(text: string): string {
    const clean = this.text(text);
    const ending = clean.slice(-LONGEST_URL_START);
    return clean.slice(0, clean.length - ending.length) + ending.replace(UNFINISHED_URL, `$1${REDACTED}`);
  }

  text(text: string): string {
    let clean = text;
    for (let index = 0; index < this.#patterns.length; index++) {
      clean = clean.replace(this.#patterns[index] as RegExp, (match) => match && REDACTED);
    }
    if (!COULD_HOLD_SECRET.test(clean) || !this.#hints.test(clean)) return clean;
    const maskIfSecret = (match: string, key: string, value: string) =>
      this.isSecretKey(key) ? match.slice(0, -value.length) + REDACTED : match;
    clean = this.#assignments(clean.replace(URL_PASSWORD, `$1${REDACTED}@`));
    clean = maskPrintedFields(clean, (key) => this.isSecretKey(key));
    if (clean.includes("%")) clean = clean.replace(ENCODED_ASSIGNMENT, maskIfSecret);
    if (clean.includes("<")) clean = clean.replace(XML_ELEMENT, maskIfSecret);
    return clean.replace(BEARER, (match, scheme, token) =>
      PROSE_AFTER_BEARER.test(token) ? match : scheme + REDACTED,
    );
  }

  #assignments(text: string): string {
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
