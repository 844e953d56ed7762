import type { RE2JS } from "re2js";
import type { Steps } from "./stepwise.ts";

// re2js cannot pause, so this runs the program that it compiled. That program is no part of its public interface:
// the library pins the version, and a property test holds this to the engine's own answers.

interface Instruction {
  readonly op: number;
  readonly out: number;
  readonly arg: number;
  readonly runes: ArrayLike<number>;
  matchRune(rune: number): boolean;
}

interface Program {
  readonly start: number;
  readonly inst: readonly Instruction[];
}

const OP = { alt: 1, altMatch: 2, capture: 3, assert: 4, match: 6, nop: 7, set: 8, rune: 9, any: 10, inLine: 11 };
const AT = { lineStart: 1, lineEnd: 2, textStart: 4, textEnd: 8, boundary: 16, noBoundary: 32 };
const NONE = -1;
const NEWLINE = 10;
const INSTRUCTIONS_PER_STEP = 2000;

function isWord(rune: number): boolean {
  const lower = rune | 32;
  return (lower >= 97 && lower <= 122) || (rune >= 48 && rune <= 57) || rune === 95;
}

/** The assertions that hold between two characters. */
function between(before: number, after: number): number {
  return (
    (isWord(before) === isWord(after) ? AT.noBoundary : AT.boundary) |
    (before === NONE ? AT.textStart | AT.lineStart : before === NEWLINE ? AT.lineStart : 0) |
    (after === NONE ? AT.textEnd | AT.lineEnd : after === NEWLINE ? AT.lineEnd : 0)
  );
}

function takes(instruction: Instruction, rune: number): boolean {
  const { op } = instruction;
  if (op === OP.rune) return rune === instruction.runes[0];
  return op === OP.set ? instruction.matchRune(rune) : op === OP.any || (op === OP.inLine && rune !== NEWLINE);
}

/** Every way that a match could be going, followed a character at a time. */
class Scan {
  #at = 0;
  #before = NONE;
  #threads: number[] = [];
  #spare: number[] = [];
  /** The position at which each instruction last ran. */
  readonly #ranAt: Int32Array;
  readonly #program: Program;
  readonly #text: string;

  constructor(program: Program, text: string) {
    this.#program = program;
    this.#text = text;

    this.#ranAt = new Int32Array(program.inst.length).fill(NONE);
  }

  /** The answer, or `undefined` if it takes another step. */
  step(): boolean | undefined {
    const program = this.#program;
    const text = this.#text;
    const ranAt = this.#ranAt;
    for (let work = 0; work < INSTRUCTIONS_PER_STEP; ) {
      const at = this.#at;
      const threads = this.#threads;
      const survivors = this.#spare;
      const rune = text.codePointAt(at) ?? NONE;
      for (let counter: number | undefined = program.start; counter !== undefined; counter = threads.pop()) {
        work++;
        if (ranAt[counter] === at) continue;
        ranAt[counter] = at;
        const instruction = program.inst[counter] as Instruction;
        const { op, out, arg } = instruction;
        if (op === OP.match) return true;
        if (op === OP.alt || op === OP.altMatch) threads.push(out, arg);
        else if (op === OP.capture || op === OP.nop) threads.push(out);
        else if (op === OP.assert && (arg & ~between(this.#before, rune)) === 0) threads.push(out);
        else if (rune !== NONE && takes(instruction, rune)) survivors.push(out);
      }
      if (rune === NONE) return false;
      this.#at += rune > 0xffff ? 2 : 1;
      this.#before = rune;
      this.#threads = survivors;
      this.#spare = threads;
    }
    return undefined;
  }
}

/** `regex.test(text)`, in short steps. */
export function* scanRegex(regex: RE2JS, text: string): Steps {
  const scan = new Scan((regex.re2() as unknown as { prog: Program }).prog, text);
  for (;;) {
    const found = scan.step();
    if (found !== undefined) return found;
    yield;
  }
}
