import { ALL, type Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { OptionSpecs } from "@logtiller/shared/options";
import type { AppenderDefinition } from "../core/definitions.ts";
import type { RepositorySettings } from "../core/repository.ts";
import type { LoggerSettings } from "../core/routes.ts";
import { Checker, isRecord } from "./checker.ts";
import { type Path, type Problem, suggest } from "./problems.ts";

const TOP_LEVEL: OptionSpecs = {
  appenders: { type: "object" },
  root: { type: "object" },
  loggers: { type: "object" },
  threshold: { type: "level" },
};
const ROOT: OptionSpecs = { level: { type: "level" }, appenders: { type: "list" } };
const LOGGER: OptionSpecs = { ...ROOT, additivity: { type: "boolean", default: true } };

/** Checks a configuration without creating or opening anything. `settings` leaves out whatever has a problem. */
export function resolveConfiguration(configuration: unknown): { settings: RepositorySettings; problems: Problem[] } {
  const checker = new Checker();
  const record = (value: unknown, path: Path) =>
    isRecord(value) ? value : (checker.note(path, "Expected an object.") ?? {});
  const top = checker.options(record(configuration, []), TOP_LEVEL, []) ?? {};

  const declared = (top.appenders ?? {}) as Record<string, unknown>;
  const appenders = new Map<string, AppenderDefinition>();
  for (const [name, value] of Object.entries(declared)) {
    const path = ["appenders", name];
    const definition =
      name.length >= 1 && name.length <= 200
        ? checker.appender(value, path)
        : checker.note(path, "An appender's name has 1 to 200 characters.");
    if (definition) appenders.set(name, definition);
  }

  const usable = (names: readonly string[], path: Path) =>
    [...new Set(names)].filter((name) => {
      if (!Object.hasOwn(declared, name)) {
        checker.note(
          [...path, names.indexOf(name)],
          `There is no appender "${name}".${suggest(name, Object.keys(declared))}`,
        );
      }
      return appenders.has(name);
    });

  for (const [name, definition] of appenders) {
    const path = ["appenders", name, "appenders"];
    const targets = usable(definition.appenders, path).filter((target) => {
      const loops = forwardsTo(target, name, appenders);
      if (loops) checker.note(path, `Forwarding to "${target}" would lead back to "${name}".`);
      return !loops;
    });
    appenders.set(name, { ...definition, appenders: targets });
  }

  const loggers = new Map<LoggerName, LoggerSettings>();
  const addLogger = (name: LoggerName, value: unknown, specs: OptionSpecs, path: Path) => {
    const options = checker.options(record(value, path), specs, path) ?? {};
    loggers.set(name, {
      level: options.level as Level | undefined,
      additivity: options.additivity !== false,
      appenders: usable((options.appenders ?? []) as string[], [...path, "appenders"]),
    });
  };
  addLogger(null, top.root ?? {}, ROOT, ["root"]);
  for (const [name, value] of Object.entries(top.loggers ?? {})) addLogger(name, value, LOGGER, ["loggers", name]);

  return {
    settings: { appenders, loggers, threshold: (top.threshold as Level | undefined) ?? ALL },
    problems: checker.problems,
  };
}

function forwardsTo(from: string, to: string, appenders: ReadonlyMap<string, AppenderDefinition>): boolean {
  const reached = new Set([from]);
  for (const name of reached) {
    for (const target of appenders.get(name)?.appenders ?? []) reached.add(target);
  }
  return reached.has(to);
}
