import { describeCause, publishFault } from "../../core/faults.ts";
import { applySettings } from "../configure.ts";
import { loadConfigurationFile } from "./load.ts";
import type { FileVersions } from "./read.ts";
import type { ConfigurationWarning } from "./reader.ts";
import { stopWatching, watchFiles } from "./watch.ts";

function apply(file: string, versions: FileVersions): readonly ConfigurationWarning[] {
  const { settings, warnings } = loadConfigurationFile(file, { versions });
  applySettings(settings);
  // Severe ones last, where they are seen and where the console's short list of faults keeps them.
  for (const { file, line, message } of warnings.toSorted((a, b) => Number(a.severe) - Number(b.severe))) {
    publishFault(`${file}, line ${line}: ${message}`);
  }
  return warnings;
}

function reload(file: string): FileVersions {
  const versions: FileVersions = new Map();
  try {
    apply(file, versions);
  } catch (cause) {
    publishFault(`The last good configuration stays in force. ${describeCause(cause)}`, { cause });
  }
  return versions;
}

/**
 * Replaces the whole configuration with a file's: log4net XML (alone, or in an App.config or Web.config) or JSON.
 * Whatever is unknown in it is a warning, which also goes to standard error or `onFault`, and the rest loads.
 * With `watch`, later edits apply until `shutdown` or another configuration; a broken one is reported and changes
 * nothing. A watch never keeps the process alive.
 * @throws ConfigurationError if the file cannot be read or parsed; nothing has changed then.
 */
export function configureFile(
  path: string | URL,
  { watch = false }: { readonly watch?: boolean } = {},
): { readonly warnings: readonly ConfigurationWarning[] } {
  if (typeof path !== "string" && !(path instanceof URL)) throw new TypeError("configureFile takes a file's path");
  const file =
    typeof path === "string"
      ? process.getBuiltinModule("node:path").resolve(path)
      : process.getBuiltinModule("node:url").fileURLToPath(path);
  const versions: FileVersions = new Map();
  const warnings = apply(file, versions);
  if (watch) watchFiles(versions, () => reload(file));
  else stopWatching();
  return { warnings };
}
