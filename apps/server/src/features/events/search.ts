import { randomUUID } from "node:crypto";
import type { ContextParams, EventContext, SearchParams, SearchResult } from "@logtiller/shared/api/events";
import type { CountParams } from "@logtiller/shared/api/statements";
import type { AgentRequests, Reply, SearchRequest } from "@logtiller/shared/protocol/agent";
import { MATCH_ALL } from "@logtiller/shared/query/ast";
import { usesRegex } from "@logtiller/shared/query/match";
import type { Agent } from "../../agents/presence.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { unansweredSearches } from "../../lib/instruments.ts";
import type { Trees } from "../loggers/trees.ts";
import { type Audience, agentsOf, levelsOf } from "./audience.ts";
import type { Counts } from "./counts.ts";
import { Histogram } from "./histogram.ts";
import { encodeCursor, type Place } from "./order.ts";
import { isoTime, originOf, PageMerger, type PlacedEvent, toApiEvent, toApiEvents } from "./page.ts";
import { boundsFor, readQuery, readSpan } from "./selection.ts";
import { whyUnsupported } from "./support.ts";

/** Everyone waits this long for a frozen instance, so only what is slow gets more. A count reads every event. */
const ANSWER_MS = { plain: 3000, count: 8000, regex: 15_000 };
const SEARCHES_AT_ONCE = 32;

type Count = "statements" | "properties";
type AnswerTo<Name extends keyof AgentRequests> = AgentRequests[Name]["answer"];
type Ask = <Name extends "search" | Count>(
  agent: Agent,
  name: Name,
  request: Omit<AgentRequests[Name]["request"], "id">,
) => Promise<Reply<AnswerTo<Name>> | undefined>;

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
    const request = (agent: Agent) => ({ query, limit, buffer, histogramMs, ...boundsFor(agent.id, span) });
    const reasons = await this.askEach(audience, "search", request, signal, (agent, answer) => {
      const { events, more, lastSeq, oldestTime, completeSince } = answer;
      merger.add(originOf(agent), events, more);
      instances.push({
        id: agent.id,
        service: agent.service,
        lastSeq,
        oldestTime: oldestTime === null ? null : isoTime(oldestTime),
        completeSince: completeSince === null ? null : isoTime(completeSince),
      });
      for (const { time, counts } of answer.histogram ?? []) {
        for (const [level, count] of Object.entries(counts)) histogram?.add(time, level, count);
      }
    });
    return { ...merger.finish(), instances, reasons, histogram };
  }

  /** Has each instance count the statements or the property values of a search's matches. */
  async count<Name extends Count>(
    name: Name,
    audience: Audience,
    params: CountParams,
    signal: AbortSignal,
  ): Promise<Counts<AnswerTo<Name>>> {
    const query = await readQuery(params, () => levelsOf(this.context, audience));
    const span = readSpan(params);
    const answers: Counts<AnswerTo<Name>>["answers"] = [];
    const request = (agent: Agent) => ({ query, buffer: params.buffer, ...boundsFor(agent.id, span) });
    const reasons = await this.askEach<Count>(audience, name, request, signal, ({ id, service }, value) => {
      answers.push({ id, service, value });
    });
    return { answers, reasons };
  }

  async around(agent: Agent, params: ContextParams, signal: AbortSignal): Promise<EventContext> {
    const { seq, before, after, buffer } = params;
    const time = Date.parse(params.time);
    const [older, newer] = await this.cancellable(signal, (ask) => {
      const side = async (request: Pick<SearchRequest, "limit" | "before" | "after" | "ascending">) => {
        const reply = await ask(agent, "search", { query: MATCH_ALL, buffer, ...request });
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

  /** Passes on each answer as it comes. @returns Why each instance that gave none did not. */
  private async askEach<Name extends "search" | Count>(
    audience: Audience,
    name: Name,
    requestFor: (agent: Agent) => Omit<AgentRequests[Name]["request"], "id">,
    signal: AbortSignal,
    take: (agent: Agent, answer: AnswerTo<Name>) => void,
  ): Promise<Map<string, string>> {
    const reasons = new Map<string, string>();
    const agents = agentsOf(this.context, audience);
    if (agents.length === 0 && audience.instance !== undefined) reasons.set(audience.instance, "It is not connected.");
    await this.cancellable(signal, (ask) =>
      Promise.all(
        agents.map(async (agent) => {
          const reply = await ask(agent, name, requestFor(agent));
          if (reply?.ok) take(agent, reply.value);
          else reasons.set(agent.id, reply?.error ?? this.context.agents.whySilent(agent));
        }),
      ),
    );
    unansweredSearches.inc(reasons.size);
    return reasons;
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
    const ask: Ask = async (agent, name, request) => {
      const error = whyUnsupported(agent, name, request.query);
      if (error) return { ok: false, error };
      const id = randomUUID();
      waiting.set(id, agent);
      const timeoutMs = ANSWER_MS[usesRegex(request.query) ? "regex" : name === "search" ? "plain" : "count"];
      const reply = await agents.ask(
        agent,
        name,
        { id, ...request } as AgentRequests[typeof name]["request"],
        timeoutMs,
      );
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
