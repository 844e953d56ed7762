import type { Override } from "@logtiller/shared/api/overrides";
import { DEFAULT_BUDGET } from "@logtiller/shared/limits";
import type { Budget, Condition, OverrideSettings } from "@logtiller/shared/protocol/overrides";
import { formatCount, formatList, loggerLabel, plural } from "../../lib/format.ts";

/** Whether it changes its logger, rather than only an appender or the repository threshold. */
export function changesLogger({ level, additivity, attach, detach }: Partial<OverrideSettings>): boolean {
  return level !== undefined || additivity !== undefined || Boolean(attach?.length || detach?.length);
}

export function describeCondition(when: Condition): string {
  return Object.entries(when)
    .map(([key, value]) => `${key} = ${value}`)
    .join(" and ");
}

/** Nothing for the default, which every level has. */
export function describeBudget({ events, perSecond }: Budget): string | undefined {
  if (perSecond === DEFAULT_BUDGET.perSecond && (events ?? DEFAULT_BUDGET.events) === DEFAULT_BUDGET.events)
    return undefined;
  const limits = [events && plural(events, "event"), perSecond && `${formatCount(perSecond)} a second`];
  return limits.filter(Boolean).join(" or ");
}

/** A phrase for each setting but the level. */
export function describeSettings({
  create,
  attach,
  detach,
  additivity,
  threshold,
  appender,
}: Partial<OverrideSettings>) {
  return [
    create && `Create ${create.config.type} appender ${create.name}`,
    attach?.length && `Attach ${formatList(attach)}`,
    detach?.length && `Detach ${formatList(detach)}`,
    additivity !== undefined && `Additivity ${additivity ? "on" : "off"}`,
    threshold && `Repository threshold ${threshold}`,
    appender?.threshold && `Threshold ${appender.threshold} for ${appender.name}`,
    appender?.filters && `${plural(appender.filters.length, "filter")} for ${appender.name}`,
    appender?.layout && `${appender.layout.type} layout for ${appender.name}`,
  ].filter((phrase) => typeof phrase === "string");
}

/** One line, such as "DEBUG (Logtiller only) on shop.payments". */
export function summarize(settings: Partial<OverrideSettings>): string {
  const { level, when, consoleOnly, flightRecorder, logger = null } = settings;
  const manner = [
    flightRecorder ? "flight recorder" : consoleOnly && "Logtiller only",
    when && `when ${describeCondition(when)}`,
  ].filter(Boolean);
  const levelPhrase = level && (manner.length > 0 ? `${level} (${manner.join(", ")})` : level);
  const what = [levelPhrase, ...describeSettings(settings)].filter(Boolean).join(", ");
  return changesLogger(settings) ? `${what} on ${loggerLabel(logger)}` : what;
}

export const ENDINGS: Record<NonNullable<Override["ended"]>["cause"], string> = {
  expired: "Expired",
  reset: "Reset",
  replaced: "Replaced",
  budget: "Over budget",
  "instance-gone": "Instance gone",
};
