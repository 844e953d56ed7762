import type { ApiEvent } from "@logtiller/shared/api/events";
import { ERROR, WARN } from "@logtiller/shared/levels";
import { ChevronRight } from "lucide-react";
import { memo } from "react";
import { oneLine } from "../../../lib/clean-text.ts";
import { cx } from "../../../lib/cx.ts";
import { loggerLabel } from "../../../lib/format.ts";
import { useStore } from "../../../lib/store.ts";
import { Badge } from "../../../ui/badge.tsx";
import { LevelName } from "../../../ui/level.tsx";
import { longLines, timeZone } from "../preferences.ts";
import type { EventRow } from "../stream/rows.ts";
import { excerpt } from "../text/excerpt.ts";
import { flattenProperties, valueText } from "../text/properties.ts";
import { formatClock, formatDay } from "../text/time.ts";
import { useEventActions } from "./event-actions.ts";
import { EventDetails } from "./event-details.tsx";
import { Highlighted } from "./highlighted.tsx";

const WRAPPED_CHARACTERS = 2000;
const LINE_PROPERTIES = 8;

interface EventLineProps {
  row: EventRow;
  selected: boolean;
  expanded: boolean;
  onToggle(key: string): void;
}

export const EventLine = memo(function EventLine({ row, selected, expanded, onToggle }: EventLineProps) {
  const { event, time, key } = row;
  const { scope, highlight } = useEventActions();
  const zone = useStore(timeZone);
  const wrap = useStore(longLines) === "wrap";
  const day = formatDay(time, zone);
  const severity = event.levelValue >= ERROR.value ? "error" : event.levelValue >= WARN.value ? "warn" : undefined;
  return (
    <div
      className={cx(
        "border-l-2 font-mono text-xs @max-lg:border-b",
        severity === "error" ? "border-l-danger" : severity === "warn" ? "border-l-warning" : "border-l-transparent",
      )}
    >
      {/* biome-ignore lint/a11y: the button inside serves the keyboard; text in a button could not be selected */}
      <div
        onClick={(click) => (click.detail === 0 || document.getSelection()?.isCollapsed !== false) && onToggle(key)}
        className={cx(
          "flex cursor-default items-start gap-x-2.5 pr-3 leading-6 @max-lg:flex-wrap",
          "outline-accent -outline-offset-1 has-focus-visible:outline",
          selected ? "bg-selected" : severity === "error" ? "bg-danger/5 hover:bg-hover" : "hover:bg-hover",
        )}
      >
        <button
          type="button"
          tabIndex={selected ? 0 : -1}
          aria-expanded={expanded}
          aria-label={`Details of ${event.level}: ${oneLine(event.message, 120)}`}
          className="-mr-2.5 grid size-6 shrink-0 place-items-center text-faint outline-none"
        >
          <ChevronRight className={cx("size-3", expanded && "rotate-90")} />
        </button>
        <time dateTime={event.time} className="shrink-0 text-faint">
          {day !== formatDay(Date.now(), zone) && `${day.slice(-5)} `}
          {formatClock(time, zone)}
        </time>
        <LevelName name={oneLine(event.level, 9)} value={event.levelValue} className="min-w-[5ch] shrink-0 leading-6" />
        {scope.service === undefined && (
          <span
            title={event.instance}
            className="w-[10ch] shrink-0 truncate text-muted @max-lg:w-auto @max-lg:max-w-[10ch]"
          >
            {oneLine(event.service)}
          </span>
        )}
        {scope.instance === undefined && <Name text={event.instance} className="w-[15ch] @max-5xl:hidden" />}
        <Name text={loggerLabel(event.logger)} className="w-[16ch] @3xl:w-[22ch] @max-lg:w-0 @max-lg:flex-1" />
        <span
          className={cx(
            "min-w-0 flex-1 @max-lg:basis-full @max-lg:pb-1 @max-lg:pl-6 @max-lg:leading-4.5",
            wrap
              ? "wrap-anywhere"
              : "@lg:truncate @max-lg:wrap-anywhere @max-lg:max-h-9 @max-lg:overflow-hidden @max-lg:mb-1 @max-lg:pb-0!",
          )}
        >
          <Marks event={event} />
          <Highlighted text={wrap ? oneLine(event.message, WRAPPED_CHARACTERS) : excerpt(event.message, highlight)} />
          {event.error && (
            <span className="ml-2 text-danger">
              <Highlighted text={` ${oneLine(`${event.error.name}: ${event.error.message}`, 200)}`} />
            </span>
          )}
          <span className="ml-2 text-faint">
            <Properties event={event} />
          </span>
        </span>
      </div>
      {expanded && <EventDetails event={event} />}
    </div>
  );
});

/** Cut at its start, because the end tells names apart. */
function Name({ text, className }: { text: string; className: string }) {
  const name = oneLine(text);
  return (
    <span title={name} dir="rtl" className={cx("shrink-0 truncate text-left text-faint", className)}>
      <bdi dir="ltr">{name}</bdi>
    </span>
  );
}

function Marks({ event }: { event: ApiEvent }) {
  const look = "mr-1.5 h-4! font-sans";
  return (
    <>
      {event.consoleOnly && (
        <Badge
          tone="accent"
          title="The application did not write this event to stdout, a file or any other appender"
          className={look}
        >
          Logtiller only
        </Badge>
      )}
      {event.truncated && (
        <Badge tone="warning" title="This event was too large, and was cut" className={look}>
          truncated
        </Badge>
      )}
    </>
  );
}

/** Those that the search matched come first, so that the line shows why it was found. */
function Properties({ event }: { event: ApiEvent }) {
  const { highlight } = useEventActions();
  const pairs = flattenProperties(event.properties, 40).map(({ key, value }) => {
    const text = ` ${oneLine(`${key}=${valueText(value)}`, 120)}`;
    // Words do not search keys.
    return { text, ranges: highlight(text).filter(({ end }) => end > key.length + 1) };
  });
  const matched = pairs.filter(({ ranges }) => ranges.length > 0);
  return [...new Set([...matched, ...pairs])]
    .slice(0, LINE_PROPERTIES)
    .map((pair, index) => <Highlighted key={index} {...pair} />);
}
