import { describeCause, publishFault } from "../core/faults.ts";
import { type RepositorySettings, repository } from "../core/repository.ts";
import type { Configuration } from "./configuration.ts";
import { stopWatching } from "./file/watch.ts";
import { findMistakes } from "./mistakes/find.ts";
import { ConfigurationError, describeProblem, refuseProblems } from "./problems.ts";
import { resolveConfiguration } from "./resolve.ts";

const TO_THE_CONSOLE: Configuration = { appenders: { console: { type: "Console" } }, root: { appenders: ["console"] } };

/** @throws ConfigurationError if an appender cannot be created; nothing has changed then. */
export function applySettings(settings: RepositorySettings): void {
  try {
    repository.configure(settings);
  } catch (cause) {
    throw new ConfigurationError(describeCause(cause), { cause });
  }
}

/**
 * Replaces the whole configuration between two events. An appender whose options are unchanged keeps running, and the
 * console's overrides stay on top. Without an argument, logs DEBUG and above to standard output.
 * Valid settings that cannot work are reported on standard error, or to `onFault`.
 * @throws ConfigurationError that names every invalid value; nothing has changed then.
 */
export function configure(configuration: Configuration = TO_THE_CONSOLE): void {
  const { settings, problems } = resolveConfiguration(configuration);
  refuseProblems(problems);
  applySettings(settings);
  stopWatching();
  for (const [name, appender] of settings.appenders) {
    for (const mistake of findMistakes(name, appender, true)) publishFault(describeProblem(mistake));
  }
}
