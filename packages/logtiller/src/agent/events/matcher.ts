import type { Level } from "@logtiller/shared/levels";
import type { Query } from "@logtiller/shared/query/ast";
import { compileQuery, type EventPredicate, usesRegex } from "@logtiller/shared/query/match";

export interface Matcher {
  readonly matches: EventPredicate;
  /** Its cost beside that of one plain word. */
  readonly weight: number;
}

const REGEX_WEIGHT = 100;

function weightOf(query: Query): number {
  if (query.type === "and" || query.type === "or") return query.terms.reduce((sum, term) => sum + weightOf(term), 0);
  if (query.type === "not") return weightOf(query.term);
  return query.type === "regex" ? REGEX_WEIGHT : 1;
}

/** Loads the linear-time engine the first time that a query has a regular expression. */
export async function createMatcher(query: Query, instance: string, levels: readonly Level[]): Promise<Matcher> {
  const engine = usesRegex(query) ? await import("@logtiller/shared/query/re2") : undefined;
  return {
    matches: compileQuery(query, { instance, levels, now: Date.now(), compileRegex: engine?.compileRegex }),
    weight: Math.max(1, weightOf(query)),
  };
}
