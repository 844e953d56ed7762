import type { Query } from "./ast.ts";
import { Caseless } from "./caseless.ts";
import { compileQuery, type MatchContext, type QueryEvent, regexTerms, searchedTexts, type TextTest } from "./match.ts";

/** Work that is done in steps of a millisecond or so, between which the caller may pause. */
export type Steps<Answer = boolean> = Generator<void, Answer, void>;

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

interface Engines extends SteppedContext {
  compileText(text: string): Caseless;
}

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

function wordTerm(word: string, finder: Caseless): Term {
  return inAnyText(Math.ceil((word.length + 1) / 4), finder, function* (text) {
    for (const { end } of finder.candidates(text)) {
      if (end >= 0) return true;
      yield;
    }
    return false;
  });
}

function compileTerm(query: Query, context: Engines): Term {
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
  if (query.type === "text") return wordTerm(query.text, context.compileText(query.text));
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

/** Makes each thing once, and lists what it has made. */
function remembering<Key extends unknown[], Made>(make: (...key: Key) => Made) {
  const made = new Map<string, Made>();
  const get = (...key: Key): Made => {
    const name = key.join();
    if (!made.has(name)) made.set(name, make(...key));
    return made.get(name) as Made;
  };
  return { made, get };
}

/**
 * `compileQuery` for a scan that must be able to pause: while it is compiled, and even within one large event.
 * @throws as `compileQuery` does.
 */
export function* compileMatcher(query: Query, context: SteppedContext): Steps<Matcher> {
  const compileRegex = context.compileRegex && remembering(context.compileRegex).get;
  for (const { pattern, ignoreCase } of regexTerms(query)) {
    compileRegex?.(pattern, ignoreCase);
    yield;
  }
  const texts = remembering((text: string) => new Caseless(text));
  const engines = { ...context, compileRegex, compileText: texts.get };
  const term = compileTerm(query, engines);
  for (const text of texts.made.values()) yield* text.warmUp();

  const weight = Math.max(1, term.weight);
  const atOneGo = compileQuery(query, engines);
  return {
    weight,
    matches: (event, bytes) =>
      bytes * weight <= WORK_AT_ONE_GO ? atOneGo(event) : term.run(event, searchedTexts(event)),
  };
}
