import { lineage } from "@logtiller/shared/logger-names";
import type { OverrideSettings } from "@logtiller/shared/protocol/overrides";
import { handleSettings } from "@logtiller/shared/rules/settings";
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
  const values = handleSettings<object>(settings, {
    level: () => ({ level: nearest.effectiveLevel }),
    keep: () => ({ level: nearest.effectiveLevel }),
    additivity: () => ({ additivity: own.additivity }),
    create: () => ({}),
    attach: () => ({ appenders: own.appenders }),
    detach: () => ({ appenders: own.appenders }),
    appender({ name }) {
      const tuned = mergeAppenders(views).find((appender) => appender.name === name);
      return { appender: tuned && { name, threshold: tuned.threshold, filters: tuned.filters, layout: tuned.layout } };
    },
    threshold: () => ({ threshold }),
  });
  return Object.assign({ logger: settings.logger }, ...values);
}
