import type { Query } from "./ast.ts";
import { caselessSource } from "./caseless.ts";
import { compileQuery, type MatchContext, type QueryEvent, searchedTexts, type TextTest } from "./match.ts";

/** A question that is answered in steps of a millisecond or so, between which the caller may pause. */
export type Steps = Generator<void, boolean, void>;

export interface SteppedRegex extends TextTest {
  /** The cost of `test` at its worst, beside that of one plain word. */
  readonly weight: number;
  scan(text: string): Steps;
}

export interface SteppedContext extends MatchContext {
  compileRegex?(pattern: string, ignoreCase: boolean): SteppedRegex;
}

export interface Matcher {
  /** Its cost at its worst, beside that of one plain word. */
  readonly weight: number;
  /** The answer, or the steps to it where an event of this heap size could take too long at one go. */
  matches(event: QueryEvent, bytes: number): boolean | Steps;
}

/** In heap bytes times weight: about a millisecond at worst. */
const WORK_AT_ONE_GO = 300_000;
/** Where a word may start, times its length. */
const COMPARISONS_PER_STEP = 30_000;
/** V8 compiles an expression when it first runs, which for the words of a long query adds up. */
const TERMS_AT_ONE_GO = 16;

interface Term {
  readonly weight: number;
  run(event: QueryEvent, texts: readonly string[]): Steps;
}

function inAnyText(weight: number, finder: TextTest, scan: (text: string) => Steps): Term {
  return {
    weight,
    *run(_event, texts) {
      let work = 0;
      for (const text of texts) {
        const cost = (2 * text.length + 64) * weight;
        if (cost > WORK_AT_ONE_GO ? yield* scan(text) : finder.test(text)) return true;
        work += cost;
        if (work < WORK_AT_ONE_GO / 4) continue;
        work = 0;
        yield;
      }
      return false;
    },
  };
}

function wordTerm(word: string): Term {
  const starts = Math.ceil(COMPARISONS_PER_STEP / (word.length + 1));
  const startsNear = new RegExp(`[^]{0,${starts}}?${caselessSource(word)}`, "iuy");
  return inAnyText(Math.ceil((word.length + 1) / 4), new RegExp(caselessSource(word), "iu"), function* (text) {
    for (let at = 0; at <= text.length; at += starts) {
      startsNear.lastIndex = at;
      if (startsNear.test(text)) return true;
      yield;
    }
    return false;
  });
}

function compileTerm(query: Query, context: SteppedContext): Term {
  if (query.type === "and" || query.type === "or") {
    const terms = query.terms.map((term) => compileTerm(term, context));
    const decisive = query.type === "or";
    return {
      weight: terms.reduce((sum, { weight }) => sum + weight, 0),
      *run(event, texts) {
        for (const term of terms) {
          if ((yield* term.run(event, texts)) === decisive) return decisive;
          yield;
        }
        return !decisive;
      },
    };
  }
  if (query.type === "not") {
    const term = compileTerm(query.term, context);
    return {
      weight: term.weight,
      *run(event, texts) {
        return !(yield* term.run(event, texts));
      },
    };
  }
  if (query.type === "text") return wordTerm(query.text);
  const regex = query.type === "regex" && context.compileRegex?.(query.pattern, query.ignoreCase);
  if (regex) return inAnyText(regex.weight, regex, regex.scan);
  const matches = compileQuery(query, context);
  return {
    weight: 1,
    *run(event) {
      yield;
      return matches(event);
    },
  };
}

function countTerms(query: Query): number {
  if (query.type === "and" || query.type === "or") return query.terms.reduce((sum, term) => sum + countTerms(term), 0);
  return query.type === "not" ? countTerms(query.term) : 1;
}

/**
 * `compileQuery` for a scan that must be able to pause, even within one large event.
 * @throws as `compileQuery` does.
 */
export function compileMatcher(query: Query, context: SteppedContext): Matcher {
  const term = compileTerm(query, context);
  const weight = Math.max(1, term.weight);
  const atOneGo = countTerms(query) <= TERMS_AT_ONE_GO ? compileQuery(query, context) : undefined;
  return {
    weight,
    matches: (event, bytes) =>
      atOneGo && bytes * weight <= WORK_AT_ONE_GO ? atOneGo(event) : term.run(event, searchedTexts(event)),
  };
}
