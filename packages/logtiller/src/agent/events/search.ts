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
  private readonly buckets = new Map<number, Record<string, number>>();

  constructor(private readonly width: number) {}

  count({ time, level }: WireEvent): void {
    const start = Math.floor(time / this.width) * this.width;
    let counts = this.buckets.get(start);
    if (!counts) {
      if (this.buckets.size >= MAX_BUCKETS) return;
      counts = {};
      this.buckets.set(start, counts);
    }
    counts[level] = (counts[level] ?? 0) + 1;
  }

  list(): NonNullable<SearchAnswer["histogram"]> {
    return [...this.buckets].map(([time, counts]) => ({ time, counts })).sort((a, b) => a.time - b.time);
  }
}

/**
 * Scans the events that were there when it began, in slices between which the application runs.
 * @throws the signal's reason once it is aborted.
 */
export async function search(
  log: EventLog,
  request: Omit<SearchRequest, "id" | "query">,
  { matches, weight }: Matcher,
  signal: AbortSignal,
): Promise<SearchAnswer> {
  const { before, after, ascending = false } = request;
  const limit = Math.min(request.limit, LIMITS.searchResults);
  const order = ascending ? compare : (a: WireEvent, b: WireEvent) => compare(b, a);
  const histogram = request.histogramMs ? new Histogram(request.histogramMs) : undefined;
  const { lastSeq, chronological } = log;
  const slice = new Slice(weight);
  let found: WireEvent[] = [];
  const pause = async () => {
    await slice.pause();
    signal.throwIfAborted();
  };

  await pause();
  let event = ascending ? log.next(0) : log.previous(lastSeq + 1);
  while (event !== undefined && event.seq <= lastSeq) {
    const tooNew = before !== undefined && compare(event, before) >= 0;
    const tooOld = after !== undefined && compare(event, after) <= 0;
    if (chronological && (ascending ? tooNew : tooOld)) break;
    const bytes = log.bytesRead;
    let verdict = !tooNew && !tooOld && log.shows?.(event) !== false && matches(event, bytes);
    while (typeof verdict !== "boolean") {
      verdict = slice.advance(verdict) ?? verdict;
      if (typeof verdict !== "boolean") await pause();
    }
    if (verdict) {
      histogram?.count(event);
      if (found.length <= limit || !chronological) found.push(event);
      if (found.length > limit && chronological && !histogram) break;
      if (found.length > 2 * limit + 1) found = found.sort(order).slice(0, limit + 1);
    }
    if (slice.isOver(bytes)) await pause();
    event = ascending ? log.next(event.seq) : log.previous(event.seq);
  }

  const events: WireEvent[] = [];
  let bytes = 0;
  for (const match of found.sort(order).slice(0, limit)) {
    const size = wireBytes(match) + 1;
    bytes += size;
    if (bytes > ANSWER_BYTES) break;
    events.push(match);
    if (slice.isOver(size)) await pause();
  }
  // Sending the answer is a slice's work too.
  await pause();
  return { events, more: found.length > events.length, lastSeq, ...log.span(), histogram: histogram?.list() };
}
