import { findLevel, type Level, OFF } from "@logtiller/shared/levels";
import { isWithin } from "@logtiller/shared/logger-names";
import type { LoggerStats } from "@logtiller/shared/protocol/stats";
import type { Library } from "@logtiller/shared/protocol/tree";
import { inheritors, type LoggerNode } from "../../../service/logger-tree.ts";

export interface Cost {
  /** Events a second, over all the instances that the statistics cover. */
  rate: number;
  /** Some calls are guarded by `isDebugEnabled` or the like, and so are not counted. */
  lowerBound: boolean;
}

export const levelValue = (name: string | null | undefined, levels: readonly Level[]) =>
  name ? (findLevel(name, levels) ?? findLevel(name))?.value : undefined;

/** For a logger: what each level would add there and in the descendants that inherit it, or in all of them. */
export function costEstimator(
  node: LoggerNode,
  stats: readonly LoggerStats[],
  levels: readonly Level[],
  threshold: string | null,
  withDescendants = false,
  libraries: readonly Library[] = [],
): (level: Level) => Cost {
  const reached = new Set(inheritors(node, libraries).map(({ name }) => name));
  const counted = stats.filter(({ name }) => (withDescendants ? isWithin(name, node.name) : reached.has(name)));
  const lowerBound = counted.some(({ guarded }) => guarded);
  const rates = new Map<string, number>();
  for (const { suppressed = {} } of counted) {
    for (const [name, rate] of Object.entries(suppressed)) rates.set(name, (rates.get(name) ?? 0) + rate);
  }
  return (level) => {
    const floor = Math.max(level.value, levelValue(threshold, levels) ?? -Infinity);
    let total = 0;
    for (const [name, rate] of rates) if ((levelValue(name, levels) ?? OFF.value) >= floor) total += rate;
    return { rate: total, lowerBound };
  };
}
