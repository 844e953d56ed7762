import assert from "node:assert/strict";
import type { SearchResult } from "@logtiller/shared/api/events";
import { startDebugging } from "../application.ts";
import { withScope } from "../processes.ts";
import type { Contender, Row } from "../row.ts";
import { medianTime } from "../server.ts";
import { fieldsOf } from "../workload.ts";
import { BUFFERED_PINO, BUFFERED_PINO_NAMES } from "./files.ts";

const ABSENT_WORD = "timeout";

export const consoleOnly: Row = {
  id: "console-only",
  work: "A console-only event into the agent's buffer",
  units: { time: "µs" },
  rounds: { full: 5, quick: 1 },
  contenders: [
    {
      name: "logtiller",
      measure: ({ quick }) =>
        withScope(async (scope) => {
          const { server, application } = await startDebugging(scope);
          const events = quick ? 200_000 : 3_000_000;
          const figures = await application<{ time: number }>({ task: "timeDebug", events });
          const [last] = (await server.api<SearchResult>(`${server.service}/events?limit=1`)).events;
          assert.deepEqual([last?.seq, last?.consoleOnly, last?.properties], [events, true, fieldsOf(events - 1)]);
          return figures;
        }),
    },
    ...BUFFERED_PINO,
  ],
  targets: [{ subject: "logtiller", measure: "time", beside: BUFFERED_PINO_NAMES, costAtMost: 0.25 }],
};

/** Through the API, so the time includes the server and both sockets. */
function searching(name: string, events: number): Contender {
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope) => {
        const { server, application } = await startDebugging(scope, {
          buffer: { maxEvents: events, maxBytes: 2 ** 28 },
        });
        const heap = async () => (await application<{ heap: number }>({ task: "heap" })).heap;
        const find = async (q: string) => {
          const result = await server.api<SearchResult>(`${server.service}/events?q=${encodeURIComponent(q)}`);
          assert.deepEqual(result.unanswered, []);
          return result.events.length;
        };
        const empty = await heap();
        await application({ task: "flood", events });
        const filled = await heap();
        await application({ task: "watchStalls" });
        const started = performance.now();
        assert.equal(await find('"order 0 "'), 1, "the oldest event is still there");
        const first = performance.now() - started;
        const time = await medianTime(quick ? 3 : 9, async () => assert.equal(await find(ABSENT_WORD), 0));
        const { milliseconds } = await application<{ milliseconds: number }>({ task: "longestStall" });
        return { "first search": first, time, "longest stall": milliseconds, heap: (filled - empty) / 1e6 };
      }),
  };
}

const DEFAULT_BUFFER = "logtiller, with its default of 10,000";
const SEARCH_UNITS = { "first search": "ms", time: "ms", "longest stall": "ms", heap: "MB" };

export const search: Row = {
  id: "search",
  work: "A search without matches in 100,000 events",
  units: SEARCH_UNITS,
  rounds: { full: 5, quick: 1 },
  contenders: [
    searching("logtiller", 100_000),
    searching(DEFAULT_BUFFER, 10_000),
    {
      name: "a bare scan",
      measure: ({ quick }) =>
        withScope((scope) =>
          scope.start("bare-scan", { events: 100_000, word: ABSENT_WORD, runs: quick ? 3 : 9 }).next(),
        ),
    },
  ],
  targets: [
    { subject: "logtiller", measure: "time", beside: ["a bare scan"], costAtMost: 3 },
    ...["logtiller", DEFAULT_BUFFER].map((subject) => ({ subject, measure: "longest stall", valueAtMost: 10 })),
  ],
};

export const eventGrowth: Row = {
  id: "growth-events",
  work: "Growth: ten times the buffered events",
  units: SEARCH_UNITS,
  rounds: { full: 3, quick: 0 },
  contenders: [searching("10,000 events", 10_000), searching("100,000 events", 100_000)],
  targets: ["time", "heap"].map((measure) => ({
    subject: "100,000 events",
    measure,
    beside: ["10,000 events"],
    costAtMost: 10,
  })),
};

function filling(name: string, padding: number, events: number): Contender {
  return {
    name,
    measure: () =>
      withScope(async (scope) => {
        const { server, application } = await startDebugging(scope);
        const before = await application<{ heap: number }>({ task: "heap" });
        await application({ task: "flood", events, padding });
        const after = await application<{ heap: number }>({ task: "heap" });
        assert.equal((await server.api<SearchResult>(`${server.service}/events?limit=1`)).events[0]?.seq, events);
        return { heap: (after.heap - before.heap) / 2 ** 20 };
      }),
  };
}

const FILLINGS = [
  filling("short messages", 0, 200_000),
  filling("messages of 600 two-byte characters", 600, 50_000),
  filling("messages of 200,000 two-byte characters", 200_000, 1000),
];

export const bufferBound: Row = {
  id: "buffer-bound",
  work: "The heap that a full buffer really takes, against its default bound of 16 MiB",
  units: { heap: "MiB" },
  rounds: { full: 1, quick: 0 },
  contenders: FILLINGS,
  targets: FILLINGS.map(({ name }) => ({ subject: name, measure: "heap", valueAtMost: 16 })),
};
