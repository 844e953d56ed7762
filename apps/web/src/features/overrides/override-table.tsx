import { changesLogger } from "@logtiller/shared/rules/settings";
import { Link } from "react-router";
import { loggerLabel } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import { Badge } from "../../ui/badge.tsx";
import { Table } from "../../ui/table.tsx";
import { Ago } from "../../ui/time.tsx";
import { Countdown } from "./countdown.tsx";
import { ENDINGS } from "./describe.ts";
import { OverrideActions, OverrideProgress, OverrideSettings } from "./override-parts.tsx";
import type { TimedOverride } from "./overrides.ts";

interface OverrideTableProps {
  state: "active" | "ended";
  overrides: TimedOverride[];
  withService?: boolean;
}

export function OverrideTable({ state, overrides, withService }: OverrideTableProps) {
  const outcome = state === "active" ? ["Instances", "Time left", "_Actions"] : ["Why it ended", "Ended"];
  return (
    <Table
      label={state === "active" ? "Active overrides" : "Ended overrides"}
      columns={["Target", "Change", "Made by", ...outcome]}
      stacked
    >
      {overrides.map((override) => (
        <tr key={override.id}>
          <td className="min-w-48 max-md:w-full">
            <Target override={override} />
            {withService && (
              <p className="text-faint text-xs">
                {override.environment} / {override.service}
              </p>
            )}
          </td>
          <td className="max-md:w-full">
            <OverrideSettings override={override} />
          </td>
          <td className="max-w-72 max-md:w-full">
            {override.createdBy}{" "}
            <span className="text-faint text-xs">
              <Ago time={override.createdAt} />
            </span>
            {override.reason && <p className="wrap-anywhere text-muted text-xs">{override.reason}</p>}
          </td>
          {override.ended ? <Ending override={override} ended={override.ended} /> : <Running override={override} />}
        </tr>
      ))}
    </Table>
  );
}

function Target({ override }: { override: TimedOverride }) {
  const { logger, instance } = override;
  const appender = override.appender?.name ?? override.create?.name;
  const [to, label] = changesLogger(override)
    ? [pages.service(override, { logger, instance }), loggerLabel(logger)]
    : [pages.section(override, "appenders", { instance }), appender ?? "All loggers"];
  return (
    <Link to={to} className="wrap-anywhere font-medium hover:underline">
      {label}
    </Link>
  );
}

function Running({ override }: { override: TimedOverride }) {
  return (
    <>
      <td className="max-w-80 md:min-w-40">
        <OverrideProgress override={override} brief />
      </td>
      <td>
        <span className="flex h-5">
          <Countdown endsAt={override.endsAt} />
        </span>
      </td>
      <td className="max-md:ml-auto">
        <OverrideActions override={override} />
      </td>
    </>
  );
}

function Ending({ override, ended }: { override: TimedOverride; ended: NonNullable<TimedOverride["ended"]> }) {
  return (
    <>
      <td className="max-w-96">
        <Badge tone={ended.cause === "budget" ? "warning" : "neutral"}>{ENDINGS[ended.cause]}</Badge>
        {ended.detail && <p className="wrap-anywhere mt-0.5 text-muted text-xs">{ended.detail}</p>}
        {override.instances.length > 0 && ended.cause !== "refused" && <OverrideProgress override={override} brief />}
      </td>
      <td className="text-muted">
        <Ago time={ended.at} />
      </td>
    </>
  );
}
