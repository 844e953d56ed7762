import type { ServiceStats } from "@logtiller/shared/api/loggers";
import type { BufferStats, LoggerStats, Stats } from "@logtiller/shared/protocol/stats";
import { groupBy, sumOf } from "../../lib/collections.ts";

const MAX_PROPERTY_KEYS = 1000;
const MAX_FAULTS = 100;

interface Fault {
  readonly time: number;
  readonly message: string;
  readonly instance: string;
}

/** What adds up over instances: all of their stats but the buffers. */
export interface Rates extends Required<Pick<Stats, "loggers" | "heldBack" | "propertyKeys">> {
  readonly appenders: { name: string; rate: number; dropped: number; lastError?: Fault }[];
  readonly faults: Fault[];
}

const iso = (time: number) => new Date(time).toISOString();
const newestFirst = (faults: Fault[]) => faults.sort((a, b) => b.time - a.time).slice(0, MAX_FAULTS);

function sumLogger(alike: [LoggerStats, ...LoggerStats[]]): LoggerStats {
  const byLevel = groupBy(
    alike.flatMap(({ suppressed = {} }) => Object.entries(suppressed)),
    ([level]) => level,
  );
  const suppressed = [...byLevel].map(([level, rates]) => [level, sumOf(rates, ([, rate]) => rate)]);
  return {
    name: alike[0].name,
    rate: sumOf(alike, ({ rate }) => rate),
    suppressed: suppressed.length > 0 ? Object.fromEntries(suppressed) : undefined,
    guarded: alike.some(({ guarded }) => guarded) || undefined,
  };
}

export function ratesOf(instance: string, stats: Stats): Rates {
  const { loggers, appenders, propertyKeys, heldBack = [], faults = [] } = stats;
  return {
    loggers,
    appenders: appenders.map((each) => ({ ...each, lastError: each.lastError && { ...each.lastError, instance } })),
    heldBack,
    propertyKeys,
    faults: faults.map((fault) => ({ ...fault, instance })),
  };
}

export function sumRates(parts: Rates[]): Rates {
  const loggers = groupBy(
    parts.flatMap((part) => part.loggers),
    ({ name }) => name,
  );
  const appenders = groupBy(
    parts.flatMap((part) => part.appenders),
    ({ name }) => name,
  );
  const limits = groupBy(
    parts.flatMap((part) => part.heldBack),
    ({ id }) => id,
  );
  return {
    loggers: [...loggers.values()].map(sumLogger),
    appenders: [...appenders].map(([name, alike]) => ({
      name,
      rate: sumOf(alike, ({ rate }) => rate),
      dropped: sumOf(alike, ({ dropped }) => dropped),
      lastError: newestFirst(alike.flatMap(({ lastError }) => lastError ?? []))[0],
    })),
    heldBack: [...limits].map(([id, alike]) => ({ id, events: sumOf(alike, ({ events }) => events) })),
    propertyKeys: [...new Set(parts.flatMap((part) => part.propertyKeys))].slice(0, MAX_PROPERTY_KEYS).sort(),
    faults: newestFirst(parts.flatMap((part) => part.faults)),
  };
}

/** @param buffers Those of each instance that was asked, or `undefined` if it did not answer. */
export function toServiceStats(rates: Rates, buffers: Map<string, BufferStats[] | undefined>): ServiceStats {
  const unanswered = [...buffers.keys()].filter((instance) => !buffers.get(instance));
  const dated = (fault: Fault) => ({ ...fault, time: iso(fault.time) });
  return {
    instances: buffers.size - unanswered.length,
    unanswered,
    loggers: rates.loggers,
    appenders: rates.appenders.map((each) => ({ ...each, lastError: each.lastError && dated(each.lastError) })),
    buffers: [...buffers].flatMap(([instance, own = []]) =>
      own.map((buffer) => ({
        instance,
        ...buffer,
        oldestTime: buffer.oldestTime === null ? null : iso(buffer.oldestTime),
      })),
    ),
    heldBack: rates.heldBack.length > 0 ? rates.heldBack : undefined,
    propertyKeys: rates.propertyKeys,
    faults: rates.faults.map(dated),
  };
}
