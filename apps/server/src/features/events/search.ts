import type { ContextParams, EventContext, SearchParams, SearchResult } from "@logtiller/shared/api/events";
import type { CountParams } from "@logtiller/shared/api/statements";
import type { SearchRequest } from "@logtiller/shared/protocol/agent";
import { MATCH_ALL } from "@logtiller/shared/query/ast";
import type { Agent } from "../../agents/presence.ts";
import { ScatterGather } from "../../agents/scatter-gather.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { unansweredSearches } from "../../lib/instruments.ts";
import { mapInSlices } from "../../lib/pacing.ts";
import type { Trees } from "../loggers/trees.ts";
import { type AnswerTo, answerMs, type Count, cancellable } from "./asking.ts";
import { type Audience, agentsOf, levelsOf } from "./audience.ts";
import type { Counts } from "./counts.ts";
import { type CountQuestion, gatherCounts, gatherPage, type PageQuestion, type PageShare } from "./gather.ts";
import { Histogram } from "./histogram.ts";
import { encodeCursor, type Place } from "./order.ts";
import { originOf, PageMerger, type PlacedEvent, toApiEvent, toApiEvents } from "./page.ts";
import { describeReach, type Reach } from "./reach.ts";
import { readQuery, readSpan } from "./selection.ts";

const SEARCHES_AT_ONCE = 32;

type Context = Pick<Core, "agents" | "cluster"> & { trees: Trees };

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
  #running = 0;
  readonly #context: Context;
  readonly #pages: ScatterGather<PageQuestion, Reach | string, PageShare>;
  readonly #counts: ScatterGather<CountQuestion, true | string, Counts<AnswerTo<Count>>["answers"]>;

  constructor(context: Context) {
    this.#context = context;
    this.#pages = new ScatterGather(context, "events.page", gatherPage(context.agents));
    this.#counts = new ScatterGather(context, "events.count", gatherCounts(context.agents));
  }

  /** Runs `work` as one of this server's searches. @throws HttpProblem 429 when too many are under way. */
  async admit<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#running >= SEARCHES_AT_ONCE) {
      throw new HttpProblem(429, `This server is already running ${SEARCHES_AT_ONCE} searches. Try again in a moment.`);
    }
    this.#running++;
    try {
      return await work();
    } finally {
      this.#running--;
    }
  }

  async page(audience: Audience, params: SearchParams, signal: AbortSignal): Promise<Page> {
    const { limit, buffer } = params;
    const query = await readQuery(params, () => levelsOf(this.#context, audience));
    const span = readSpan(params);
    const histogramMs = params.cursor ? undefined : params.histogramMs;
    const now = Date.now();
    const question = { query, span, buffer, limit, histogramMs, now };
    const { sums, answered, reasons } = await this.#run(
      this.#pages,
      audience,
      question,
      answerMs("search", query),
      signal,
    );

    const merger = new PageMerger(limit);
    const histogram = histogramMs ? new Histogram() : undefined;
    for (const { events, more, buckets = [] } of sums) {
      merger.add(events, more);
      for (const { time, counts } of buckets) histogram?.addBucket(Date.parse(time), counts);
    }
    const instances = await mapInSlices(answered, ([{ id, service }, reach]) => describeReach(id, service, reach, now));
    return { ...merger.finish(), instances, reasons, histogram };
  }

  /** Has each instance count the statements or the property values of a search's matches. */
  async count<Name extends Count>(
    name: Name,
    audience: Audience,
    params: CountParams,
    signal: AbortSignal,
  ): Promise<Counts<AnswerTo<Name>>> {
    const query = await readQuery(params, () => levelsOf(this.#context, audience));
    const question = { name, query, span: readSpan(params), buffer: params.buffer };
    const { sums, answered, reasons } = await this.#run(
      this.#counts,
      audience,
      question,
      answerMs(name, query),
      signal,
    );
    const instances = answered.map(([{ id, service }]) => ({ id, service }));
    return { answers: sums.flat() as Counts<AnswerTo<Name>>["answers"], instances, reasons };
  }

  async around(agent: Agent, params: ContextParams, signal: AbortSignal): Promise<EventContext> {
    const { seq, before, after, buffer } = params;
    const time = Date.parse(params.time);
    const [older, newer] = await cancellable(this.#context.agents, signal, (ask) => {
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

  /** A note that is text is the reason why its instance is missing from the sums. */
  async #run<Question, Note extends object | true, Sum>(
    gathering: ScatterGather<Question, Note | string, Sum>,
    audience: Audience,
    question: Question,
    waitMs: number,
    signal: AbortSignal,
  ) {
    const { agents } = this.#context;
    const asked = agentsOf(this.#context, audience);
    const { sums, notes } = await cancellable(agents, signal, () => gathering.run(asked, question, waitMs, signal));
    const answered: [Agent, Note][] = [];
    const reasons = new Map<string, string>();
    if (asked.length === 0 && audience.instance !== undefined) reasons.set(audience.instance, "It is not connected.");
    for (const agent of asked) {
      const note = notes.get(agent) ?? agents.whySilent(agent);
      if (typeof note === "string") reasons.set(agent.id, note);
      else answered.push([agent, note]);
    }
    unansweredSearches.inc(reasons.size);
    return { sums, answered, reasons };
  }
}
