import { type LoggerName, lineage } from "@logtiller/shared/logger-names";
import type { LoggerStats } from "@logtiller/shared/protocol/stats";
import { useQuery } from "@tanstack/react-query";
import { useMemo, useState } from "react";
import { activityQuery, statsQuery } from "../../../api/services.ts";
import type { LoggerTree } from "../../../service/logger-tree.ts";
import { useServiceScope } from "../../../service/service-scope.ts";
import type { Row } from "./visible-rows.ts";

export const NOISIEST = 10;
/** What is left of the earlier rates with each new answer. It keeps a logger that logs in bursts among the noisiest. */
const FADING = 0.9;

/** An amount for each logger, by itself and with its descendants. */
export class Amounts {
  readonly own = new Map<LoggerName, number>();
  readonly #withDescendants = new Map<LoggerName, number>();

  /** The amount of a logger that the tree does not list goes to its nearest ancestor there. */
  constructor(tree: LoggerTree, amounts: readonly (readonly [LoggerName, number])[] = []) {
    const add = (to: Map<LoggerName, number>, name: LoggerName, more: number) =>
      to.set(name, (to.get(name) ?? 0) + more);
    for (const [name, amount] of amounts) {
      if (amount === 0) continue;
      const listed = lineage(name).filter((above) => tree.nodes.has(above));
      add(this.own, listed[0] ?? null, amount);
      for (const above of listed) add(this.#withDescendants, above, amount);
    }
  }

  /** A collapsed row stands for its descendants too. */
  of({ node, expanded }: Row): number {
    return (expanded === false ? this.#withDescendants : this.own).get(node.name) ?? 0;
  }
}

function useNoisiest(loggers: readonly LoggerStats[] | undefined, wanted: boolean): ReadonlySet<LoggerName> {
  const source = wanted ? loggers : undefined;
  const [seen, setSeen] = useState({ source: undefined as typeof source, sums: new Map<LoggerName, number>() });
  if (seen.source !== source) {
    const sums = new Map(source ? [...seen.sums].map(([name, sum]) => [name, sum * FADING]) : []);
    for (const { name, rate } of source ?? []) if (rate > 0) sums.set(name, (sums.get(name) ?? 0) + rate);
    setSeen({ source, sums });
  }
  return useMemo(() => {
    const loudestFirst = [...seen.sums].sort(([, a], [, b]) => b - a);
    return new Set(loudestFirst.slice(0, NOISIEST).map(([name]) => name));
  }, [seen]);
}

export type Narrowing = "failing" | "noisiest";

/** What the loggers have been logging lately, and those of them that a narrowing keeps. */
export function useTreeActivity(tree: LoggerTree, narrowing: Narrowing | undefined) {
  const { service, instance } = useServiceScope();
  const stats = useQuery(statsQuery(service, instance));
  const activity = useQuery(activityQuery(service, instance));
  const rated = stats.data?.loggers;
  const counted = activity.data?.loggers;
  const rates = useMemo(
    () =>
      new Amounts(
        tree,
        rated?.map(({ name, rate }) => [name, rate]),
      ),
    [tree, rated],
  );
  const { errors, warnings, failing } = useMemo(() => {
    const errors = new Amounts(
      tree,
      counted?.map(({ name, errors }) => [name, errors]),
    );
    const warnings = new Amounts(
      tree,
      counted?.map(({ name, warnings }) => [name, warnings]),
    );
    return { errors, warnings, failing: new Set([...errors.own.keys(), ...warnings.own.keys()]) };
  }, [tree, counted]);
  const noisiest = useNoisiest(rated, narrowing === "noisiest");

  const gaps = activity.error ? [activity.error.message] : (activity.data?.notices.map(({ message }) => message) ?? []);
  const silent = stats.data?.unanswered.length ? ["Some instances did not answer, so their rates are missing."] : [];
  const narrowings = {
    failing: { names: failing, loading: activity.isPending, gaps },
    noisiest: { names: noisiest, loading: stats.isPending, gaps: stats.error ? [stats.error.message] : silent },
  };
  return { rates, errors, warnings, complete: gaps.length === 0, narrowed: narrowing && narrowings[narrowing] };
}

export type TreeActivity = ReturnType<typeof useTreeActivity>;
