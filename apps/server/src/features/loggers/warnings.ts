import { lineage } from "@logtiller/shared/logger-names";
import type { LoggerState } from "@logtiller/shared/protocol/tree";
import { type LevelChange, levelWarnings } from "@logtiller/shared/rules/level-warnings";
import { nearNameFinder } from "@logtiller/shared/rules/warnings/near-name";
import { groupBy } from "../../lib/collections.ts";
import type { ForestView } from "./forest.ts";
import { holds, partition, seatsOf, type Variant } from "./variants.ts";

/** Of the descendants with settings of their own, a warning needs only examples. */
const MOST_DESCENDANTS = 100;

export interface ScopedChange extends LevelChange {
  readonly instance: string | null;
}

/** The states that can bear on a level change: few, however large the trees are. */
class Excerpt {
  readonly states: Variant<LoggerState>[] = [];
  /** Stands for all the other descendants, which show only that the name is in use. */
  #standIn: Variant<LoggerState> | undefined;
  #examples = 0;

  constructor(readonly change: ScopedChange) {}

  /** `created`: every instance that lists it really has it. */
  offerDescendant(variant: Variant<LoggerState>, created: boolean): void {
    const { name, configuredLevel, overrideLevel, effectiveLevel, appenders, library } = variant.value;
    const ownLevel = configuredLevel !== null && !overrideLevel && effectiveLevel !== this.change.level;
    if (!created || ((ownLevel || appenders.length > 0) && this.#examples++ < MOST_DESCENDANTS)) {
      this.states.push(variant);
      return;
    }
    if (!this.#standIn) {
      const value = { name, library, configuredLevel: null, effectiveLevel, additivity: true, appenders: [] };
      this.#standIn = { value, seats: [], count: 0 };
      this.states.unshift(this.#standIn);
    }
    const { seats } = this.#standIn;
    for (let at = 0; at < variant.seats.length; at++) seats[at] = (seats[at] ?? 0) | (variant.seats[at] ?? 0);
  }
}

function excerptsOf({ loggers }: ForestView, changes: ScopedChange[], missing: ReadonlySet<string | null>): Excerpt[] {
  const excerpts = changes.map((change) => new Excerpt(change));
  const byLogger = groupBy(excerpts, ({ change }) => change.logger);
  const ancestors = groupBy(
    excerpts.flatMap((excerpt) => lineage(excerpt.change.logger).map((name) => ({ name, excerpt }))),
    ({ name }) => name,
  );
  for (const variant of loggers) {
    const { name } = variant.value;
    for (const { excerpt } of ancestors.get(name) ?? []) excerpt.states.push(variant);
    for (const above of lineage(name).slice(1)) {
      for (const excerpt of byLogger.get(above) ?? []) excerpt.offerDescendant(variant, !missing.has(name));
    }
  }
  return excerpts;
}

/** Reads the names only if a suggestion is wanted, and looks for each once. */
function suggester(names: () => string[]): (typed: string) => string | undefined {
  const found = new Map<string, string | undefined>();
  let find: ReturnType<typeof nearNameFinder> | undefined;
  return (typed) => {
    find ??= nearNameFinder(names());
    if (!found.has(typed)) found.set(typed, find(typed));
    return found.get(typed);
  };
}

/**
 * For each of the `wanted` changes, the warnings by instance. The trees are read once for all of them, and instances
 * that are alike as far as a change goes are judged once.
 * @param active Every override of the service.
 */
export function warningsIn(view: ForestView, wanted: ScopedChange[], active: ScopedChange[]): Map<string, string[]>[] {
  const { roster, heads, loggers } = view;
  const missingOn = heads.map(({ value }) => new Set<string | null>(value.missingLoggers ?? value.missingWhenSet));
  const missing = new Set(missingOn.flatMap((names) => [...names]));
  const suggest = suggester(() =>
    loggers.flatMap(({ value: { name } }) => (name === null || missing.has(name) ? [] : name)),
  );

  return excerptsOf(view, wanted, missing).map(({ change, states }) => {
    const warnings = new Map<string, string[]>();
    const others = active.filter(({ instance }) => instance === null || instance === change.instance);
    for (const head of heads) {
      for (const group of partition(head, states)) {
        const seats = seatsOf(group).filter((seat) => (change.instance ?? roster[seat]) === roster[seat]);
        const [first] = seats;
        if (first === undefined) continue;
        const tree = {
          ...head.value,
          loggers: states.filter((state) => holds(state, first)).map(({ value }) => value),
        };
        const texts = levelWarnings(change, tree, { inForce: true, others, suggest }).map(({ text }) => text);
        for (const seat of texts.length > 0 ? seats : []) warnings.set(roster[seat] as string, texts);
      }
    }
    return warnings;
  });
}
