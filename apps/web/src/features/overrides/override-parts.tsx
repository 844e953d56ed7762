import type { Override } from "@logtiller/shared/api/overrides";
import { parseDuration } from "@logtiller/shared/duration";
import { describeCondition, labelSettings } from "@logtiller/shared/rules/settings";
import { warningsByText } from "@logtiller/shared/rules/warnings/by-text";
import { useQuery } from "@tanstack/react-query";
import { Check, ChevronDown, RotateCcw, TriangleAlert, X } from "lucide-react";
import { servicesQuery } from "../../api/services.ts";
import { useClock } from "../../lib/clock.ts";
import { formatList } from "../../lib/format.ts";
import { mayOperate } from "../../service/service-scope.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { LevelName } from "../../ui/level.tsx";
import { Menu, MenuItem, MenuLabel } from "../../ui/menu.tsx";
import { Spinner } from "../../ui/states.tsx";
import { describeBudget } from "./describe.ts";
import { durationChoices } from "./durations.ts";
import { HeldBack } from "./held-back.tsx";
import { type TimedOverride, useExtendOverride, useResetOverride } from "./overrides.ts";

/** Past this many, the instances that confirmed are counted rather than named. */
const MOST_NAMED = 6;
/** Of those that have not confirmed, which in a large service may be thousands. */
const MOST_EXPLAINED = 20;

export function OverrideSettings({ override }: { override: Override }) {
  const { level, consoleOnly, flightRecorder, trigger, notify, when, instance } = override;
  const budget = override.budget && describeBudget(override.budget);
  return (
    <span className="flex min-h-5 flex-wrap items-center gap-x-2 gap-y-1">
      {level && <LevelName name={level} className="text-xs" />}
      {labelSettings({ ...override, level: undefined, consoleOnly: undefined }).map((phrase) => (
        <span key={phrase} className="wrap-anywhere">
          {phrase}
        </span>
      ))}
      {flightRecorder ? <Badge>flight recorder</Badge> : consoleOnly && <Badge>Logtiller only</Badge>}
      {when && <span className="wrap-anywhere text-muted text-xs">when {describeCondition(when)}</span>}
      {trigger && <span className="wrap-anywhere text-muted text-xs">triggered by {trigger}</span>}
      {notify && <Badge>notifies{notify === "message" && " with the message"}</Badge>}
      {budget && <Badge>budget {budget}</Badge>}
      {instance && <Badge>one instance</Badge>}
      {override.keep && <HeldBack override={override} />}
    </span>
  );
}

const STATES = {
  applied: { icon: <Check className="text-success" />, word: "applied" },
  pending: { icon: <Spinner className="text-warning" />, word: "waiting" },
  failed: { icon: <X className="text-danger" />, word: "failed" },
};

/** How each instance took it, and why it may have no effect. With `brief`, only those that have not confirmed are named. */
export function OverrideProgress({ override: { instances, ended }, brief }: { override: Override; brief?: boolean }) {
  if (instances.length === 0) return <p className="text-muted text-xs leading-5">No instance is connected</p>;
  const others = instances.filter(({ state }) => state !== "applied");
  const counted = (brief && instances.length > 1) || instances.length > MOST_NAMED;
  const failedFirst = others.toSorted((a, b) => Number(b.state === "failed") - Number(a.state === "failed"));
  const unnamed = others.length - MOST_EXPLAINED;
  return (
    <ul aria-label="Instances" className="flex flex-wrap gap-x-3 text-muted text-xs leading-5">
      {counted && others.length < instances.length && (
        <li className="flex items-center gap-1 whitespace-nowrap">
          {STATES.applied.icon} {instances.length - others.length} of {instances.length}{" "}
          {ended ? "confirmed" : "applied"}
        </li>
      )}
      {(counted ? failedFirst.slice(0, MOST_EXPLAINED) : instances).map(({ id, state, reason }) => (
        <li key={id} className={state === "applied" ? "flex gap-1" : "flex w-full gap-1"}>
          <span className="mt-0.75">{STATES[state].icon}</span>
          <span className="wrap-anywhere">
            <span className="inline-block font-mono text-2xs">{id}</span>{" "}
            <span className={state === "applied" ? "sr-only" : state === "failed" ? "text-danger" : "text-warning"}>
              {ended ? (state === "applied" ? "confirmed" : "may still hold it") : STATES[state].word}
              {reason && `: ${reason}`}
            </span>
          </span>
        </li>
      ))}
      {unnamed > 0 && (
        <li className="w-full text-warning">
          and {unnamed} more that {ended ? "may still hold it" : "have not applied it"}
        </li>
      )}
      {warningsByText({ instances }).map((warning) => (
        <li key={warning.text} className="flex w-full gap-1 whitespace-normal text-warning">
          <TriangleAlert className="mt-0.75" />
          <span className="wrap-anywhere">
            {!warning.everywhere && `On ${formatList(warning.instances)}: `}
            {warning.text}
          </span>
        </li>
      ))}
    </ul>
  );
}

/** Extend and Reset, for those who may. */
export function OverrideActions({ override }: { override: TimedOverride }) {
  const service = useQuery(servicesQuery).data?.find(
    ({ environment, name }) => environment === override.environment && name === override.service,
  );
  const reset = useResetOverride();
  if (!service || !mayOperate(service)) return null;
  return (
    <span className="-my-0.5 flex justify-end gap-1">
      {override.endsAt !== null && (
        <ExtendMenu override={override} endsAt={override.endsAt} maxTtlMs={service.policy.maxTtlMs} />
      )}
      <Button size="sm" busy={reset.isPending} onClick={() => reset.mutate(override)}>
        {!reset.isPending && <RotateCcw />} Reset
      </Button>
    </span>
  );
}

function ExtendMenu({ override, endsAt, maxTtlMs }: { override: Override; endsAt: number; maxTtlMs: number | null }) {
  const extend = useExtendOverride(override);
  const choices = durationChoices(maxTtlMs);
  const firstLonger = useClock((now) =>
    choices.findIndex(({ value }) => (parseDuration(value) ?? Infinity) >= endsAt - now),
  );
  const trigger = (
    <Button size="sm" variant="ghost">
      Extend {extend.isPending ? <Spinner /> : <ChevronDown />}
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuLabel>From now, keep it for</MenuLabel>
      {choices.slice(firstLonger).map(({ value, label }) => (
        <MenuItem key={value} onSelect={() => extend.mutate(value)}>
          {label}
        </MenuItem>
      ))}
    </Menu>
  );
}
