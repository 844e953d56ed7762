import type { ServiceStats } from "@logtiller/shared/api/loggers";
import type { LoggerStats, Stats } from "@logtiller/shared/protocol/stats";
import { groupBy, sumOf } from "../../lib/collections.ts";

const MAX_PROPERTY_KEYS = 1000;
const MAX_FAULTS = 100;

export interface InstanceStats {
  readonly instance: string;
  readonly stats: Stats;
}

interface Fault {
  readonly time: number;
  readonly message: string;
  readonly instance: string;
}

const iso = (time: number) => new Date(time).toISOString();

function newestFirst(faults: Fault[]): ServiceStats["faults"] {
  const newest = faults.sort((a, b) => b.time - a.time).slice(0, MAX_FAULTS);
  return newest.map((fault) => ({ ...fault, time: iso(fault.time) }));
}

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

export function mergeStats(answers: InstanceStats[], unanswered: string[]): ServiceStats {
  const tagged = <Item>(itemsOf: (stats: Stats) => Item[]) =>
    answers.flatMap(({ instance, stats }) => itemsOf(stats).map((item) => ({ ...item, instance })));
  const loggers = groupBy(
    answers.flatMap(({ stats }) => stats.loggers),
    ({ name }) => name,
  );
  const appenders = groupBy(
    tagged((stats) => stats.appenders),
    ({ name }) => name,
  );
  const limits = groupBy(
    answers.flatMap(({ stats }) => stats.heldBack ?? []),
    ({ id }) => id,
  );
  const heldBack = [...limits].map(([id, alike]) => ({ id, events: sumOf(alike, ({ events }) => events) }));
  return {
    instances: answers.length,
    unanswered,
    loggers: [...loggers.values()].map(sumLogger),
    appenders: [...appenders].map(([name, alike]) => ({
      name,
      rate: sumOf(alike, ({ rate }) => rate),
      dropped: sumOf(alike, ({ dropped }) => dropped),
      lastError: newestFirst(
        alike.flatMap(({ lastError, instance }) => (lastError ? { ...lastError, instance } : [])),
      )[0],
    })),
    buffers: tagged((stats) => stats.buffers).map((buffer) => ({
      ...buffer,
      oldestTime: buffer.oldestTime === null ? null : iso(buffer.oldestTime),
    })),
    heldBack: heldBack.length > 0 ? heldBack : undefined,
    propertyKeys: [...new Set(answers.flatMap(({ stats }) => stats.propertyKeys))].slice(0, MAX_PROPERTY_KEYS).sort(),
    faults: newestFirst(tagged((stats) => stats.faults ?? [])),
  };
}
