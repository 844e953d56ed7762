import type { LoggerName } from "@logtiller/shared/logger-names";
import { changesLogger } from "@logtiller/shared/rules/settings";
import { reaches, type TimedOverride } from "../overrides/overrides.ts";

/** Ranks an override by how much it decides the logger's level. Among plain levels, this is the order of the layers. */
function prominence({ level, when, flightRecorder, instance, endsAt }: TimedOverride): number {
  const kind = level === undefined ? 0 : when || flightRecorder ? 1 : 2;
  return kind * 4 + (instance === null ? 0 : 2) + (endsAt === null ? 0 : 1);
}

/** Each logger's overrides, the topmost first. */
export function overridesByLogger(overrides: readonly TimedOverride[], instance: string | undefined) {
  const byLogger = new Map<LoggerName, TimedOverride[]>();
  for (const override of overrides.toSorted((a, b) => prominence(b) - prominence(a))) {
    if (!changesLogger(override) || !reaches(override, instance)) continue;
    byLogger.set(override.logger, [...(byLogger.get(override.logger) ?? []), override]);
  }
  return byLogger;
}
