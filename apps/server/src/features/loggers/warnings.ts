import { lineage } from "@logtiller/shared/logger-names";
import type { LoggerState } from "@logtiller/shared/protocol/tree";
import { type LevelChange, levelWarnings } from "@logtiller/shared/rules/level-warnings";
import { nearName } from "@logtiller/shared/rules/warnings/near-name";
import { groupBy } from "../../lib/collections.ts";
import type { ForestView } from "./forest.ts";
import { holds, type Variant } from "./variants.ts";

/** Of the descendants with settings of their own, a warning needs only examples. */
const MOST_DESCENDANTS = 100;

export interface ScopedChange extends LevelChange {
  readonly instance: string | null;
}

/** The states that can bear on a level change: few, however large the trees are. */
class Excerpt {
  readonly states: Variant<LoggerState>[] = [];
  /** The seats that are known to have some descendant, which shows that the name is in use. */
  readonly #inUse: number[] = [];
  #descendants = 0;

  constructor(readonly change: ScopedChange) {}

  offerDescendant(variant: Variant<LoggerState>, created: boolean): void {
    const { configuredLevel, overrideLevel, effectiveLevel, appenders, library } = variant.value;
    if (this.change.logger === null && library !== undefined) return;
    const ownLevel = configuredLevel !== null && !overrideLevel && effectiveLevel !== this.change.level;
    const example = (ownLevel || appenders.length > 0) && this.#descendants++ < MOST_DESCENDANTS;
    const newSeats = variant.seats.some((word, at) => (word & ~(this.#inUse[at] ?? 0)) !== 0);
    if (example || newSeats) this.states.push(variant);
    if (newSeats && created)
      for (const [at, word] of variant.seats.entries()) this.#inUse[at] = (this.#inUse[at] ?? 0) | word;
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

/** Splits the seats into groups that hold the same variants. */
function groupSeats(seats: number[], variants: Variant<unknown>[], members: number): number[][] {
  let groups = seats.length > 0 ? [seats] : [];
  for (const variant of variants.filter(({ count }) => count < members)) {
    groups = groups.flatMap((group) => [...groupBy(group, (seat) => holds(variant, seat)).values()]);
  }
  return groups;
}

/**
 * For each of the `wanted` changes, the warnings by instance. The trees are read once for all of them, and instances
 * that are alike as far as a change goes are judged once.
 * @param active Every override of the service.
 */
export function warningsIn(view: ForestView, wanted: ScopedChange[], active: ScopedChange[]): Map<string, string[]>[] {
  const { roster, heads, loggers } = view;
  const taken = [...roster.keys()].filter((seat) => roster[seat] !== null);
  const missingOn = heads.map(({ value }) => new Set<string | null>(value.missingLoggers ?? value.missingWhenSet));
  const missing = new Set(missingOn.flatMap((names) => [...names]));
  const suggestions = new Map<string, string | undefined>();
  const suggest = (typed: string) => {
    const names = () => loggers.flatMap(({ value: { name } }) => (name === null || missing.has(name) ? [] : name));
    if (!suggestions.has(typed)) suggestions.set(typed, nearName(typed, names()));
    return suggestions.get(typed);
  };

  return excerptsOf(view, wanted, missing).map(({ change, states }) => {
    const warnings = new Map<string, string[]>();
    const seats = taken.filter((seat) => (change.instance ?? roster[seat]) === roster[seat]);
    const others = active.filter(({ instance }) => instance === null || instance === change.instance);
    for (const group of groupSeats(seats, [...heads, ...states], taken.length)) {
      const own = <Value>(variants: Variant<Value>[]) =>
        variants.filter((variant) => holds(variant, group[0] as number)).map(({ value }) => value);
      const [head] = own(heads);
      const found =
        head && levelWarnings(change, { ...head, loggers: own(states) }, { inForce: true, others, suggest });
      const texts = found?.map(({ text }) => text) ?? [];
      for (const seat of texts.length > 0 ? group : []) warnings.set(roster[seat] as string, texts);
    }
    return warnings;
  });
}
