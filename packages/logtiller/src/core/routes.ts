import { ALL, type Level } from "@logtiller/shared/levels";
import { type LoggerName, parentName } from "@logtiller/shared/logger-names";
import { type Admission, DEFAULT_GATE, deriveGate, type Gate, type StatementGate } from "@logtiller/shared/rules/gate";
import { type Plan, plannedAppenders } from "@logtiller/shared/rules/layering";
import type { AppenderSlot } from "./appender-slot.ts";

/** Everything that a log call needs to know. Loggers without settings of their own share their parent's. */
export interface LoggerRoute {
  readonly gate: Gate;
  /** The repository threshold's value. */
  readonly threshold: number;
  /** An event below the application's own threshold is there only because this override lowered it. */
  readonly lowered?: { readonly below: number; readonly admission: Admission };
  /** In calling order: the logger's own, then each ancestor's, as far as additivity reaches. */
  readonly appenders: readonly AppenderSlot[];
  readonly needsLocation: boolean;
}

/** What the application set on one logger. */
export interface LoggerSettings {
  readonly level?: Level;
  readonly additivity: boolean;
  readonly appenders: readonly string[];
}

export interface HierarchySettings {
  readonly loggers: ReadonlyMap<LoggerName, LoggerSettings>;
  readonly threshold: Level;
}

export const NO_SETTINGS: HierarchySettings = { loggers: new Map(), threshold: ALL };

/** Works out routes for one state of the settings. A change makes a new table. */
export class RouteTable {
  readonly #routes = new Map<LoggerName, LoggerRoute>();
  readonly #top: LoggerRoute;
  readonly #settings: HierarchySettings;
  readonly #plan: Plan;
  readonly #slots: ReadonlyMap<string, AppenderSlot>;

  constructor(settings: HierarchySettings, plan: Plan, slots: ReadonlyMap<string, AppenderSlot>) {
    this.#settings = settings;
    this.#plan = plan;
    this.#slots = slots;
    const threshold = (plan.threshold?.value ?? settings.threshold).value;
    const admission = { consoleOnly: false, overrideId: plan.threshold?.overrideId };
    const lowered = threshold < settings.threshold.value ? { below: settings.threshold.value, admission } : undefined;
    this.#top = { gate: DEFAULT_GATE, threshold, lowered, appenders: [], needsLocation: false };
  }

  routeOf(name: LoggerName): LoggerRoute {
    let nearest = name;
    while (nearest !== null && !this.#settings.loggers.has(nearest) && !this.#plan.loggers.has(nearest)) {
      nearest = parentName(nearest);
    }
    const route = this.#routes.get(nearest) ?? this.#derive(nearest);
    this.#routes.set(nearest, route);
    return route;
  }

  /** Unlike a route, it holds for this very logger alone. */
  statementsOf(name: LoggerName): StatementGate | undefined {
    return this.#plan.loggers.get(name)?.statementGate;
  }

  #derive(name: LoggerName): LoggerRoute {
    const parent = name === null ? this.#top : this.routeOf(parentName(name));
    const configured = this.#settings.loggers.get(name);
    const planned = this.#plan.loggers.get(name);
    const own = plannedAppenders(configured?.appenders ?? [], planned).flatMap(
      (appender) => this.#slots.get(appender) ?? [],
    );
    const additive = planned?.additivity?.value ?? configured?.additivity ?? true;
    const appenders = additive ? [...own, ...parent.appenders] : own;
    return {
      gate: deriveGate(parent.gate, name, configured?.level, planned),
      threshold: parent.threshold,
      lowered: parent.lowered,
      appenders,
      needsLocation: appenders.some((slot) => slot.needsLocation),
    };
  }
}
