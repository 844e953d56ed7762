import type { Level } from "@logtiller/shared/levels";
import type { Query } from "@logtiller/shared/query/ast";
import { usesRegex } from "@logtiller/shared/query/match";
import { compileMatcher, type Matcher } from "@logtiller/shared/query/stepwise";

/** Loads the linear-time engine the first time that a query has a regular expression. */
export async function createMatcher(query: Query, instance: string, levels: readonly Level[]): Promise<Matcher> {
  const engine = usesRegex(query) ? await import("@logtiller/shared/query/re2") : undefined;
  return compileMatcher(query, { instance, levels, now: Date.now(), compileRegex: engine?.compileSteppedRegex });
}
