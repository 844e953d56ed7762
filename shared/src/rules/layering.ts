import type { Level } from "../levels.ts";
import type { LoggerName } from "../logger-names.ts";
import type { Component } from "../protocol/common.ts";
import type { Keep, WireOverride } from "../protocol/overrides.ts";
import type { StatementGate, StatementPlan } from "./admission.ts";
import { conditionPairs, handleSettings, isPlainLevel, levelSlots } from "./settings.ts";

/** A value, and the override that sets it. */
export interface Overridden<Value> {
  readonly value: Value;
  readonly overrideId: string;
}

/** A level that only ever adds events: for the console alone, for a matching context, or both. */
export interface ExtraLevel {
  readonly level: Level;
  readonly overrideId: string;
  readonly consoleOnly: boolean;
  /** Pairs of a context key and the text that its value must have. */
  readonly when?: readonly (readonly [string, string])[];
}

export interface LoggerPlan {
  level?: Overridden<Level>;
  /** By slot: see `levelSlots`. */
  readonly extras: Map<string, ExtraLevel>;
  additivity?: Overridden<boolean>;
  /** By appender name: true to attach, false to detach. */
  readonly attachments: Map<string, Overridden<boolean>>;
  /** By id. */
  statements?: Map<string, StatementPlan>;
  /** Made from `statements` by the agent, since telling a call's statement takes its redaction rules. */
  statementGate?: StatementGate;
}

/** Whether any of it can reach the logger's descendants. */
export function isInherited({ level, extras, additivity, attachments }: LoggerPlan): boolean {
  return level !== undefined || additivity !== undefined || extras.size + attachments.size > 0;
}

export interface AppenderPlan {
  create?: Overridden<Component>;
  threshold?: Overridden<Level>;
  filters?: Overridden<readonly Component[]>;
  layout?: Overridden<Component>;
}

/** What a set of overrides comes to, once the higher layers have covered the lower. */
export interface Plan {
  readonly loggers: ReadonlyMap<LoggerName, LoggerPlan>;
  readonly appenders: ReadonlyMap<string, AppenderPlan>;
  readonly threshold?: Overridden<Level>;
}

export const EMPTY_PLAN: Plan = { loggers: new Map(), appenders: new Map() };

/** An override's layer, from 0 for the lowest. */
export function rank(override: WireOverride): number {
  return (override.instance === undefined ? 0 : 2) + (override.remainingMs === null ? 0 : 1);
}

/** `isOlder` says whether the override with that id was made before this one. */
function layLevel(plan: LoggerPlan, override: WireOverride, level: Level, isOlder: (id: string) => boolean): void {
  const { slot, alsoTakes = "" } = levelSlots(override);
  const covered = plan.extras.get(alsoTakes);
  if (covered && isOlder(covered.overrideId)) plan.extras.delete(alsoTakes);
  if (isPlainLevel(override)) {
    plan.level = { value: level, overrideId: override.id };
    return;
  }
  const consoleOnly = Boolean(override.consoleOnly || override.flightRecorder);
  const when = conditionPairs(override.when);
  plan.extras.set(slot, { level, overrideId: override.id, consoleOnly, when: when.length > 0 ? when : undefined });
}

function entry<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}

function layKeep(plan: LoggerPlan, { id, statement = "", consoleOnly }: WireOverride, keep: Keep): void {
  plan.statements ??= new Map();
  const planned = entry(plan.statements, statement, (): StatementPlan => ({}));
  if (keep !== "all") planned.limit = { perSecond: keep === "none" ? 0 : keep.perSecond, overrideId: id };
  else if (consoleOnly) planned.consoleOnlyBy = id;
  else Object.assign(planned, { enabledBy: id, limit: undefined });
}

/**
 * Layers one instance's overrides, given oldest first. From lowest to highest: the service's permanent ones, its timed
 * ones, the instance's permanent ones, its timed ones; within a layer the newer wins.
 */
export function planOverrides(overrides: readonly WireOverride[], levelNamed: (name: string) => Level): Plan {
  const loggers = new Map<LoggerName, LoggerPlan>();
  const appenders = new Map<string, AppenderPlan>();
  let threshold: Overridden<Level> | undefined;
  const ages = new Map(overrides.map(({ id }, index) => [id, index]));

  for (const override of overrides.toSorted((a, b) => rank(a) - rank(b))) {
    const set = <Value>(value: Value): Overridden<Value> => ({ value, overrideId: override.id });
    const logger = () =>
      entry(loggers, override.logger, (): LoggerPlan => ({ extras: new Map(), attachments: new Map() }));
    const appender = (name: string) => entry(appenders, name, (): AppenderPlan => ({}));
    const isOlder = (id: string) => Number(ages.get(id)) < Number(ages.get(override.id));
    const setAttached = (attached: boolean) => (names: string[]) => {
      for (const name of names) logger().attachments.set(name, set(attached));
    };

    handleSettings<void>(override, {
      level: (name) => layLevel(logger(), override, levelNamed(name), isOlder),
      keep: (keep) => layKeep(logger(), override, keep),
      additivity(on) {
        logger().additivity = set(on);
      },
      create({ name, config }) {
        appender(name).create = set(config);
      },
      attach: setAttached(true),
      detach: setAttached(false),
      appender(tuning) {
        if (tuning.threshold !== undefined) appender(tuning.name).threshold = set(levelNamed(tuning.threshold));
        if (tuning.filters) appender(tuning.name).filters = set(tuning.filters);
        if (tuning.layout) appender(tuning.name).layout = set(tuning.layout);
      },
      threshold(name) {
        threshold = set(levelNamed(name));
      },
    });
  }
  return { loggers, appenders, threshold };
}

/** A logger's own appenders once its plan has detached some and attached others at the end. */
export function plannedAppenders(configured: readonly string[], plan: LoggerPlan | undefined): readonly string[] {
  if (!plan || plan.attachments.size === 0) return configured;
  const names = new Set(configured);
  for (const [name, attached] of plan.attachments) {
    if (attached.value) names.add(name);
    else names.delete(name);
  }
  return [...names];
}
