import { setImmediate as nextTurn } from "node:timers/promises";
import type { ContextParams, EventContext, SearchParams } from "@logtiller/shared/api/events";
import type { CountParams } from "@logtiller/shared/api/statements";
import type { Level } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import { compileSteppedRegex as compileRegex } from "@logtiller/shared/query/re2";
import { compileMatcher, type Matcher, type Steps } from "@logtiller/shared/query/stepwise";
import type { Counter, Period } from "@logtiller/shared/statements/counters";
import { HttpProblem } from "../../errors/problem.ts";
import type { Counts } from "../events/counts.ts";
import { Histogram } from "../events/histogram.ts";
import { isoTime, PAGE_BYTES, type PlacedEvent, toApiEvents, withinBytes } from "../events/page.ts";
import type { Page } from "../events/search.ts";
import { inSpan, readQuery, readSpan } from "../events/selection.ts";

const SLICE_MS = 10;

function levelsIn(events: readonly PlacedEvent[]): Level[] {
  const values = new Map(events.map((event) => [event.level.toUpperCase(), event.levelValue]));
  return [...values].map(([name, value]) => ({ name, value }));
}

function instancesIn(events: readonly PlacedEvent[]): Page["instances"] {
  const instances = new Map<string, Page["instances"][number]>();
  for (const { instance: id, service, seq, time } of events) {
    const lastSeq = Math.max(seq, instances.get(id)?.lastSeq ?? 0);
    instances.set(id, { id, service, lastSeq, oldestTime: isoTime(time), completeSince: isoTime(time) });
  }
  return [...instances.values()];
}

/**
 * The same scan as the agents run, over a capture's events, in slices so that the server stays responsive. `visit` may
 * return false to end it.
 */
async function scan(
  events: PlacedEvent[],
  params: SearchParams,
  signal: AbortSignal,
  visit: (match: PlacedEvent) => unknown,
): Promise<void> {
  const levels = levelsIn(events);
  const query = await readQuery(params, async () => levels);
  const span = readSpan(params);
  const now = Date.now();
  const matchers = new Map<string, Matcher>();
  let sliceEnd = performance.now() + SLICE_MS;
  const pause = async () => {
    await nextTurn();
    if (signal.aborted) throw new HttpProblem(499, "The client has gone.");
    sliceEnd = performance.now() + SLICE_MS;
  };
  const finish = async <Answer>(steps: Steps<Answer>): Promise<Answer> => {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      if (performance.now() >= sliceEnd) await pause();
    }
  };

  for (const event of events) {
    const { instance } = event;
    if (instance !== (params.instance ?? instance) || !inSpan(event, span)) continue;
    const matcher =
      matchers.get(instance) ?? (await finish(compileMatcher(query, { instance, now, levels, compileRegex })));
    matchers.set(instance, matcher);
    const verdict = matcher.matches(event, 2 * LIMITS.eventBytes);
    const matches = typeof verdict === "boolean" ? verdict : await finish(verdict);
    if (matches && visit(event) === false) break;
    if (performance.now() >= sliceEnd) await pause();
  }
}

export async function searchStored(events: PlacedEvent[], params: SearchParams, signal: AbortSignal): Promise<Page> {
  const histogramMs = params.cursor ? undefined : params.histogramMs;
  const histogram = histogramMs ? new Histogram() : undefined;
  const found: PlacedEvent[] = [];
  await scan(events, params, signal, (event) => {
    if (histogramMs) histogram?.add(event.time - (event.time % histogramMs), event.level, 1);
    return found.push(event) <= params.limit || histogram !== undefined;
  });
  const page = withinBytes(found.slice(0, params.limit), PAGE_BYTES);
  const next = page.length < found.length ? page.at(-1) : undefined;
  return { events: page, next, instances: instancesIn(events), reasons: new Map(), histogram };
}

/** Counts as the agents do, with a counter for each instance. Its rates are over the time that the capture covers. */
export async function countStored<Answer>(
  events: PlacedEvent[],
  params: CountParams,
  signal: AbortSignal,
  createCounter: (period: Period) => Counter<Answer>,
): Promise<Counts<Answer>> {
  const { fromTime = 0, olderThan } = readSpan(params);
  const end = Math.min(events[0]?.time ?? 0, olderThan?.time ?? Number.POSITIVE_INFINITY);
  const start = Math.min(end, Math.max(events.at(-1)?.time ?? 0, fromTime));
  const counters = new Map(
    instancesIn(events).map(({ id, service }) => [
      id,
      { service, counter: createCounter({ start, end, completeSince: start }) },
    ]),
  );
  await scan(events, params, signal, (event) => counters.get(event.instance)?.counter.add(event));
  const answers = [...counters.values()].map(({ service, counter }) => ({ service, value: counter.finish() }));
  return { answers, instances: [...counters].map(([id, { service }]) => ({ id, service })), reasons: new Map() };
}

export function storedContext(all: readonly PlacedEvent[], params: ContextParams): EventContext {
  const { instance, seq, before, after } = params;
  const time = Date.parse(params.time);
  const events = all.filter((event) => event.instance === instance);
  const newer = events.filter((event) => event.time > time || (event.time === time && event.seq > seq)).length;
  const found = events[newer]?.seq === seq;
  const start = Math.max(0, newer - after);
  const end = newer + before + (found ? 1 : 0);
  return {
    events: toApiEvents(events.slice(start, end)),
    found,
    moreBefore: end < events.length,
    moreAfter: start > 0,
  };
}
