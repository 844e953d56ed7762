import type { ApiAppender, ApiLogger, ServiceStats } from "@logtiller/shared/api/loggers";
import { Lock, SlidersHorizontal } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import { Link } from "react-router";
import { cx } from "../../lib/cx.ts";
import { formatCount, formatList, formatRate, loggerLabel } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import type { Abilities } from "../../service/abilities.ts";
import { instancesInScope, useServiceScope } from "../../service/service-scope.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { LevelName } from "../../ui/level.tsx";
import { Notice } from "../../ui/states.tsx";
import { Ago } from "../../ui/time.tsx";
import { OverrideCard } from "../overrides/override-card.tsx";
import type { TimedOverride } from "../overrides/overrides.ts";
import { describeComponent, describeValue } from "./describe-options.ts";

const MOST_LOGGERS = 12;
const CODE = "font-mono text-xs leading-5";

interface AppenderCardProps {
  appender: ApiAppender;
  /** The appenders that forward to it. */
  fedBy: string[];
  stats: ServiceStats["appenders"][number] | undefined;
  overrides: TimedOverride[];
  abilities: Abilities;
  /** A locked logger that writes to it. */
  lockedBy: ApiLogger | undefined;
  /** The link that opened the page names it. */
  pointedAt: boolean;
  onTune(): void;
}

export function AppenderCard(props: AppenderCardProps) {
  const { appender, fedBy, stats, overrides, abilities, lockedBy, pointedAt, onTune } = props;
  const scope = useServiceScope();
  const { name, threshold, filters, layout, configured = appender, attachedTo } = appender;
  const { can, levels } = abilities;
  const card = useRef<HTMLElement>(null);
  useEffect(() => {
    if (pointedAt) card.current?.scrollIntoView({ block: "nearest" });
  }, [pointedAt]);
  const differs = (part: "threshold" | "filters" | "layout") =>
    JSON.stringify(appender[part]) !== JSON.stringify(configured[part]);

  return (
    <section
      ref={card}
      aria-label={`Appender ${name}`}
      className={cx("scroll-m-4 rounded-lg border shadow-control", pointedAt && "border-accent/50")}
    >
      <div className="flex min-h-11 flex-wrap items-center gap-x-2 gap-y-1 rounded-t-lg border-b bg-sunken px-3 py-1.5">
        <h2 className="wrap-anywhere font-semibold">{name}</h2>
        <Badge>{appender.type}</Badge>
        {appender.library && <Badge>{appender.library}</Badge>}
        {appender.createdBy && <Badge tone="accent">temporary</Badge>}
        {lockedBy && (
          <Badge title="Nothing that would silence or alter its events can be changed here">
            <Lock />
            protected by {loggerLabel(lockedBy.name)}
          </Badge>
        )}
        <p className="ml-auto flex gap-3 pr-1 text-muted text-xs tabular-nums">
          {stats && <span>{formatRate(stats.rate)}</span>}
          {stats && (
            <span className={cx(stats.dropped > 0 && "font-medium text-warning")}>
              {formatCount(stats.dropped)} dropped
            </span>
          )}
        </p>
        {(can("appenderThreshold") || (!lockedBy && (can("appenderFilters") || can("appenderLayout")))) && (
          <Button size="sm" aria-label={`Tune ${name}`} onClick={onTune}>
            <SlidersHorizontal /> Tune
          </Button>
        )}
      </div>
      <div className="flex flex-col gap-2 p-3">
        <dl className="grid grid-cols-[5.5rem_1fr] gap-x-3 gap-y-1">
          {appender.instances.length < instancesInScope(scope).length && (
            <Row name="Only on">{formatList(appender.instances, 6)}</Row>
          )}
          <Row name="Attached to">
            {attachedTo.slice(0, MOST_LOGGERS).map((logger) => (
              <Link
                key={JSON.stringify(logger)}
                className="link mr-3"
                to={pages.service(scope.service, { logger, instance: scope.instance })}
              >
                {loggerLabel(logger)}
              </Link>
            ))}
            <span className="text-muted">
              {attachedTo.length > MOST_LOGGERS && `and ${attachedTo.length - MOST_LOGGERS} more `}
              {fedBy.length > 0 ? `fed by ${formatList(fedBy)}` : attachedTo.length === 0 && "no logger"}
            </span>
          </Row>
          {appender.appenders && <Row name="Forwards to">{formatList(appender.appenders, 12) || "nothing"}</Row>}
          <Row name="Threshold" was={differs("threshold") && (configured.threshold ?? "none")}>
            {threshold ? (
              <LevelName name={threshold} levels={levels} className="text-xs" />
            ) : (
              <span className="text-muted">none</span>
            )}
          </Row>
          {(filters.length > 0 || differs("filters")) && (
            <Row
              name="Filters"
              was={differs("filters") && (configured.filters.map(describeComponent).join(", ") || "none")}
            >
              <span className={cx(CODE, "whitespace-pre-wrap")}>
                {filters.map(describeComponent).join("\n") || "none"}
              </span>
            </Row>
          )}
          {layout && (
            <Row
              name="Layout"
              was={differs("layout") && (configured.layout ? describeComponent(configured.layout) : "the default")}
            >
              <span className={CODE}>{describeComponent(layout)}</span>
            </Row>
          )}
          {Object.keys(appender.options).length > 0 && (
            <Row name="Options">
              <span className={cx(CODE, "flex flex-wrap gap-x-4")}>
                {Object.entries(appender.options).map(([option, value]) => (
                  <span key={option}>
                    <span className="text-faint">{option}=</span>
                    {describeValue(value)}
                  </span>
                ))}
              </span>
            </Row>
          )}
        </dl>
        {stats?.lastError && (
          <Notice tone="warning">
            Last error, <Ago time={stats.lastError.time} /> on {stats.lastError.instance}: {stats.lastError.message}
          </Notice>
        )}
        {overrides.map((override) => (
          <OverrideCard key={override.id} override={override} />
        ))}
      </div>
    </section>
  );
}

function Row({ name, was, children }: { name: string; was?: string | false; children: ReactNode }) {
  return (
    <>
      <dt className="text-faint text-xs leading-5">{name}</dt>
      <dd className="wrap-anywhere min-w-0 text-xs leading-5">
        {children}
        {was && <span className="block text-accent">overridden, configured {was}</span>}
      </dd>
    </>
  );
}
