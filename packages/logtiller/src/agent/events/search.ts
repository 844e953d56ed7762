import { LIMITS } from "@logtiller/shared/limits";
import type { SearchAnswer, SearchRequest } from "@logtiller/shared/protocol/agent";
import type { EventPosition, WireEvent } from "@logtiller/shared/protocol/events";
import type { Matcher } from "@logtiller/shared/query/stepwise";
import type { EventLog } from "./buffer.ts";
import { wireBytes } from "./sanitizer.ts";
import { Slice } from "./slices.ts";

const MAX_BUCKETS = 10_000;
/** Sending an answer cannot pause, and a whole batch would take over 10 ms. */
const ANSWER_BYTES = LIMITS.batchBytes / 2;

const compare = (a: EventPosition, b: EventPosition) => a.time - b.time || a.seq - b.seq;

class Histogram {
  readonly #buckets = new Map<number, Record<string, number>>();
  readonly #width: number;

  constructor(width: number) {
    this.#width = width;
  }

  count({ time, level }: WireEvent): void {
    const start = Math.floor(time / this.#width) * this.#width;
    let counts = this.#buckets.get(start);
    if (!counts) {
      if (this.#buckets.size >= MAX_BUCKETS) return;
      counts = {};
      this.#buckets.set(start, counts);
    }
    counts[level] = (counts[level] ?? 0) + 1;
  }

  list(): NonNullable<SearchAnswer["histogram"]> {
    return [...this.#buckets].map(([time, counts]) => ({ time, counts })).sort((a, b) => a.time - b.time);
  }
}

/**
 * Visits the matches among the events that were there when it began, in slices between which the application runs.
 * `visit` may return false to end it.
 * @throws the signal's reason once it is aborted.
 */
export async function scan(
  log: EventLog,
  { before, after, ascending = false }: Pick<SearchRequest, "before" | "after" | "ascending">,
  { matches, weight }: Matcher,
  signal: AbortSignal,
  visit: (event: WireEvent) => unknown,
): Promise<void> {
  const { lastSeq, chronological } = log;
  const slice = new Slice(weight);

  await pause(slice, signal);
  let event = ascending ? log.next(0) : log.previous(lastSeq + 1);
  while (event !== undefined && event.seq <= lastSeq) {
    const tooNew = before !== undefined && compare(event, before) >= 0;
    const tooOld = after !== undefined && compare(event, after) <= 0;
    if (chronological && (ascending ? tooNew : tooOld)) break;
    const bytes = log.bytesRead;
    let verdict = !tooNew && !tooOld && log.shows?.(event) !== false && matches(event, bytes);
    while (typeof verdict !== "boolean") {
      verdict = slice.advance(verdict) ?? verdict;
      if (typeof verdict !== "boolean") await pause(slice, signal);
    }
    if (verdict && visit(event) === false) break;
    if (slice.isOver(bytes)) await pause(slice, signal);
    event = ascending ? log.next(event.seq) : log.previous(event.seq);
  }
  await pause(slice, signal);
}

async function pause(slice: Slice, signal: AbortSignal): Promise<void> {
  await slice.pause();
  signal.throwIfAborted();
}

/** @throws the signal's reason once it is aborted. */
export async function search(
  log: EventLog,
  request: Omit<SearchRequest, "id" | "query">,
  matcher: Matcher,
  signal: AbortSignal,
): Promise<SearchAnswer> {
  const limit = Math.min(request.limit, LIMITS.searchResults);
  const order = request.ascending ? compare : (a: WireEvent, b: WireEvent) => compare(b, a);
  const histogram = request.histogramMs ? new Histogram(request.histogramMs) : undefined;
  const { lastSeq, chronological } = log;
  let found: WireEvent[] = [];
  await scan(log, request, matcher, signal, (event) => {
    histogram?.count(event);
    if (found.length <= limit || !chronological) found.push(event);
    if (found.length > 2 * limit + 1) found = found.sort(order).slice(0, limit + 1);
    return found.length <= limit || !chronological || histogram !== undefined;
  });

  const slice = new Slice();
  const events: WireEvent[] = [];
  let bytes = 0;
  for (const match of found.sort(order).slice(0, limit)) {
    const size = wireBytes(match) + 1;
    bytes += size;
    if (bytes > ANSWER_BYTES) break;
    events.push(match);
    if (slice.isOver(size)) await pause(slice, signal);
  }
  // Sending the answer is a slice's work too.
  await pause(slice, signal);
  return { events, more: found.length > events.length, lastSeq, ...log.span(), histogram: histogram?.list() };
}
