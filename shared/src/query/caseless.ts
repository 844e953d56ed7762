const SYNTAX = /[\\^$.*+?()[\]{}|/]/g;
/** Sixteen letters, each with its accents or Hangul vowels, and no "ss" split in two. */
const PIECE = /(?:(?:ss|.)[\p{M}\u1160-\u11ff]{0,8}){1,16}/gisu;
/** V8 compiles an expression for one-byte and for two-byte text, and again once it has been used. */
const WARM_UP_TEXTS = ["a", "a", "語"];

/** UTF-16 offsets; `end` is exclusive. */
export interface Range {
  start: number;
  end: number;
}

function spellings(text: string): string {
  return text
    .replace(SYNTAX, "\\$&")
    .replace(/ss|[ßẞ]/gi, "(?:ss|ß)")
    .replace(/[iIİı]/g, "[iİı]");
}

function sourceOf(piece: string): string {
  return [...new Set([piece, piece.normalize("NFC"), piece.normalize("NFD")])].map(spellings).join("|");
}

/**
 * Finds a text in any letter case: Unicode's simple case folding, plus ß as ss, the Turkish i's, and accents both
 * composed and decomposed. It makes no lower-case copy of what it scans. It is a chain of short expressions without
 * repetition, since V8 can take half a second to compile one long one.
 */
export class Caseless {
  readonly #start: RegExp;
  readonly #pieces: readonly RegExp[];

  constructor(text: string) {
    const sources = (text.match(PIECE) ?? [""]).map(sourceOf);
    this.#start = new RegExp(sources[0] as string, "giu");
    this.#pieces = sources.map((source) => new RegExp(source, "iuy"));
  }

  /** Has V8 compile it, a step for each piece, where it would otherwise do so in the middle of a search. */
  *warmUp(): Generator<void> {
    for (const expression of [this.#start, ...this.#pieces]) {
      for (const text of WARM_UP_TEXTS) {
        expression.lastIndex = 0;
        expression.test(text);
      }
      yield;
    }
  }

  /** Where it ends, if `text` has it at `at`; otherwise -1. */
  endOf(text: string, at = 0): number {
    let end = at;
    for (const piece of this.#pieces) {
      piece.lastIndex = end;
      if (!piece.test(text)) return -1;
      end = piece.lastIndex;
    }
    return end;
  }

  /** Each place where it may start, in order, with its end there or -1. */
  *candidates(text: string): Generator<Range> {
    for (let from = 0; from <= text.length; ) {
      this.#start.lastIndex = from;
      const start = this.#start.exec(text)?.index;
      if (start === undefined) return;
      const end = this.endOf(text, start);
      yield { start, end };
      from = Math.max(end, start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1));
    }
  }

  /** Whether it occurs anywhere in `text`. */
  test(text: string): boolean {
    this.#start.lastIndex = 0;
    if (!this.#start.test(text)) return false;
    if (this.#pieces.length === 1) return true;
    for (const { end } of this.candidates(text)) if (end >= 0) return true;
    return false;
  }
}
