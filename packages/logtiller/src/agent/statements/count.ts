import type { CountRequest } from "@logtiller/shared/protocol/agent";
import { maxAgeOf } from "@logtiller/shared/query/match";
import type { Matcher } from "@logtiller/shared/query/stepwise";
import type { Counter, Period } from "@logtiller/shared/statements/counters";
import type { EventLog } from "../events/buffer.ts";
import { scan } from "../events/search.ts";

/** Makes a search that feeds its matches to a counter. It throws the signal's reason once that is aborted. */
export function count<Answer>(createCounter: (period: Period) => Counter<Answer>) {
  return async (log: EventLog, { query, before, after }: CountRequest, matcher: Matcher, signal: AbortSignal) => {
    const now = Date.now();
    const { oldestTime, completeSince } = log.span();
    const end = Math.min(now, before?.time ?? now);
    const earliest = Math.max(0, now - maxAgeOf(query));
    const start = Math.min(end, Math.max(oldestTime ?? now, after?.time ?? 0, earliest));
    const counter = createCounter({ start, end, completeSince: completeSince ?? start });
    // This ends the scan where `since:` would only reject the rest.
    const bounds = { before, after: after && after.time >= earliest ? after : { time: earliest, seq: 0 } };
    await scan(log, bounds, matcher, signal, counter.add);
    return counter.finish();
  };
}
