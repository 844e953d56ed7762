import { describeHealth, type ServiceHealth, total } from "@logtiller/shared/api/overview";
import { Info } from "lucide-react";
import { memo, type ReactNode } from "react";
import { Link } from "react-router";
import { cx } from "../../lib/cx.ts";
import { formatCount, plural } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import { TROUBLE_QUERIES } from "../../service/activity.ts";
import { Badge } from "../../ui/badge.tsx";
import { ActivityChart } from "./activity-chart.tsx";

const DOTS: Record<ServiceHealth["status"], string> = {
  errors: "bg-danger-solid",
  warnings: "bg-warning-solid",
  unknown: "border border-warning",
  ok: "bg-success",
  quiet: "border border-faint",
  offline: "bg-line-strong",
};

const TARGET = "-m-1 inline-block p-1 md:min-w-6 hover:underline";

export const HealthRow = memo(function HealthRow({ health, now }: { health: ServiceHealth; now: string }) {
  const { environment, name, status, instances, crashes, activeOverrides, complete, notices } = health;
  const service = { environment, service: name };
  const counted = instances > 0;
  const atLeast = complete ? "" : "+";
  const trouble = (kind: keyof typeof TROUBLE_QUERIES, noun: string, look: string) => {
    const count = total(health[kind]);
    return (
      <Count noun={noun} count={count}>
        {count > 0 ? (
          <Link
            to={pages.service(service, { q: TROUBLE_QUERIES[kind] })}
            aria-label={`${plural(count, noun)} in ${name}`}
            className={cx(TARGET, "font-medium", look)}
          >
            {formatCount(count) + atLeast}
          </Link>
        ) : (
          <span className="text-faint">{counted && complete ? 0 : "–"}</span>
        )}
      </Count>
    );
  };

  return (
    <tr className="tabular-nums hover:bg-sunken">
      <td className="w-full min-w-56">
        <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <span className={cx("size-2 shrink-0 rounded-full", DOTS[status])} />
          <Link to={pages.service(service)} className={cx(TARGET, "wrap-anywhere font-medium hover:text-accent")}>
            <span className="font-normal text-faint">{environment} / </span>
            {name}
          </Link>
          <span className="text-faint text-xs">{describeHealth(health, now)}</span>
          {crashes > 0 && (
            <Link to={pages.section(service, "instances")} className={TARGET}>
              <Badge tone="danger">{formatCount(crashes)} crashed</Badge>
            </Link>
          )}
          {activeOverrides > 0 && (
            <Link to={pages.section(service, "changes")} className={TARGET}>
              <Badge tone="accent">{plural(activeOverrides, "override")}</Badge>
            </Link>
          )}
        </div>
        {notices.map(({ message }) => (
          <p key={message} title={message} className="mt-0.5 flex max-w-2xl gap-1.5 pl-4 text-faint text-xs">
            <Info className="mt-0.5 size-3" />
            <span className="wrap-anywhere line-clamp-2">{message}</span>
          </p>
        ))}
      </td>
      <td className={cx("py-1.5! max-md:w-full max-md:py-0!", !counted && "max-md:hidden")}>
        {counted && <ActivityChart {...health} />}
      </td>
      {trouble("errors", "error", "text-danger")}
      {trouble("warnings", "warning", "text-warning")}
      <Count noun="event" count={total(health.events)}>
        {total(health.events) > 0 || (counted && complete) ? formatCount(total(health.events)) + atLeast : "–"}
      </Count>
      <Count noun="instance" count={instances}>
        {formatCount(instances)}
      </Count>
    </tr>
  );
});

/** A phone has no header, so there it carries its noun, and a zero is left out. */
function Count({ noun, count, children }: { noun: string; count: number; children: ReactNode }) {
  return (
    <td className={cx("whitespace-nowrap text-right text-muted max-md:text-xs", count === 0 && "max-md:hidden")}>
      {children}
      <span className="text-faint md:hidden"> {count === 1 ? noun : `${noun}s`}</span>
    </td>
  );
}
