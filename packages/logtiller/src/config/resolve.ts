import { ALL, type Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { OptionSpecs } from "@logtiller/shared/options";
import type { AppenderDefinition } from "../core/definitions.ts";
import { isRecord } from "../core/records.ts";
import type { RepositorySettings } from "../core/repository.ts";
import type { LoggerSettings } from "../core/routes.ts";
import { Checker } from "./checker.ts";
import { type Path, type Problem, suggest } from "./problems.ts";

const TOP_LEVEL: OptionSpecs = {
  appenders: { type: "object" },
  root: { type: "object" },
  loggers: { type: "object" },
  threshold: { type: "level" },
};
const ROOT: OptionSpecs = { level: { type: "level" }, appenders: { type: "list" } };
const LOGGER: OptionSpecs = { ...ROOT, additivity: { type: "boolean", default: true } };

/** Beyond this many problems, the search for a similar name is not worth its cost. */
const PROBLEMS_WITH_ADVICE = 100;

/** Stands for an appender that a file declares but whose problem has been reported already. */
export const LEFT_OUT: unique symbol = Symbol("left out");

export const loggerPath = (name: LoggerName): Path => (name === null ? ["root"] : ["loggers", name]);

export interface Resolution {
  /** Leaves out whatever has a problem. */
  readonly settings: RepositorySettings;
  readonly problems: Problem[];
  /** The loggers that name an appender which they did not get. */
  readonly missingAnAppender: ReadonlySet<LoggerName>;
}

/**
 * Checks a configuration without creating or opening anything.
 * @param dryRun Sees each appender that passed, and may change it or leave it out.
 */
export function resolveConfiguration(
  configuration: unknown,
  dryRun: (name: string, definition: AppenderDefinition) => AppenderDefinition | undefined = (_, definition) =>
    definition,
): Resolution {
  const checker = new Checker();
  const record = (value: unknown, path: Path) =>
    isRecord(value) ? value : (checker.note(path, "Expected an object.") ?? {});
  const top = checker.options(record(configuration, []), TOP_LEVEL, []) ?? {};

  const declared = (top.appenders ?? {}) as Record<string, unknown>;
  const appenders = new Map<string, AppenderDefinition>();
  for (const [name, value] of Object.entries(declared)) {
    if (value === LEFT_OUT) continue;
    const path = ["appenders", name];
    const checked =
      name.length >= 1 && name.length <= 200
        ? checker.appender(value, path)
        : checker.note(path, "An appender's name has 1 to 200 characters.");
    const definition = checked && dryRun(name, checked);
    if (definition) appenders.set(name, definition);
  }

  const usable = (names: readonly string[], path: Path) => {
    for (const [index, name] of names.entries()) {
      if (Object.hasOwn(declared, name)) continue;
      const advice = checker.problems.length < PROBLEMS_WITH_ADVICE ? suggest(name, Object.keys(declared)) : "";
      checker.note([...path, index], `There is no appender "${name}".${advice}`);
    }
    return [...new Set(names)].filter((name) => appenders.has(name));
  };

  for (const [name, definition] of appenders) {
    if (definition.appenders.length === 0) continue;
    const path = ["appenders", name, "appenders"];
    const senders = leadingTo(name, appenders);
    const targets = usable(definition.appenders, path).filter((target) => {
      const loops = senders.has(target);
      if (loops) checker.note(path, `Forwarding to "${target}" would lead back to "${name}".`);
      return !loops;
    });
    appenders.set(name, { ...definition, appenders: targets });
  }

  const loggers = new Map<LoggerName, LoggerSettings>();
  const missingAnAppender = new Set<LoggerName>();
  const addLogger = (name: LoggerName, value: unknown) => {
    const path = loggerPath(name);
    const options = checker.options(record(value, path), name === null ? ROOT : LOGGER, path) ?? {};
    const named = (options.appenders ?? []) as string[];
    if (named.some((appender) => !appenders.has(appender))) missingAnAppender.add(name);
    loggers.set(name, {
      level: options.level as Level | undefined,
      additivity: options.additivity !== false,
      appenders: usable(named, [...path, "appenders"]),
    });
  };
  addLogger(null, top.root ?? {});
  for (const [name, value] of Object.entries(top.loggers ?? {})) addLogger(name, value);

  return {
    settings: { appenders, loggers, threshold: (top.threshold as Level | undefined) ?? ALL },
    problems: checker.problems,
    missingAnAppender,
  };
}

/** The appender itself, and all whose events can reach it. */
function leadingTo(name: string, appenders: ReadonlyMap<string, AppenderDefinition>): Set<string> {
  const senders = new Map([...appenders.keys()].map((target) => [target, [] as string[]]));
  for (const [sender, definition] of appenders) {
    for (const target of definition.appenders) senders.get(target)?.push(sender);
  }
  const leading = new Set([name]);
  for (const target of leading) {
    for (const sender of senders.get(target) ?? []) leading.add(sender);
  }
  return leading;
}
