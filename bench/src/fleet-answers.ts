// What a simulated agent has in its buffer: an event a second up to `now`, which the benchmark can work out for itself.
import { crc32 } from "node:zlib";
import { ACTIVITY } from "@logtiller/shared/limits";
import type { Activity } from "@logtiller/shared/protocol/activity";
import type { SearchAnswer, SearchRequest } from "@logtiller/shared/protocol/agent";
import type { StatementsAnswer } from "@logtiller/shared/protocol/counts";
import type { WireEvent } from "@logtiller/shared/protocol/events";
import type { Stats } from "@logtiller/shared/protocol/stats";
import { loggerNameOf } from "./workload.ts";

export const BUFFERED = 1000;
/** Each is a logger of its own, and they share the events equally. */
export const STATEMENTS = 20;
export const FAILING_LOGGERS = 5;
const TREND = { steps: 25, ms: 64_000 };
const names = Array.from({ length: STATEMENTS }, (_, index) => loggerNameOf(index));

export const timeOf = (agent: number, now: number, seq: number) =>
  now - (BUFFERED - seq) * 1000 - ((agent * 7919) % 1000);

/** No two real buffers reach equally far, and numbers that were alike would compress better than real ones. */
const scattered = (agent: number, what: string, below: number) => crc32(`${what} ${agent}`) % below;

/** Every event matches, which is the most work for a server. */
export function search(agent: number, now: number, { limit, before, after }: SearchRequest): SearchAnswer {
  const events: WireEvent[] = [];
  for (let seq = BUFFERED; seq > 0 && events.length <= limit; seq--) {
    const time = timeOf(agent, now, seq);
    if (before && (time - before.time || seq - before.seq) >= 0) continue;
    if (after && (time - after.time || seq - after.seq) <= 0) break;
    const message = `Charged order ${agent}-${seq} to the customer's saved card`;
    const properties = { orderId: `${agent}-${seq}`, userId: `u${seq % 97}`, amount: seq / 4 };
    events.push({ seq, time, level: "INFO", levelValue: 40_000, logger: "shop.payments", message, properties });
  }
  const completeSince = timeOf(agent, now, 1) - scattered(agent, "complete", 600_000);
  return {
    events: events.slice(0, limit),
    more: events.length > limit,
    lastSeq: BUFFERED + scattered(agent, "seq", 1_000_000),
    oldestTime: completeSince - scattered(agent, "oldest", 3_600_000),
    completeSince,
  };
}

export function statementsOf(now: number): StatementsAnswer {
  const volume = (count: number) => {
    const perSecond = count / BUFFERED;
    return { count, bytes: 200 * count, consoleOnly: 0, perSecond, writtenBytesPerSecond: 200 * perSecond };
  };
  const each = BUFFERED / STATEMENTS;
  return {
    statements: names.map((logger, index) => ({
      ...volume(each),
      id: String(index).padStart(20, "0"),
      logger,
      level: "INFO",
      levelValue: 40_000,
      text: "Charged order <*> to the customer's saved card",
      example: "Charged order 7 to the customer's saved card",
      trend: new Array(TREND.steps).fill(each / TREND.steps),
    })),
    total: volume(BUFFERED),
    trendStart: now - (now % TREND.ms) - (TREND.steps - 1) * TREND.ms,
    trendMs: TREND.ms,
  };
}

export function statsOf(agent: number, now: number): Stats {
  return {
    loggers: names.map((name) => ({ name, rate: 1, suppressed: { DEBUG: 4 } })),
    appenders: [{ name: "stdout", rate: STATEMENTS, dropped: 0 }],
    buffers: [{ name: null, events: BUFFERED, bytes: 200 * BUFFERED, oldestTime: timeOf(agent, now, 1) }],
    propertyKeys: ["amount", "orderId", "userId"],
  };
}

export function activityOf(agent: number, byLogger = false): Activity {
  const series = (most: number) => Array.from({ length: ACTIVITY.buckets }, (_, bucket) => (agent + bucket * 7) % most);
  return {
    time: Date.now() - (Date.now() % ACTIVITY.bucketMs),
    events: series(500).map((count) => count + 10),
    warnings: series(5),
    errors: series(agent % 10 ? 1 : 3),
    loggers: byLogger ? names.slice(0, FAILING_LOGGERS).map((name) => ({ name, warnings: 2, errors: 1 })) : undefined,
  };
}
