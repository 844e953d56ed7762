import assert from "node:assert/strict";
import type { SearchResult } from "@logtiller/shared/api/events";
import { startDebugging } from "../application.ts";
import { withScope } from "../processes.ts";
import type { Contender, Row } from "../row.ts";

const CASES: Record<string, { q: string; buffer?: string; finds?: boolean }> = {
  "the first regular expression": { q: "/time ?out \\p{Lu}\\d+/i" },
  "the largest regular expression": { q: "/(a|b)*a[ab]{400}[cd]/" },
  "a word of 2,000 ß": { q: "ß".repeat(2000) },
  "a full page of 60 kB events": { q: "語", finds: true },
  "a Memory appender's 6 MB event of secrets": { q: "timeout", buffer: "app" },
};

/** Each in a new process, so that loading and compiling count. */
function costlySearch(name: string, { finds = false, ...parameters }: (typeof CASES)[string]): Contender {
  return {
    name,
    measure: () =>
      withScope(async (scope) => {
        const { server, application } = await startDebugging(scope);
        await application({ task: "logSecrets" });
        await application({ task: "flood", events: 50, padding: 20_000 });
        await application({ task: "watchStalls" });
        const result = await server.api<SearchResult>(`${server.service}/events?${new URLSearchParams(parameters)}`);
        assert.deepEqual([result.unanswered, result.events.length > 0], [[], finds]);
        const { milliseconds } = await application<{ milliseconds: number }>({ task: "longestStall" });
        return { "longest stall": milliseconds };
      }),
  };
}

export const searchPauses: Row = {
  id: "search-pauses",
  work: "The application's longest pause during the costliest searches",
  units: { "longest stall": "ms" },
  rounds: { full: 5, quick: 0 },
  contenders: Object.entries(CASES).map(([name, parameters]) => costlySearch(name, parameters)),
  targets: Object.keys(CASES).map((subject) => ({ subject, measure: "longest stall", valueAtMost: 10 })),
};
