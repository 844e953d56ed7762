import { DEBUG } from "@logtiller/shared/levels";
import { type LoggerName, lineage } from "@logtiller/shared/logger-names";
import { type AppenderDescription, describeAppender } from "../describe.ts";
import { loadConfigurationFile } from "./load.ts";
import { effectiveAppenders } from "./lost-events.ts";
import type { ConfigurationWarning } from "./reader.ts";

export interface CheckedLogger {
  readonly name: LoggerName;
  readonly configuredLevel: string | null;
  readonly effectiveLevel: string;
  readonly additivity: boolean;
  readonly appenders: readonly string[];
  /** Its own and those that it inherits, in calling order. */
  readonly effectiveAppenders: readonly string[];
}

export interface CheckReport {
  readonly threshold: string;
  /** The root, then each configured logger before its descendants. */
  readonly loggers: readonly CheckedLogger[];
  /** Secret options are masked. One that is not `used` would never be opened. */
  readonly appenders: readonly ({ readonly name: string; readonly used: boolean } & AppenderDescription)[];
  readonly warnings: readonly ConfigurationWarning[];
}

/** Orders `a.b` before `a-b`, which keeps a logger's descendants together. */
const treeKey = (name: LoggerName) => (name === null ? "" : `.${name}`.replaceAll(".", "\0"));

/**
 * What a file would configure, without opening anything that it names.
 * @throws FileError
 */
export function checkFile(file: string): CheckReport {
  const { settings, unused, warnings } = loadConfigurationFile(file, { inApplication: false });
  const loggers = [...settings.loggers].map(([name, { level, additivity, appenders }]) => {
    const inherited = lineage(name).flatMap((link) => settings.loggers.get(link)?.level ?? []);
    return {
      name,
      configuredLevel: level?.name ?? null,
      effectiveLevel: (inherited[0] ?? DEBUG).name,
      additivity,
      appenders,
      effectiveAppenders: effectiveAppenders(settings, name),
    };
  });
  return {
    threshold: settings.threshold.name,
    loggers: loggers.sort((a, b) => (treeKey(a.name) < treeKey(b.name) ? -1 : 1)),
    appenders: [...settings.appenders, ...unused].map(([name, definition]) => ({
      name,
      used: !unused.has(name),
      ...describeAppender(definition),
    })),
    warnings,
  };
}
