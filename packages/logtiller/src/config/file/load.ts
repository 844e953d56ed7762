import type { AppenderDefinition } from "../../core/definitions.ts";
import { describeCause } from "../../core/faults.ts";
import { registerLevel } from "../../core/levels.ts";
import { isRecord } from "../../core/records.ts";
import type { RepositorySettings } from "../../core/repository.ts";
import type { Path } from "../problems.ts";
import { resolveConfiguration } from "../resolve.ts";
import { reachedFrom, warnOfDeadEnds } from "./dead-ends.ts";
import { readDocument } from "./document.ts";
import { FILE_LIMITS } from "./limits.ts";
import type { FileVersions } from "./read.ts";
import type { ConfigurationWarning, Reading } from "./reading.ts";
import { FileError } from "./source.ts";
import { tryAppender } from "./trial.ts";

export interface LoadedFile {
  readonly settings: RepositorySettings;
  /** The usable appenders of an XML file that no logger reaches. They are not in `settings`, and so never open. */
  readonly unused: ReadonlyMap<string, AppenderDefinition>;
  /** Severe ones first, then by line. */
  readonly warnings: readonly ConfigurationWarning[];
}

function defineLevels(levels: unknown, reading: Reading): void {
  if (!isRecord(levels)) {
    reading.warn(["levels"], 'Expected an object of levels and their values, such as { "AUDIT": 75000 }.');
    return;
  }
  for (const [name, value] of Object.entries(levels)) {
    try {
      if (!/^[+-]?\d+$/.test(String(value))) throw new RangeError(`The value of level ${name} must be a whole number`);
      registerLevel(name, Number(value));
    } catch (cause) {
      reading.warn(["levels", name], `${describeCause(cause)}.`);
    }
  }
}

function subjectOf(path: Path): string {
  const [section, name, ...rest] = path;
  const options = (section === "root" ? [name, ...rest] : rest).filter((key) => typeof key === "string");
  const option = options.at(-1);
  const owner = { appenders: `Appender "${name}"`, loggers: `Logger "${name}"` }[String(section)];
  if (section === "root") return "Root logger: ";
  if (name === undefined || typeof owner !== "string") return "";
  return option === undefined || option === "appenders" ? `${owner}: ` : `${owner}, ${option}: `;
}

function summarise(reading: Reading): ConfigurationWarning[] {
  const distinct = new Map(reading.warnings.map((warning) => [`${warning.line} ${warning.message}`, warning]));
  const warnings = [...distinct.values()].sort((a, b) => Number(b.severe) - Number(a.severe) || a.line - b.line);
  const cut = warnings.splice(FILE_LIMITS.warningsShown);
  return cut[0] ? [...warnings, { ...cut[0], message: `${cut.length} more warnings are not shown.` }] : warnings;
}

/**
 * Reads and checks a configuration file, and registers its levels. Nothing that it names is opened.
 * @param versions Is given every file that was read, even if this throws.
 * @throws FileError if the file cannot be read or parsed. Anything less is a warning, and the rest loads.
 */
export function loadConfigurationFile(
  file: string,
  { inApplication = true, versions = new Map() }: { inApplication?: boolean; versions?: FileVersions } = {},
): LoadedFile {
  const { format, reading, content } = readDocument(file, inApplication, versions);
  const { levels = {}, ...configuration } = content;
  const declared = Object.entries(configuration).find(([key]) => key.toLowerCase() === "appenders")?.[1];
  if (isRecord(declared) && Object.keys(declared).length > FILE_LIMITS.appenders) {
    throw new FileError(reading.source.file, `It has more than ${FILE_LIMITS.appenders} appenders.`);
  }

  defineLevels(levels, reading);
  const { settings, problems, bereft } = resolveConfiguration(configuration, (name, definition) =>
    tryAppender(name, definition, reading),
  );
  for (const { path, message } of problems) reading.warn(path, subjectOf(path) + message);
  warnOfDeadEnds(settings, new Set([...bereft, ...reading.bereft]), reading);

  const attached = [...settings.loggers.values()].flatMap((logger) => logger.appenders);
  const opened = format === "xml" ? reachedFrom(settings, attached) : new Set(settings.appenders.keys());
  const appenders = (wanted: boolean) =>
    new Map([...settings.appenders].filter(([name]) => opened.has(name) === wanted));
  return {
    settings: { ...settings, appenders: appenders(true) },
    unused: appenders(false),
    warnings: summarise(reading),
  };
}
