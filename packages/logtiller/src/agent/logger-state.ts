import type { LoggerName } from "@logtiller/shared/logger-names";
import type { LoggerState } from "@logtiller/shared/protocol/tree";
import { consoleLevel, type Gate } from "@logtiller/shared/rules/gate";
import { type LoggerPlan, plannedAppenders } from "@logtiller/shared/rules/layering";
import type { LoggerSettings } from "../core/routes.ts";

/** A logger of any library as the console sees it: what the application set, what overrides set, and the result. */
export function describeLogger(
  name: LoggerName,
  { level, additivity, appenders }: LoggerSettings,
  gate: Gate,
  planned: LoggerPlan | undefined,
): LoggerState {
  return {
    name,
    configuredLevel: level?.name ?? null,
    overrideLevel: planned?.level?.value.name,
    effectiveLevel: gate.level.name,
    consoleLevel: consoleLevel(gate)?.name,
    additivity: planned?.additivity?.value ?? additivity,
    appenders: [...plannedAppenders(appenders, planned)],
    configuredAdditivity: planned?.additivity && additivity,
    configuredAppenders: planned?.attachments.size ? [...appenders] : undefined,
  };
}
