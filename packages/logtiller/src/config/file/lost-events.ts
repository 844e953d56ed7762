import { OFF } from "@logtiller/shared/levels";
import { type LoggerName, lineage } from "@logtiller/shared/logger-names";
import type { RepositorySettings } from "../../core/repository.ts";
import type { HierarchySettings } from "../../core/routes.ts";
import { isBuiltIn } from "../registry.ts";
import { loggerPath } from "../resolve.ts";
import type { FileReader } from "./reader.ts";

/** The appenders that a logger's events are offered to: its own, then its ancestors', as far as additivity reaches. */
export function effectiveAppenders({ loggers }: HierarchySettings, name: LoggerName): string[] {
  const names: string[] = [];
  for (const link of lineage(name)) {
    const logger = loggers.get(link);
    names.push(...(logger?.appenders ?? []));
    if (logger?.additivity === false) break;
  }
  return names;
}

/** These appenders, and all that they forward to. */
export function reachedFrom({ appenders }: RepositorySettings, names: Iterable<string>): Set<string> {
  const reached = new Set(names);
  for (const name of reached) {
    for (const target of appenders.get(name)?.appenders ?? []) reached.add(target);
  }
  return reached;
}

/**
 * Warns, severely, of each logger that the file meant to write somewhere and that writes nowhere. A logger that was
 * given no appender is silent on purpose, unless every logger is.
 */
export function warnOfLostEvents(
  settings: RepositorySettings,
  missingAnAppender: ReadonlySet<LoggerName>,
  reader: FileReader,
): void {
  const writes = (appender: string) => {
    const type = settings.appenders.get(appender)?.type;
    return type !== undefined && !(type.forwards && isBuiltIn("appender", type));
  };
  let meant = false;
  for (const [name, logger] of settings.loggers) {
    if (logger.appenders.length === 0 && !missingAnAppender.has(name)) continue;
    meant = true;
    if (logger.level?.value === OFF.value) continue;
    if ([...reachedFrom(settings, effectiveAppenders(settings, name))].some(writes)) continue;
    const who = name === null ? "The root logger" : `The logger "${name}"`;
    reader.warn(
      loggerPath(name),
      `${who} has NOWHERE TO WRITE: it has no usable appender, so its events are lost.`,
      true,
    );
  }
  if (!meant && settings.threshold.value !== OFF.value && settings.loggers.get(null)?.level?.value !== OFF.value) {
    reader.warn(
      ["root"],
      "Every logger has NOWHERE TO WRITE: none is given an appender, so all events are lost.",
      true,
    );
  }
}
