import type { SearchResult } from "@logtiller/shared/api/events";
import type { Query } from "@logtiller/shared/query/ast";
import type { AgentHub } from "../../agents/hub.ts";
import type { Gather } from "../../agents/scatter-gather.ts";
import { RunningSum } from "../../lib/running-sum.ts";
import { type AnswerTo, type Count, cancellable } from "./asking.ts";
import { type Counts, sumProperties, sumStatements } from "./counts.ts";
import { Histogram } from "./histogram.ts";
import { originOf, PageMerger, type PlacedEvent, place } from "./page.ts";
import { type Reach, reachOf } from "./reach.ts";
import { boundsFor, type Span } from "./selection.ts";

interface Selection {
  readonly query: Query;
  readonly span: Span;
  readonly buffer?: string;
}

export interface PageQuestion extends Selection {
  readonly limit: number;
  readonly histogramMs?: number;
  /** What the times in a `Reach` count from. */
  readonly now: number;
}

export interface CountQuestion extends Selection {
  readonly name: Count;
}

/** The page that one server's agents would give by themselves. */
export interface PageShare {
  readonly events: PlacedEvent[];
  readonly more: boolean;
  readonly buckets?: SearchResult["histogram"];
}

/** An agent's note is its reach, or its reason for refusing. */
export function gatherPage(agents: AgentHub): Gather<PageQuestion, Reach | string, PageShare> {
  return async ({ span, now, ...request }, forEach, signal) => {
    const merger = new PageMerger(request.limit);
    const histogram = request.histogramMs ? new Histogram() : undefined;
    await cancellable(agents, signal, (ask) =>
      forEach(async (agent) => {
        // An agent is asked only for what could still enter the page, unless every match must be counted.
        const fromTime = histogram ? span.fromTime : (merger.fullSince ?? span.fromTime);
        const reply = await ask(
          agent,
          "search",
          Object.assign(boundsFor(agent.id, { olderThan: span.olderThan, fromTime }), request),
        );
        if (!reply?.ok) return reply?.error;
        const { events, more } = reply.value;
        merger.add(place(events, originOf(agent)), more);
        for (const { time, counts } of reply.value.histogram ?? []) histogram?.addBucket(time, counts);
        return reachOf(reply.value, now);
      }),
    );
    const { events, next } = merger.finish();
    return { events, more: next !== undefined, buckets: histogram?.finish() };
  };
}

type Counted = AnswerTo<Count>;

/** There is a sum for each service. An agent's note is `true`, or its reason for refusing. */
export function gatherCounts(agents: AgentHub): Gather<CountQuestion, true | string, Counts<Counted>["answers"]> {
  return async ({ name, span, ...request }, forEach, signal) => {
    const add = (name === "statements" ? sumStatements : sumProperties) as (answers: Counted[]) => Counted;
    const sums = new Map<string, RunningSum<Counted>>();
    await cancellable(agents, signal, (ask) =>
      forEach(async (agent) => {
        const reply = await ask(agent, name, Object.assign(boundsFor(agent.id, span), request));
        if (!reply?.ok) return reply?.error;
        const sum = sums.get(agent.service) ?? new RunningSum(add);
        sums.set(agent.service, sum);
        sum.add(reply.value);
        return true;
      }),
    );
    return [...sums].map(([service, sum]) => ({ service, value: sum.finish() }));
  };
}
