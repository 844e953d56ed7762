import { dirname, sep } from "node:path";
import { nearestPackage } from "../agent/application.ts";
import { announce } from "../agent/discovered.ts";
import { listVariable } from "../agent/variables.ts";
import { joining } from "../bridges/common/join.ts";
import type { LoadedModule } from "../bridges/common/loaded-modules.ts";
import { namingOf } from "../bridges/common/names.ts";
import { CONSOLE } from "../bridges/console/adapter.ts";
import { FINDERS } from "./finders.ts";
import { watchModules } from "./modules.ts";
import { guarded, isSupported } from "./notices.ts";
import { findPinoByLines } from "./pino.ts";

const LIBRARIES = [...new Set(FINDERS.map(({ library }) => library)), "console"];

/** @throws TypeError if `LOGTILLER_BRIDGES` names something else. */
export function chosenLibraries(): readonly string[] {
  const names = listVariable("LOGTILLER_BRIDGES")?.map((name) => name.toLowerCase().replace(/^nestjs$/, "nest")) ?? [
    "all",
  ];
  const unknown = names.find((name) => ![...LIBRARIES, "all", "none"].includes(name));
  if (unknown) throw new TypeError(`LOGTILLER_BRIDGES has "${unknown}". Choose from ${LIBRARIES.join(", ")}, or none.`);
  return LIBRARIES.filter((library) => names.includes(library) || names.includes("all"));
}

/** Hooks these libraries wherever the process has loaded them or loads them later, for any agent that it starts. */
export function discoverLibraries(libraries: readonly string[]): void {
  const naming = namingOf({ nameKeys: listVariable("LOGTILLER_NAME_KEYS") }, true);
  const finders = FINDERS.filter(({ library }) => libraries.includes(library));
  const endings = finders.flatMap((finder) =>
    finder.files.map((file) => ({ ending: `/${file}`.replaceAll("/", sep), finder })),
  );
  const seen = new Set<string>();
  let loadedEarlier = true;

  function consider(module: LoadedModule): void {
    for (const { ending, finder } of endings) {
      if (!module.filename?.endsWith(ending)) continue;
      guarded(finder.package, () => {
        const installed = nearestPackage(dirname(module.filename));
        if (installed?.name !== finder.package || seen.has(installed.folder)) return;
        const { folder, version = "0" } = installed;
        seen.add(folder);
        if (finder.versions && !isSupported(finder.package, version, finder.versions)) return;
        finder.found({ module, folder, version, naming, loadedEarlier });
      });
    }
  }

  if (libraries.includes("pino")) findPinoByLines(naming);
  if (finders.length > 0) watchModules(consider);
  loadedEarlier = false;
  if (libraries.includes("console"))
    announce(
      CONSOLE,
      joining(CONSOLE, () => {}),
    );
}
