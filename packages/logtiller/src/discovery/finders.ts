import { join } from "node:path";
import { addNotice, announce, remember } from "../agent/discovered.ts";
import { bunyanLibrary } from "../bridges/bunyan/adapter.ts";
import { type BunyanLogger, type BunyanModule, watchBunyan } from "../bridges/bunyan/internals.ts";
import { joining } from "../bridges/common/join.ts";
import { type LoadedModule, moduleCache } from "../bridges/common/loaded-modules.ts";
import type { Naming } from "../bridges/common/names.ts";
import { DEBUG_LIBRARY } from "../bridges/debug/adapter.ts";
import { type DebugModule, type Instance, watchDebug } from "../bridges/debug/internals.ts";
import { log4jsLibrary } from "../bridges/log4js/adapter.ts";
import { type Log4jsModules, watchLog4js } from "../bridges/log4js/internals.ts";
import { watchThreadStreams } from "../bridges/pino/watch.ts";
import { WINSTON } from "../bridges/winston/adapter.ts";
import type { WinstonLogger } from "../bridges/winston/internals.ts";
import { reportExisting, type WinstonModule, watchWinston } from "../bridges/winston/watch.ts";
import { findNestByDecorators, foundNest, NEST_VERSIONS } from "./nest.ts";
import type { VersionRange } from "./notices.ts";
import { foundPino } from "./pino.ts";

/** One installed copy of a package. */
export interface Installed {
  readonly module: LoadedModule;
  readonly folder: string;
  readonly version: string;
  readonly naming: Naming;
  /** It had loaded before anything watched, so it may have made loggers already. */
  readonly loadedEarlier: boolean;
}

/** How to recognise a package as it loads, and what to do then. */
export interface Finder {
  /** The name in `LOGTILLER_BRIDGES`. */
  readonly library: string;
  readonly package: string;
  /** Any of these shows that the package has loaded. An inner file is seen even where an entry file is not. */
  readonly files: readonly string[];
  /** The lowest version that can be bridged, and the highest major one. Absent for a package that only assists. */
  readonly versions?: VersionRange;
  found(installed: Installed): void;
}

/** The exports of one of a package's files that has loaded. */
const exportsOf = <Exports>(folder: string, file: string) => moduleCache()[join(folder, file)]?.exports as Exports;

function foundWinston({ folder, version, naming, loadedEarlier }: Installed): void {
  const report = (logger: WinstonLogger, key?: string) =>
    announce(
      logger,
      joining(WINSTON, (winston) => winston.add(logger, naming, key), version),
    );
  const Container = exportsOf<WinstonModule["Container"]>(folder, "lib/winston/container.js");
  const Logger = exportsOf<WinstonModule["Logger"]>(folder, "lib/winston/logger.js");
  watchWinston({ Logger, Container }, report);
  if (!loadedEarlier) return;
  reportExisting(exportsOf(folder, "lib/winston.js"), report);
  addNotice({
    code: "loaded-earlier",
    message:
      "winston had loaded before logtiller/register, so the loggers that it had made are missing here. " +
      "Load logtiller/register first, with --import.",
  });
}

function foundLog4js({ folder, version }: Installed): void {
  const file = <Exports>(name: string) => exportsOf<Exports>(folder, `lib/${name}.js`);
  const modules: Log4jsModules = {
    appenders: file("appenders/index"),
    categories: file("categories"),
    clustering: file("clustering"),
    configuration: file("configuration"),
    levels: file("levels"),
    Logger: file("logger"),
    levelFilter: file("appenders/logLevelFilter"),
  };
  const copy = watchLog4js(modules);
  announce(
    copy,
    joining(log4jsLibrary(copy), () => {}, version),
  );
}

function foundDebug({ module, version }: Installed): void {
  const copy = module.exports as DebugModule;
  const joinWith = (instance?: Instance) => joining(DEBUG_LIBRARY, (debug) => debug.add(copy, instance), version);
  watchDebug(copy, (instance) => remember(instance, joinWith(instance)));
  announce(copy, joinWith());
}

function foundBunyan({ module, version, naming }: Installed): void {
  const copy = module.exports as BunyanModule;
  const joinWith = (logger?: BunyanLogger) =>
    joining(bunyanLibrary(naming), (bunyan) => bunyan.add(copy, logger), version);
  watchBunyan(copy, (logger) => announce(logger, joinWith(logger)));
  announce(copy, joinWith());
}

export const FINDERS: readonly Finder[] = [
  {
    library: "pino",
    package: "pino",
    files: ["lib/proto.js", "pino.js"],
    versions: ["7.0", 10],
    found({ folder, naming, loadedEarlier }) {
      const newPrototype = exportsOf<() => object>(folder, "lib/proto.js");
      foundPino(newPrototype(), naming, loadedEarlier);
    },
  },
  {
    library: "pino",
    package: "thread-stream",
    files: ["thread-stream/index.js"],
    found({ module }) {
      module.exports = watchThreadStreams(module.exports as new () => object);
    },
  },
  {
    library: "winston",
    package: "winston",
    files: ["lib/winston/container.js"],
    versions: ["3.0", 3],
    found: foundWinston,
  },
  {
    library: "log4js",
    package: "log4js",
    files: ["lib/logger.js", "lib/log4js.js"],
    versions: ["4.0", 6],
    found: foundLog4js,
  },
  {
    library: "debug",
    package: "debug",
    files: ["src/node.js", "debug/node.js"],
    versions: ["2.6", 4],
    found: foundDebug,
  },
  { library: "bunyan", package: "bunyan", files: ["lib/bunyan.js"], versions: ["1.0", 2], found: foundBunyan },
  {
    library: "nest",
    package: "reflect-metadata",
    files: ["Reflect.js", "ReflectLite.js"],
    found: findNestByDecorators,
  },
  {
    library: "nest",
    package: "@nestjs/common",
    files: ["services/logger.service.js"],
    versions: NEST_VERSIONS,
    found({ module, folder, version }) {
      const { ConsoleLogger } = exportsOf<{ ConsoleLogger: never }>(folder, "services/console-logger.service.js");
      foundNest(ConsoleLogger, (module.exports as { Logger: never }).Logger, version);
    },
  },
];
