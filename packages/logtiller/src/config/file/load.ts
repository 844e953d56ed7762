import type { AppenderDefinition } from "../../core/definitions.ts";
import { describeCause } from "../../core/faults.ts";
import { registerLevel } from "../../core/levels.ts";
import { isRecord } from "../../core/records.ts";
import type { RepositorySettings } from "../../core/repository.ts";
import { findMistakes } from "../mistakes/find.ts";
import type { Path, Problem } from "../problems.ts";
import { resolveConfiguration } from "../resolve.ts";
import { readDocument } from "./document.ts";
import { dryRunAppender } from "./dry-run.ts";
import { FILE_LIMITS } from "./limits.ts";
import { reachedFrom, warnOfLostEvents } from "./lost-events.ts";
import type { FileVersions } from "./read.ts";
import type { ConfigurationWarning, FileReader } from "./reader.ts";
import { FileError } from "./source.ts";

export interface LoadedFile {
  readonly settings: RepositorySettings;
  /** The usable appenders of an XML file that no logger reaches. They are not in `settings`, and so never open. */
  readonly unused: ReadonlyMap<string, AppenderDefinition>;
  /** Severe ones first, then by line. */
  readonly warnings: readonly ConfigurationWarning[];
}

function defineLevels(levels: unknown, reader: FileReader): void {
  if (!isRecord(levels)) {
    reader.warn(["levels"], 'Expected an object of levels and their values, such as { "AUDIT": 75000 }.');
    return;
  }
  for (const [name, value] of Object.entries(levels)) {
    try {
      if (!/^[+-]?\d+$/.test(String(value))) throw new RangeError(`The value of level ${name} must be a whole number`);
      registerLevel(name, Number(value));
    } catch (cause) {
      reader.warn(["levels", name], `${describeCause(cause)}.`);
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

function summarise(reader: FileReader): ConfigurationWarning[] {
  const distinct = new Map(reader.warnings.map((warning) => [`${warning.line} ${warning.message}`, warning]));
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
  const { format, reader, content } = readDocument(file, inApplication, versions);
  const { levels = {}, ...configuration } = content;
  const declared = Object.entries(configuration).find(([key]) => key.toLowerCase() === "appenders")?.[1];
  if (isRecord(declared) && Object.keys(declared).length > FILE_LIMITS.appenders) {
    throw new FileError(reader.source.file, `It has more than ${FILE_LIMITS.appenders} appenders.`);
  }

  defineLevels(levels, reader);
  const mistakes: Problem[] = [];
  const { settings, problems, missingAnAppender } = resolveConfiguration(configuration, (name, given) => {
    const usable = dryRunAppender(name, given, reader);
    // The layout and filters are taken as written, so that each warning finds its line.
    if (usable) mistakes.push(...findMistakes(name, { ...given, options: usable.options }, inApplication));
    return usable;
  });
  for (const { path, message } of [...problems, ...mistakes]) reader.warn(path, subjectOf(path) + message);
  warnOfLostEvents(settings, new Set([...missingAnAppender, ...reader.missingAnAppender]), reader);

  const attached = [...settings.loggers.values()].flatMap((logger) => logger.appenders);
  const opened = format === "xml" ? reachedFrom(settings, attached) : new Set(settings.appenders.keys());
  const appenders = (wanted: boolean) =>
    new Map([...settings.appenders].filter(([name]) => opened.has(name) === wanted));
  return {
    settings: { ...settings, appenders: appenders(true) },
    unused: appenders(false),
    warnings: summarise(reader),
  };
}
