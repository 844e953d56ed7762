import type { Level } from "../levels.ts";
import type { LoggerName } from "../logger-names.ts";
import type { Component } from "../protocol/common.ts";
import type { WireOverride } from "../protocol/overrides.ts";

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
  /** By `levelSlot`. */
  readonly extras: Map<string, ExtraLevel>;
  additivity?: Overridden<boolean>;
  /** By appender name: true to attach, false to detach. */
  readonly attachments: Map<string, Overridden<boolean>>;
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

type LevelSettings = Pick<WireOverride, "when" | "flightRecorder">;

function conditionPairs({ when = {} }: LevelSettings): [string, string][] {
  return Object.keys(when)
    .sort()
    .map((key) => [key, String(when[key])]);
}

/** Two level overrides on a logger are the same setting when their slots are equal. */
export function levelSlot(settings: LevelSettings): string {
  return `${settings.flightRecorder ? "recorder" : "level"}${JSON.stringify(conditionPairs(settings))}`;
}

const PLAIN_SLOT = levelSlot({});

function rank(override: WireOverride): number {
  return (override.instance === undefined ? 0 : 2) + (override.remainingMs === null ? 0 : 1);
}

function layLevel(plan: LoggerPlan, override: WireOverride, level: Level): void {
  const slot = levelSlot(override);
  const consoleOnly = Boolean(override.consoleOnly || override.flightRecorder);
  if (slot === PLAIN_SLOT && !consoleOnly) {
    plan.level = { value: level, overrideId: override.id };
    plan.extras.delete(slot);
    return;
  }
  const when = conditionPairs(override);
  plan.extras.set(slot, { level, overrideId: override.id, consoleOnly, when: when.length > 0 ? when : undefined });
}

function entry<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}

/**
 * Layers one instance's overrides, given oldest first. From lowest to highest: the service's permanent ones, its timed
 * ones, the instance's permanent ones, its timed ones; within a layer the newer wins.
 */
export function planOverrides(overrides: readonly WireOverride[], levelNamed: (name: string) => Level): Plan {
  const loggers = new Map<LoggerName, LoggerPlan>();
  const appenders = new Map<string, AppenderPlan>();
  let threshold: Overridden<Level> | undefined;

  for (const override of overrides.toSorted((a, b) => rank(a) - rank(b))) {
    const set = <Value>(value: Value): Overridden<Value> => ({ value, overrideId: override.id });
    const logger = () =>
      entry(loggers, override.logger, (): LoggerPlan => ({ extras: new Map(), attachments: new Map() }));
    const appender = (name: string) => entry(appenders, name, (): AppenderPlan => ({}));

    if (override.level !== undefined) layLevel(logger(), override, levelNamed(override.level));
    if (override.additivity !== undefined) logger().additivity = set(override.additivity);
    for (const name of override.attach ?? []) logger().attachments.set(name, set(true));
    for (const name of override.detach ?? []) logger().attachments.set(name, set(false));
    if (override.threshold !== undefined) threshold = set(levelNamed(override.threshold));
    if (override.create) appender(override.create.name).create = set(override.create.config);

    const tuning = override.appender;
    if (tuning?.threshold !== undefined) appender(tuning.name).threshold = set(levelNamed(tuning.threshold));
    if (tuning?.filters) appender(tuning.name).filters = set(tuning.filters);
    if (tuning?.layout) appender(tuning.name).layout = set(tuning.layout);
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
