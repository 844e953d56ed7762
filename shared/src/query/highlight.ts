import type { Query } from "./ast.ts";
import { Caseless, type Range } from "./caseless.ts";

export type HighlightTerm = Extract<Query, { type: "text" | "regex" | "property" }>;

/** The part of an RE2JS pattern that highlighting needs. */
interface RegexEngine {
  matcher(text: string): { find(): boolean; start(): number; end(): number };
}

const RANGES_PER_TERM = 200;

/** The terms that a matching event may show: those that are not negated. */
export function highlightTerms(query: Query, negated = false): HighlightTerm[] {
  if (query.type === "and" || query.type === "or") return query.terms.flatMap((term) => highlightTerms(term, negated));
  if (query.type === "not") return highlightTerms(query.term, !negated);
  return !negated && (query.type === "text" || query.type === "regex" || query.type === "property") ? [query] : [];
}

function* findText(finder: Caseless, text: string): Generator<Range> {
  for (const range of finder.candidates(text)) if (range.end >= 0) yield range;
}

function* findRegex(engine: RegexEngine, text: string): Generator<Range> {
  for (const matcher = engine.matcher(text); matcher.find(); ) yield { start: matcher.start(), end: matcher.end() };
}

function merge(ranges: Range[]): Range[] {
  const merged: Range[] = [];
  for (const range of ranges.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && range.start <= last.end) last.end = Math.max(last.end, range.end);
    else merged.push(range);
  }
  return merged;
}

/**
 * Finds where a query's words, phrases and regular expressions occur in a text: in order, without overlaps.
 * Regular expressions need `compileRegex` from `re2.ts`, since one from a shared link could hang the browser's engine.
 */
export function createHighlighter(
  query: Query,
  compileRegex?: (pattern: string, ignoreCase: boolean) => RegexEngine,
): (text: string) => Range[] {
  const finders: ((text: string) => Iterable<Range>)[] = [];
  for (const term of highlightTerms(query)) {
    if (term.type === "text") {
      const finder = new Caseless(term.text);
      finders.push((text) => findText(finder, text));
    } else if (term.type === "regex" && compileRegex) {
      const engine = compileRegex(term.pattern, term.ignoreCase);
      finders.push((text) => findRegex(engine, text));
    }
  }
  return (text) => {
    const ranges: Range[] = [];
    for (const find of finders) {
      let left = RANGES_PER_TERM;
      for (const range of find(text)) {
        if (range.end > range.start) ranges.push(range);
        if (--left === 0) break;
      }
    }
    return merge(ranges);
  };
}
