import type { Comparison } from "./ast.ts";

export type Operator = Comparison | "!=";

type TokenBody =
  | { kind: "open" | "close" | "not" | "or" | "and" | "word" }
  /** A word that starts with a quote which nothing closes. */
  | { kind: "open-quote" }
  /** A word with a `)` which nothing opened. */
  | { kind: "stray-close" }
  | { kind: "phrase"; value: string }
  | { kind: "regex"; pattern: string; ignoreCase: boolean }
  | { kind: "field"; key: string; quotedKey: boolean; op: Operator; value: string; valueStart: number };

/** `raw` is the text from `start` to `end`, as typed. */
export type Token = TokenBody & { start: number; end: number; raw: string };

export const BARE_KEY = /[\p{L}_$@][\p{L}\p{M}\p{N}_$@.-]*/uy;
const OPERATOR = /:?(?:>=|<=|!=|>|<)|==?|:/y;
const SPACED_LEVEL = /level(\s*)(>=|<=|!=|[:=<>])(\s*)([^\s)]+)/iy;
/** In the second form a backslash is no escape, for `"C:\temp\"`. The third is what a phone's keyboard types. */
const QUOTED = /"((?:[^"\\]|\\.)*)"|"([^"]*)"|“([^”]*)”/sy;
/** The second form takes an unclosed `[`, so that it is reported. */
const REGEX = /\/(?![\s*])((?:[^/\\[]|\\.|\[(?:[^\]\\]|\\.)*\])+|(?:[^/\\]|\\.)+)\/(i?)(?=[\s)]|$)/y;
const NEGATION = /-(?=[\p{L}_$@"“(/])/uy;
const KEYWORD = /(?:OR|AND)(?=[\s()]|$)/y;
const SPACE = /\s/;

class Scanner {
  readonly tokens: Token[] = [];
  #at = 0;
  #groups = 0;
  /** Parentheses opened inside words, as in `fn(a, b)`. Their closing ones are text too. */
  #textParentheses = 0;
  readonly #text: string;
  readonly #isLevel: (name: string) => boolean;

  constructor(text: string, isLevel: (name: string) => boolean) {
    this.#text = text;
    this.#isLevel = isLevel;

    while (this.#at < text.length) {
      if (SPACE.test(text.charAt(this.#at))) this.#at++;
      else this.#token();
    }
  }

  #read(pattern: RegExp, at = this.#at): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.#text);
  }

  #push(body: TokenBody, end: number): void {
    this.tokens.push({ ...body, start: this.#at, end, raw: this.#text.slice(this.#at, end) });
    this.#at = end;
  }

  #token(): void {
    const text = this.#text;
    const at = this.#at;
    const previous = this.tokens.at(-1);
    // What clings to the end of a term, as in `(a)-b` or `"a"/b/`, is no syntax.
    const clings = previous?.end === at && !["open", "not", "or", "and"].includes(previous.kind);
    if (text[at] === ")" && this.#groups > 0 && this.#textParentheses === 0) {
      this.#groups--;
      this.#push({ kind: "close" }, at + 1);
    } else if (text[at] === "(" && !/^\(\s*\)/.test(text.slice(at))) {
      this.#groups++;
      this.#push({ kind: "open" }, at + 1);
    } else if (
      clings ||
      !(this.#operator() || this.#regex() || this.#spacedLevel() || this.#field() || this.#phrase())
    ) {
      const { end, stray } = this.#word(at);
      const opensQuote = !clings && /^["“][^\s"]/.test(text.slice(at, end));
      this.#push({ kind: opensQuote ? "open-quote" : stray ? "stray-close" : "word" }, end);
    }
  }

  #word(start: number): { end: number; stray: boolean } {
    let stray = false;
    let end = start;
    for (; end < this.#text.length && !SPACE.test(this.#text.charAt(end)); end++) {
      if (this.#text[end] === "(") this.#textParentheses++;
      if (this.#text[end] !== ")") continue;
      if (this.#textParentheses > 0) this.#textParentheses--;
      else if (this.#groups > 0) break;
      else stray = true;
    }
    return { end, stray };
  }

  #quoted(at: number): { value: string; end: number } | undefined {
    const match = this.#read(QUOTED, at);
    if (!match) return undefined;
    return { value: match[1]?.replace(/\\(["\\])/g, "$1") ?? match[2] ?? match[3] ?? "", end: at + match[0].length };
  }

  #operator(): boolean {
    const match = this.#read(NEGATION) ?? this.#read(KEYWORD);
    if (!match) return false;
    this.#push({ kind: match[0] === "-" ? "not" : match[0] === "OR" ? "or" : "and" }, this.#at + match[0].length);
    return true;
  }

  #regex(): boolean {
    const match = this.#read(REGEX);
    if (match)
      this.#push({ kind: "regex", pattern: match[1] ?? "", ignoreCase: !!match[2] }, this.#at + match[0].length);
    return match !== null;
  }

  #phrase(): boolean {
    const quoted = this.#quoted(this.#at);
    if (quoted) this.#push(quoted.value ? { kind: "phrase", value: quoted.value } : { kind: "word" }, quoted.end);
    return quoted !== undefined;
  }

  /** `level >= warn` */
  #spacedLevel(): boolean {
    const [whole, before, op = "", after, value = ""] = this.#read(SPACED_LEVEL) ?? [];
    if (!whole || !(before || after) || !this.#isLevel(value)) return false;
    const end = this.#at + whole.length;
    const valueStart = end - value.length;
    this.#push({ kind: "field", key: "level", quotedKey: false, op: toOperator(op), value, valueStart }, end);
    return true;
  }

  #field(): boolean {
    const quotedKey = this.#quoted(this.#at);
    const key = quotedKey?.value ?? this.#read(BARE_KEY)?.[0];
    if (key === undefined) return false;
    const keyEnd = quotedKey?.end ?? this.#at + key.length;
    const op = this.#read(OPERATOR, keyEnd)?.[0];
    if (!op) return false;
    const valueStart = keyEnd + op.length;
    const quoted = this.#quoted(valueStart);
    const { end, stray } = quoted ? { end: quoted.end, stray: false } : this.#word(valueStart);
    const value = quoted?.value ?? this.#text.slice(valueStart, end);
    const field = { kind: "field", key, quotedKey: !!quotedKey, op: toOperator(op), value, valueStart } as const;
    this.#push(stray ? { kind: "stray-close" } : field, end);
    return true;
  }
}

function toOperator(text: string): Operator {
  return text === ":" || text === "==" ? "=" : (text.replace(":", "") as Operator);
}

/** Never throws: what is not syntax is a word. */
export function tokenize(text: string, isLevel: (name: string) => boolean): Token[] {
  return new Scanner(text, isLevel).tokens;
}
