import { randomUUID } from "node:crypto";
import { total } from "@logtiller/shared/api/overview";
import { ERROR, type Level, WARN } from "@logtiller/shared/levels";
import { ACTIVITY } from "@logtiller/shared/limits";
import type { Activity } from "@logtiller/shared/protocol/activity";
import type { SearchAnswer } from "@logtiller/shared/protocol/agent";
import type { Query } from "@logtiller/shared/query/ast";
import type { AgentHub } from "../../agents/hub.ts";
import type { Agent } from "../../agents/presence.ts";
import { bucketOf, sumLoggers, windowStart } from "./counts.ts";

const { bucketMs, buckets } = ACTIVITY;
const GIVE_UP_MS = 60_000;
/** An older agent's loggers are counted from this many of its newest warnings and errors. */
const EVENTS_READ = 200;

/** One instance's counts, with `time` on this server's clock. */
export interface InstanceActivity extends Activity {
  /** They are only lower bounds. */
  readonly partial?: boolean;
}

export const countsItself = (agent: Agent) => agent.capabilities.includes("activity");

/** `undefined` if the agent does not answer. */
export async function askActivity(
  agents: AgentHub,
  agent: Agent,
  loggers: boolean,
): Promise<InstanceActivity | undefined> {
  if (!countsItself(agent)) return countBySearching(agents, agent, loggers);
  const reply = await agents.ask(agent, "activity", { loggers }, GIVE_UP_MS);
  if (!reply?.ok) return undefined;
  const now = bucketOf(Date.now());
  // An agent whose clock is wrong has still counted up to this moment.
  return Math.abs(reply.value.time - now) <= bucketMs ? reply.value : { ...reply.value, time: now };
}

function toSeries(answer: SearchAnswer | undefined, start: number): number[] {
  const series = new Array<number>(buckets).fill(0);
  for (const { time, counts } of answer?.histogram ?? []) {
    // The agent chose the events by its own clock, so each belongs somewhere.
    const index = Math.max(0, Math.min(Math.floor((time - start) / bucketMs), buckets - 1));
    series[index] = (series[index] ?? 0) + total(Object.values(counts));
  }
  return series;
}

/** An agent that does not count can still search its buffer. A histogram is by level name, hence one for each series. */
async function countBySearching(agents: AgentHub, agent: Agent, withLoggers: boolean) {
  const now = Date.now();
  const time = bucketOf(now);
  const start = windowStart(time);
  const search = async (lowest?: Level, limit = 1) => {
    const terms: Query[] = [{ type: "since", milliseconds: now - start }];
    if (lowest) terms.unshift({ type: "level", op: ">=", ...lowest });
    const request = { id: randomUUID(), query: { type: "and", terms } as const, limit, histogramMs: bucketMs };
    const reply = await agents.ask(agent, "search", request, GIVE_UP_MS);
    return reply?.ok && reply.value.histogram ? reply.value : undefined;
  };

  const all = await search();
  const notable = all && (await search(WARN, withLoggers ? EVENTS_READ : 1));
  const failures = notable?.events.length ? await search(ERROR) : notable;
  if (!all || !notable || !failures) return undefined;

  const [events, errors] = [toSeries(all, start), toSeries(failures, start)];
  const warnings = toSeries(notable, start).map((count, index) => Math.max(0, count - (errors[index] ?? 0)));
  // The buffer has lost some of the window, unless it still has an unbroken run from before it, or has lost nothing.
  const firstCounted = Math.min(start, all.histogram?.[0]?.time ?? Number.POSITIVE_INFINITY);
  const rolledOver = total(events) > 0 && total(events) < all.lastSeq && (all.completeSince ?? 0) > firstCounted;
  const loggers = notable.events.map(({ logger, levelValue }) => {
    const isError = levelValue >= ERROR.value;
    return { name: logger, warnings: Number(!isError), errors: Number(isError) };
  });
  return {
    time,
    events,
    warnings,
    errors,
    loggers: withLoggers ? sumLoggers(loggers) : undefined,
    partial: rolledOver || (withLoggers && notable.more),
  };
}
