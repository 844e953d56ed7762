import { ATOM, type Escape, rangeText, readAtom, WORD } from "./characters.ts";

export type Dialect = "javascript" | "re2";

const BOUNDARY = `(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}])`;

/** .NET's `$` also matches before a final line feed, and only a line feed ends a line. */
const ANCHORS: Readonly<Record<string, Record<Dialect, string>>> = {
  "\\A": { javascript: "^", re2: "\\A" },
  "\\z": { javascript: "$", re2: "\\z" },
  "\\Z": { javascript: "(?=\\n?$)", re2: "\\n?\\z" },
  "\\b": { javascript: BOUNDARY, re2: "\\b" },
  "\\B": { javascript: `(?!${BOUNDARY})`, re2: "\\B" },
  lineStart: { javascript: "(?<![^\\n])", re2: "(?m:^)" },
  lineEnd: { javascript: "(?![^\\n])", re2: "(?m:$)" },
};

const OPTIONS = /\(\?([imnsx]*)(?:-([imnsx]*))?([:)])/iy;
const COMMENT = /\(\?#[^)]*\)/y;
const FREE_SPACE = /\s+|#.*/y;
const GROUP = /\((?:\?(?:(<?[=!]|>)|[<'](\w+)[>']))?/y;
const REFERENCE = /\\(?:([1-9]\d?)(?!\d)|k[<'](\w+)[>'])/y;
const OPERATOR = /[|*+?]|\{\d+(?:,\d*)?\}/y;
const ANCHOR = /[$^]|\\[AGzZbB]/y;
const NEXT_ATOM = new RegExp(ATOM, "suy");
const IGNORES_CASE_THROUGHOUT = /^\(\?[mnsx]*i[mnsx]*\)(?!.*\(\?[imnsx]*-[mnsx]*i)/s;

class Translator {
  readonly ignoreCase: boolean;
  #at = 0;
  #options = "";
  readonly #open: { readonly options: string; readonly closing: string }[] = [];
  readonly #names: string[] = [];
  #numbered = 0;
  #atomic = 0;
  readonly #write: Escape;
  /** Groups capture only for back-references. They are named, since .NET numbers named groups last. */
  readonly #captures: boolean;
  readonly #pattern: string;
  readonly #dialect: Dialect;

  constructor(pattern: string, dialect: Dialect) {
    this.#pattern = pattern;
    this.#dialect = dialect;
    this.ignoreCase = dialect === "javascript" && IGNORES_CASE_THROUGHOUT.test(pattern);
    this.#captures = dialect === "javascript" && /\\[1-9k]/.test(pattern);
    this.#write = (code) => `\\${dialect === "re2" ? "x" : "u"}{${code.toString(16)}}`;
  }

  translate(): string {
    let source = "";
    while (this.#at < this.#pattern.length) source += this.#next();
    if (this.#open.length > 0) throw new SyntaxError("a ( is not closed");
    return source.replace(/\\k<g(\d+)>/g, (reference, number) => {
      const name = this.#names[Number(number) - this.#numbered - 1];
      return name === undefined ? reference : `\\k<n${name}>`;
    });
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.#pattern);
    this.#at += match?.[0].length ?? 0;
    return match;
  }

  #next(): string {
    if (this.#take(COMMENT) || (this.#options.includes("x") && this.#take(FREE_SPACE))) return "";
    if (this.#pattern[this.#at] === "(") return this.#openGroup();
    if (this.#take(/\)/y)) return this.#closeGroup();
    if (this.#take(/\[/y)) return this.#cased(this.#characterClass());
    if (this.#take(/\./y)) return this.#options.includes("s") ? `[\\x00-${this.#write(0x10ffff)}]` : "[^\\n]";
    const anchor = this.#take(ANCHOR)?.[0];
    if (anchor) return this.#anchor(anchor);
    const reference = this.#take(REFERENCE);
    if (reference) {
      this.#needsBacktracking("a back-reference");
      const target = reference[1] ?? reference[2] ?? "";
      return `\\k<${/^\d+$/.test(target) ? "g" : "n"}${target}>`;
    }
    const operator = this.#take(OPERATOR)?.[0];
    if (operator) return operator;
    const atom = this.#atom();
    return this.#cased(`[${typeof atom === "string" ? atom : this.#range(atom, atom)}]`);
  }

  #anchor(anchor: string): string {
    const lines = this.#options.includes("m");
    const meaning = { "^": lines ? "lineStart" : "\\A", $: lines ? "lineEnd" : "\\Z", "\\G": "\\A" }[anchor];
    return `(?:${ANCHORS[meaning ?? anchor]?.[this.#dialect]})`;
  }

  #openGroup(): string {
    const options = this.#options;
    const change = this.#take(OPTIONS);
    if (change) {
      const [, on = "", off = "", end] = change.map((text) => text?.toLowerCase());
      this.#options = [...new Set(options + on)].filter((option) => !off.includes(option)).join("");
      if (end === ")") return "";
      this.#open.push({ options, closing: ")" });
      return "(?:";
    }
    const [, kind, name] = this.#take(GROUP) ?? [];
    if (kind === undefined && name === undefined && this.#pattern[this.#at] === "?") {
      throw new SyntaxError("conditionals and balancing groups are not supported");
    }
    if (kind) this.#needsBacktracking("look-around or an atomic group");
    // A look-ahead is never re-entered, so matching again what it captured makes an atomic group.
    this.#open.push({ options, closing: kind === ">" ? `))\\k<a${++this.#atomic}>)` : "))" });
    if (kind) return kind === ">" ? `(?:(?=(?<a${this.#atomic}>` : `(?:(?${kind}`;
    if (!this.#captures || (name === undefined && options.includes("n"))) return "(?:(?:";
    if (name !== undefined) this.#names.push(name);
    return name === undefined ? `(?:(?<g${++this.#numbered}>` : `(?:(?<n${name}>`;
  }

  #closeGroup(): string {
    const group = this.#open.pop();
    if (!group) throw new SyntaxError("a ) has no (");
    this.#options = group.options;
    return group.closing;
  }

  #characterClass(): string {
    const opening = this.#take(/\^/y) ? "[^" : "[";
    let members = "";
    do {
      if (members !== "" && this.#take(/-\[/y)) {
        this.#needsBacktracking("class subtraction");
        const subtracted = this.#characterClass();
        if (!this.#take(/]/y)) throw new SyntaxError("a subtraction must end its class");
        return `(?:(?!${subtracted})${opening}${members}])`;
      }
      const from = this.#atom();
      const to = typeof from === "number" && this.#take(/-(?![[\]])/y) ? this.#atom() : from;
      if (typeof from === "string") members += from;
      else if (typeof to === "number" && to >= from) members += this.#range(from, to);
      else throw new SyntaxError("a range is out of order");
    } while (!this.#take(/]/y));
    return `${opening}${members}]`;
  }

  #atom(): number | string {
    const atom = this.#take(NEXT_ATOM)?.[0];
    if (atom === undefined) throw new SyntaxError("a [ is not closed");
    return readAtom(atom, this.#write);
  }

  /** Node 20 cannot ignore case in a part of an expression, so there the other case is written out. */
  #range(from: number, to: number): string {
    const fold = this.#options.includes("i") && !this.ignoreCase && this.#dialect === "javascript";
    return rangeText(from, to, fold, this.#write);
  }

  #cased(characters: string): string {
    return this.#dialect === "re2" && this.#options.includes("i") ? `(?i:${characters})` : characters;
  }

  #needsBacktracking(what: string): void {
    if (this.#dialect === "re2") throw new SyntaxError(`${what} cannot run in linear time`);
  }
}

/**
 * Rewrites a .NET regular expression so that another engine matches the same texts. JavaScript's needs the `u` flag.
 * @throws SyntaxError
 */
export function translateRegex(pattern: string, dialect: Dialect): { source: string; ignoreCase: boolean } {
  const translator = new Translator(pattern, dialect);
  return { source: translator.translate(), ignoreCase: translator.ignoreCase };
}
