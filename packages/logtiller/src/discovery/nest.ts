import { dirname } from "node:path";
import { nearestPackage } from "../agent/application.ts";
import { announce } from "../agent/discovered.ts";
import { joining } from "../bridges/common/join.ts";
import { callSites, pathOf } from "../bridges/common/source-files.ts";
import { nestLibrary } from "../bridges/nest/adapter.ts";
import { type ConsoleLoggerClass, type LoggerClass, watchDecorators, watchNest } from "../bridges/nest/internals.ts";
import { guarded, isSupported } from "./notices.ts";

export const NEST_VERSIONS = ["8.0", 12] as const;

const seen = new WeakSet<object>();

export function foundNest(ConsoleLogger: ConsoleLoggerClass, Logger: LoggerClass, version: string | undefined): void {
  if (seen.has(Logger)) return;
  seen.add(Logger);
  const copy = watchNest(ConsoleLogger, Logger);
  announce(
    copy,
    joining(nestLibrary(copy), () => {}, version),
  );
}

/** The version of the copy whose decorators are running; unknown in a bundle. */
function runningVersion(): string | undefined {
  const files = callSites(runningVersion, 12).map((site) => pathOf(site.getFileName() ?? ""));
  const file = files.find((each) => each.endsWith("logger.service.js"));
  return file && nearestPackage(dirname(file))?.version;
}

export function findNestByDecorators(): void {
  watchDecorators((ConsoleLogger, Logger) =>
    guarded("nest", () => {
      const version = runningVersion();
      if (!version || isSupported("@nestjs/common", version, NEST_VERSIONS)) foundNest(ConsoleLogger, Logger, version);
    }),
  );
}
