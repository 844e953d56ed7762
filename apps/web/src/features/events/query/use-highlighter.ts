import { MATCH_ALL, type Query } from "@logtiller/shared/query/ast";
import type { Range } from "@logtiller/shared/query/caseless";
import { createHighlighter, highlightTerms } from "@logtiller/shared/query/highlight";
import { usesRegex } from "@logtiller/shared/query/match";
import { parseQuery } from "@logtiller/shared/query/parse";
import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";

export type Highlighter = (text: string) => Range[];

/** For decoration only: the box and the server report mistakes. */
export function parseLeniently(q: string): Query {
  try {
    return parseQuery(q);
  } catch {
    return MATCH_ALL;
  }
}

/** A row shows the property that `userId:u7` finds as `userId=u7`. */
function withPairs(query: Query): Query {
  const pairs = highlightTerms(query).flatMap((term): Query[] =>
    term.type === "property" && term.op === "=" ? [{ type: "text", text: `${term.key}=${term.value}` }] : [],
  );
  return { type: "or", terms: [query, ...pairs] };
}

export function useHighlighter(q: string): Highlighter {
  const query = useMemo(() => withPairs(parseLeniently(q)), [q]);
  // The engine is large, so only a query that needs it loads it.
  const { data: engine } = useQuery({
    queryKey: ["regex-engine"],
    queryFn: () => import("@logtiller/shared/query/re2"),
    enabled: usesRegex(query),
    staleTime: Number.POSITIVE_INFINITY,
    structuralSharing: false,
  });
  return useMemo(() => {
    try {
      return createHighlighter(query, engine?.compileRegex);
    } catch {
      return createHighlighter(query);
    }
  }, [query, engine]);
}
