import { setImmediate as nextTurn } from "node:timers/promises";
import type { ContextParams, EventContext, SearchParams } from "@logtiller/shared/api/events";
import type { Level } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import { compileSteppedRegex as compileRegex } from "@logtiller/shared/query/re2";
import { compileMatcher, type Matcher, type Steps } from "@logtiller/shared/query/stepwise";
import { HttpProblem } from "../../errors/problem.ts";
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

/** The same search as the agents run, over a capture's events, in slices so that the server stays responsive. */
export async function searchStored(events: PlacedEvent[], params: SearchParams, signal: AbortSignal): Promise<Page> {
  const levels = levelsIn(events);
  const query = await readQuery(params, async () => levels);
  const span = readSpan(params);
  const histogramMs = params.cursor ? undefined : params.histogramMs;
  const histogram = histogramMs ? new Histogram() : undefined;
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

  const found: PlacedEvent[] = [];
  for (const event of events) {
    const { instance } = event;
    if (instance !== (params.instance ?? instance) || !inSpan(event, span)) continue;
    const matcher =
      matchers.get(instance) ?? (await finish(compileMatcher(query, { instance, now, levels, compileRegex })));
    matchers.set(instance, matcher);
    const verdict = matcher.matches(event, 2 * LIMITS.eventBytes);
    if (typeof verdict === "boolean" ? verdict : await finish(verdict)) {
      if (histogramMs) histogram?.add(event.time - (event.time % histogramMs), event.level, 1);
      if (found.push(event) > params.limit && !histogram) break;
    }
    if (performance.now() >= sliceEnd) await pause();
  }
  const page = withinBytes(found.slice(0, params.limit), PAGE_BYTES);
  const next = page.length < found.length ? page.at(-1) : undefined;
  return { events: page, next, instances: instancesIn(events), reasons: new Map(), histogram };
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
