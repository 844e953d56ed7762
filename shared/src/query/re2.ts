import { RE2JS, RE2JSSyntaxException } from "re2js";
import type { Query } from "./ast.ts";
import { type ParseOptions, parseQuery } from "./parse.ts";
import { scanRegex } from "./re2-scan.ts";
import type { SteppedRegex } from "./stepwise.ts";

/** Matching takes time in proportion to the text's length times this, and it takes it inside an application. */
const INSTRUCTIONS_PER_QUERY = 500;

export function compileRegex(pattern: string, ignoreCase: boolean): RE2JS {
  return RE2JS.compile(pattern, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
}

/** Beside a plain word: at worst the engine builds a state for every character, and runs every instruction to do so. */
const STATE_WEIGHT = 600;
const INSTRUCTION_WEIGHT = 8;

export function compileSteppedRegex(pattern: string, ignoreCase: boolean): SteppedRegex {
  const regex = compileRegex(pattern, ignoreCase);
  return {
    weight: STATE_WEIGHT + INSTRUCTION_WEIGHT * regex.programSize(),
    test: (text) => regex.test(text),
    scan: (text) => scanRegex(regex, text),
  };
}

/** At least the size of the program, less a constant factor, without the cost of compiling a huge one. */
function repetitions(pattern: string): number {
  let sum = 0;
  for (const [, least, most] of pattern.matchAll(/(?<!\\x)\{(\d+)(?:,(\d*))?\}/g)) sum += Number(most || least);
  return sum;
}

const RANGE = /(?:\\x\{([\da-f]+)\}|(.))-(?:\\x\{([\da-f]+)\}|(.))/gisu;

/** A class is one instruction, but slow to compile if it is Unicode's, or has the other case of each member added. */
function classCost(pattern: string, ignoreCase: boolean): number {
  const count = (part: RegExp) => pattern.match(part)?.length ?? 0;
  const point = (hex = "", character = "") => character.codePointAt(0) ?? Number.parseInt(hex, 16);
  let cost = 80 * count(/\\p/gi);
  if (!ignoreCase && !/\(\?[a-z]*i/i.test(pattern)) return cost;
  for (const [, lowHex, low, highHex, high] of pattern.matchAll(RANGE)) {
    cost += Math.max(0, point(highHex, high) - point(lowHex, low)) / 100;
  }
  return cost + 4 * count(/\[|\\[wds]/gi);
}

/** `parseQuery`, with regular expressions checked by the engine that will run them, and their cost bounded. */
export function parseCheckedQuery(text: string, options: Pick<ParseOptions, "levels"> = {}): Query {
  let left = INSTRUCTIONS_PER_QUERY;
  const tooLarge =
    "it is too large to run inside an application; use smaller repetition counts, or fewer alternatives or classes";
  const regexProblem = (pattern: string, ignoreCase: boolean) => {
    left -= classCost(pattern, ignoreCase);
    if (repetitions(pattern) > left) return tooLarge;
    try {
      left -= compileRegex(pattern, ignoreCase).programSize();
    } catch (cause) {
      if (cause instanceof RE2JSSyntaxException) return cause.getDescription();
      throw cause;
    }
    return left < 0 ? tooLarge : undefined;
  };
  return parseQuery(text, { ...options, regexProblem });
}
