import { LIMITS } from "@logtiller/shared/limits";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Catalog, ComponentDescription } from "@logtiller/shared/protocol/agent";
import type { Component } from "@logtiller/shared/protocol/common";
import type { AppenderState, LoggerState } from "@logtiller/shared/protocol/tree";
import { Checker } from "../../config/checker.ts";
import { describeAppender, describeComponent } from "../../config/describe.ts";
import { typesOf } from "../../config/registry.ts";
import type { InstalledAppender } from "../../core/install.ts";
import type { Repository } from "../../core/repository.ts";
import { describeLogger } from "../logger-state.ts";
import type { SourceTree } from "../source.ts";
import { NOT_CREATABLE } from "./overlay.ts";

function loggerState(name: LoggerName, repository: Repository): LoggerState {
  const { gate } = repository.routeOf(name);
  const { level, additivity = true, appenders = [] } = repository.settings.loggers.get(name) ?? {};
  const planned = repository.overlay.plan.loggers.get(name);
  return describeLogger(name, { level: name === null ? gate.configured : level, additivity, appenders }, gate, planned);
}

/** The console's own values in the form that the application's have: full type names, defaults, secrets masked. */
function normalised(kind: "filter" | "layout", value: Component): Component {
  const definition = new Checker(true).component(kind, value, []);
  return definition ? describeComponent(definition) : value;
}

function appenderState(name: string, { definition }: InstalledAppender, repository: Repository): AppenderState {
  const state: AppenderState = { name, ...describeAppender(definition) };
  const { create, threshold, filters, layout } = repository.overlay.plan.appenders.get(name) ?? {};
  if (!repository.appenders.has(name)) state.createdBy = create?.overrideId;
  if (!threshold && !filters && !layout) return state;
  return {
    ...state,
    threshold: threshold?.value.name ?? state.threshold,
    filters: filters?.value.map((filter) => normalised("filter", filter)) ?? state.filters,
    layout: layout ? normalised("layout", layout.value) : state.layout,
    configured: { threshold: state.threshold, filters: state.filters, layout: state.layout },
  };
}

export function describeTree(repository: Repository): SourceTree {
  const names = new Set([null, ...repository.settings.loggers.keys(), ...repository.overlay.plan.loggers.keys()]);
  const total = repository.loggers.size + [...names].filter((name) => !repository.loggers.has(name as string)).length;
  for (const name of repository.loggers.keys()) {
    if (names.size >= LIMITS.treeLoggers) break;
    names.add(name);
  }
  const exists = (name: LoggerName) =>
    name === null || repository.loggers.has(name) || repository.settings.loggers.has(name);
  const loggers: LoggerState[] = [];
  for (const name of names) {
    if (loggers.length === LIMITS.treeLoggers) break;
    if ((name?.length ?? 0) <= LIMITS.loggerNameLength) loggers.push(loggerState(name, repository));
  }
  return {
    loggers,
    unborn: new Set([...repository.overlay.plan.loggers.keys()].filter((name) => !exists(name))),
    omittedLoggers: total - loggers.length,
    appenders: [...repository.allAppenders()].map(([name, appender]) => appenderState(name, appender, repository)),
    threshold: { configured: repository.settings.threshold, effective: repository.threshold },
  };
}

export function describeCatalog(): Catalog {
  const describe = ({ type, description, options = {} }: Partial<ComponentDescription> & { type: string }) => ({
    type,
    description,
    options,
  });
  return {
    appenders: typesOf("appender").map((type) => ({
      ...describe(type),
      usesLayout: type.usesLayout !== false,
      forwards: type.forwards,
      refusal: type.reach ? undefined : NOT_CREATABLE,
    })),
    layouts: typesOf("layout").map(describe),
    filters: typesOf("filter").map(describe),
    evaluators: typesOf("evaluator").map(describe),
  };
}
