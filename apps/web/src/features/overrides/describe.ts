import type { Override } from "@logtiller/shared/api/overrides";
import { DEFAULT_BUDGET } from "@logtiller/shared/limits";
import type { Budget, OverrideSettings } from "@logtiller/shared/protocol/overrides";
import { changesLogger, labelSettings } from "@logtiller/shared/rules/settings";
import { formatCount, loggerLabel, plural } from "../../lib/format.ts";

/** Returns `undefined` for the default budget, which is not worth showing. */
export function describeBudget({ events, perSecond }: Budget): string | undefined {
  if (perSecond === DEFAULT_BUDGET.perSecond && (events ?? DEFAULT_BUDGET.events) === DEFAULT_BUDGET.events)
    return undefined;
  const limits = [events && plural(events, "event"), perSecond && `${formatCount(perSecond)} a second`];
  return limits.filter(Boolean).join(" or ");
}

/** One line, such as "DEBUG (Logtiller only) on shop.payments". */
export function summarize(settings: Partial<OverrideSettings>): string {
  const what = labelSettings(settings).join(", ");
  return changesLogger(settings) ? `${what} on ${loggerLabel(settings.logger ?? null)}` : what;
}

export const ENDINGS: Record<NonNullable<Override["ended"]>["cause"], string> = {
  expired: "Expired",
  reset: "Reset",
  replaced: "Replaced",
  refused: "Refused",
  budget: "Over budget",
  "instance-gone": "Instance gone",
};
