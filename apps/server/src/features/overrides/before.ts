import { lineage } from "@logtiller/shared/logger-names";
import type { OverrideSettings } from "@logtiller/shared/protocol/overrides";
import type { ForestView } from "../loggers/forest.ts";
import { mergeAppenders, mergeLoggers } from "../loggers/merge.ts";

/** What most instances had in place of these settings, for the audit trail. Empty when none is connected. */
export function valuesBefore(settings: OverrideSettings, views: ForestView[]): Record<string, unknown> {
  const { loggers, threshold } = mergeLoggers(views);
  const nearest = lineage(settings.logger)
    .map((name) => loggers.find((logger) => logger.name === name))
    .find(Boolean);
  if (!nearest) return {};
  const own = nearest.name === settings.logger ? nearest : { additivity: true, appenders: [] };
  const tuned = settings.appender && mergeAppenders(views).find(({ name }) => name === settings.appender?.name);
  return {
    logger: settings.logger,
    level: settings.level && nearest.effectiveLevel,
    additivity: settings.additivity === undefined ? undefined : own.additivity,
    appenders: (settings.attach ?? settings.detach) && own.appenders,
    threshold: settings.threshold && threshold,
    appender: tuned && { name: tuned.name, threshold: tuned.threshold, filters: tuned.filters, layout: tuned.layout },
  };
}
