import { randomUUID } from "node:crypto";
import type { ContextParams, EventContext, SearchParams, SearchResult } from "@logtiller/shared/api/events";
import type { Reply, SearchAnswer, SearchRequest } from "@logtiller/shared/protocol/agent";
import { MATCH_ALL } from "@logtiller/shared/query/ast";
import { usesRegex } from "@logtiller/shared/query/match";
import type { Agent } from "../../agents/presence.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { unansweredSearches } from "../../lib/instruments.ts";
import type { Trees } from "../loggers/trees.ts";
import { type Audience, agentsOf, levelsOf } from "./audience.ts";
import { Histogram } from "./histogram.ts";
import { encodeCursor, type Place } from "./order.ts";
import { isoTime, originOf, PageMerger, type PlacedEvent, toApiEvent, toApiEvents } from "./page.ts";
import { boundsFor, readQuery, readSpan } from "./selection.ts";

/** Everyone waits this long for a frozen instance, so only the slow kind of query gets more. */
const ANSWER_MS = { plain: 3000, regex: 15_000 };
const SEARCHES_AT_ONCE = 32;

type Ask = (agent: Agent, request: Omit<SearchRequest, "id">) => Promise<Reply<SearchAnswer> | undefined>;

export interface Page {
  readonly events: PlacedEvent[];
  readonly next: Place | undefined;
  readonly instances: SearchResult["instances"];
  /** Why each instance that is missing from the page is missing. */
  readonly reasons: Map<string, string>;
  readonly histogram?: Histogram;
}

export function toSearchResult({ events, next, instances, reasons, histogram }: Page): SearchResult {
  return {
    events: toApiEvents(events),
    nextCursor: next ? encodeCursor(next) : null,
    unanswered: [...reasons.keys()].sort(),
    reasons: Object.fromEntries(reasons),
    instances: instances.toSorted((a, b) => (a.id < b.id ? -1 : 1)),
    histogram: histogram?.finish(),
  };
}

/** Searches of the agents' buffers. */
export class Searches {
  private running = 0;

  constructor(private readonly context: Pick<Core, "agents"> & { trees: Trees }) {}

  /** Runs `work` as one of this server's searches. @throws HttpProblem 429 when too many are under way. */
  async admit<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.running >= SEARCHES_AT_ONCE) {
      throw new HttpProblem(429, `This server is already running ${SEARCHES_AT_ONCE} searches. Try again in a moment.`);
    }
    this.running++;
    try {
      return await work();
    } finally {
      this.running--;
    }
  }

  async page(audience: Audience, params: SearchParams, signal: AbortSignal): Promise<Page> {
    const { limit, buffer } = params;
    const query = await readQuery(params, () => levelsOf(this.context, audience));
    const span = readSpan(params);
    const histogramMs = params.cursor ? undefined : params.histogramMs;
    const histogram = histogramMs ? new Histogram() : undefined;
    const merger = new PageMerger(limit);
    const instances: Page["instances"] = [];
    const reasons = new Map<string, string>();

    const agents = agentsOf(this.context, audience);
    if (agents.length === 0 && audience.instance !== undefined) reasons.set(audience.instance, "It is not connected.");
    await this.cancellable(signal, (ask) =>
      Promise.all(
        agents.map(async (agent) => {
          const reply = await ask(agent, { query, limit, buffer, histogramMs, ...boundsFor(agent.id, span) });
          if (!reply?.ok) return void reasons.set(agent.id, reply?.error ?? this.context.agents.whySilent(agent));
          const { events, more, lastSeq, oldestTime, completeSince } = reply.value;
          merger.add(originOf(agent), events, more);
          instances.push({
            id: agent.id,
            service: agent.service,
            lastSeq,
            oldestTime: oldestTime === null ? null : isoTime(oldestTime),
            completeSince: completeSince === null ? null : isoTime(completeSince),
          });
          for (const { time, counts } of reply.value.histogram ?? []) {
            for (const [level, count] of Object.entries(counts)) histogram?.add(time, level, count);
          }
        }),
      ),
    );
    unansweredSearches.inc(reasons.size);
    return { ...merger.finish(), instances, reasons, histogram };
  }

  async around(agent: Agent, params: ContextParams, signal: AbortSignal): Promise<EventContext> {
    const { seq, before, after, buffer } = params;
    const time = Date.parse(params.time);
    const [older, newer] = await this.cancellable(signal, (ask) => {
      const side = async (request: Pick<SearchRequest, "limit" | "before" | "after" | "ascending">) => {
        const reply = await ask(agent, { query: MATCH_ALL, buffer, ...request });
        if (!reply) throw new HttpProblem(504, `The instance ${agent.id} did not answer.`);
        if (!reply.ok) throw new HttpProblem(422, reply.error);
        return reply.value;
      };
      return Promise.all([
        side({ limit: before + 1, before: { time, seq: seq + 1 } }),
        side({ limit: after + 1, after: { time, seq }, ascending: true }),
      ]);
    });
    const found = older.events[0]?.seq === seq;
    const earlier = older.events.slice(0, found ? before + 1 : before);
    const later = newer.events.slice(0, after).reverse();
    return {
      events: [...later, ...earlier].map((event) => toApiEvent(event, originOf(agent))),
      found,
      moreBefore: older.more || older.events.length > earlier.length,
      moreAfter: newer.more || newer.events.length > later.length,
    };
  }

  /** Gives `work` a way to ask agents, which are told to stop when the client has gone or they take too long. */
  private async cancellable<Result>(signal: AbortSignal, work: (ask: Ask) => Promise<Result>): Promise<Result> {
    const { agents } = this.context;
    const waiting = new Map<string, Agent>();
    let abandon = () => {};
    const abandoned = new Promise<never>((_, reject) => {
      abandon = () => reject(new HttpProblem(499, "The client has gone."));
    });
    if (signal.aborted) abandon();
    signal.addEventListener("abort", abandon);
    const ask: Ask = async (agent, request) => {
      const id = randomUUID();
      waiting.set(id, agent);
      const timeoutMs = usesRegex(request.query) ? ANSWER_MS.regex : ANSWER_MS.plain;
      const reply = await agents.ask(agent, "search", { id, ...request }, timeoutMs);
      if (reply) waiting.delete(id);
      return reply;
    };
    try {
      return await Promise.race([abandoned, work(ask)]);
    } finally {
      signal.removeEventListener("abort", abandon);
      for (const [id, agent] of waiting) agents.tell(agent, "search.cancel", { id });
    }
  }
}
