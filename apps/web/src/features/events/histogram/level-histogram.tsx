import { formatDuration } from "@logtiller/shared/duration";
import { ERROR, WARN } from "@logtiller/shared/levels";
import { fieldFilter } from "@logtiller/shared/query/quote";
import { type KeyboardEvent, memo, type PointerEvent, useState } from "react";
import { cx } from "../../../lib/cx.ts";
import { formatCount, plural } from "../../../lib/format.ts";
import { useStore } from "../../../lib/store.ts";
import { levelColor } from "../../../ui/level.tsx";
import { useEventActions } from "../list/event-actions.ts";
import { timeZone } from "../preferences.ts";
import { thinnedUntil } from "../stream/reach.ts";
import { formatMoment } from "../text/time.ts";
import type { Bin, Histogram } from "./bins.ts";
import type { Overview } from "./use-overview.ts";

/** The bins that are pointed at or being chosen. */
interface Brush {
  /** Holds the picture still while choosing. */
  histogram?: Histogram;
  anchor: number;
  head: number;
  dragging?: boolean;
}

const describe = (bins: Bin[]) =>
  plural(
    bins.reduce((sum, bin) => sum + bin.total, 0),
    "event",
  );

/** Matches over time, stacked by level. Dragging across it narrows the range. */
export const LevelHistogram = memo(function LevelHistogram({ overview }: { overview: Overview | undefined }) {
  const { filter, showRange } = useEventActions();
  const zone = useStore(timeZone);
  const [brush, setBrush] = useState<Brush>();
  const histogram = brush?.histogram ?? overview?.histogram;
  // The same height before it is known, so that the rows below do not jump.
  const frame =
    "flex h-23 shrink-0 flex-col border-b px-3 text-2xs text-faint tabular-nums [@media(max-height:34rem)]:hidden";
  if (!histogram) return <div className={frame} />;

  const { bins, step, levels, total } = histogram;
  const last = bins.length - 1;
  const timeAt = (index: number) => (bins[0]?.time ?? 0) + index * step;
  const clamp = (index: number) => Math.max(0, Math.min(last, index));
  const [low, high] = brush ? [Math.min(brush.anchor, brush.head), Math.max(brush.anchor, brush.head)] : [last, last];
  const span = `${formatMoment(timeAt(low), zone)} – ${formatMoment(timeAt(high + 1), zone)}`;
  const chosen = `${span}: ${describe(bins.slice(low, high + 1))}`;
  const percent = (count: number) => `${(100 * count) / bins.length}%`;
  const thinned = Math.min(bins.length, (thinnedUntil(overview?.instances ?? []) - timeAt(0)) / step);

  const apply = () => {
    if (brush) showRange({ from: timeAt(low), to: timeAt(high + 1) });
    setBrush(undefined);
  };
  const indexAt = ({ clientX, currentTarget }: PointerEvent) => {
    const { left, width } = currentTarget.getBoundingClientRect();
    return clamp(Math.floor(((clientX - left) / width) * bins.length));
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const head = brush?.head ?? last;
    const to = {
      ArrowLeft: head - 1,
      ArrowRight: head + 1,
      PageUp: head - 10,
      PageDown: head + 10,
      Home: 0,
      End: last,
    }[event.key];
    if (to !== undefined)
      setBrush({ histogram, head: clamp(to), anchor: event.shiftKey ? (brush?.anchor ?? head) : clamp(to) });
    else if (event.key === "Enter") apply();
    else if (event.key === "Escape") setBrush(undefined);
    else return;
    event.preventDefault();
  };

  return (
    <div className={frame}>
      <div className="flex h-6 shrink-0 items-center gap-1 overflow-hidden whitespace-nowrap">
        <span className="mr-auto pr-2 font-medium text-muted text-xs">{brush ? chosen : plural(total, "event")}</span>
        {levels.map(({ level, value, count }) => (
          <button
            key={level}
            type="button"
            title={`Show only ${level}`}
            className="flex h-6 items-center gap-1 rounded px-1.5 hover:bg-hover"
            onClick={() => filter(fieldFilter("level", level.toLowerCase()))}
          >
            <span className={cx("size-1.5 rounded-full", fillOf(value))} />
            {level} <span className="text-muted">{formatCount(count)}</span>
          </button>
        ))}
      </div>
      <div
        role="slider"
        tabIndex={0}
        aria-label="Events over time. Arrow keys move, Shift widens, Enter narrows the range."
        aria-valuemin={0}
        aria-valuemax={last}
        aria-valuenow={brush?.head ?? last}
        aria-valuetext={chosen}
        className="relative min-h-0 flex-1 cursor-crosshair touch-pan-y select-none border-line-strong border-b outline-offset-2"
        onKeyDown={onKeyDown}
        onBlur={() => setBrush(undefined)}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setBrush({ histogram, anchor: indexAt(event), head: indexAt(event), dragging: true });
        }}
        onPointerMove={(event) => {
          const head = indexAt(event);
          setBrush(brush?.dragging ? { ...brush, head } : { anchor: head, head });
        }}
        onPointerUp={() => brush?.dragging && apply()}
        onPointerLeave={() => setBrush(undefined)}
      >
        {thinned >= 1 && (
          <div
            title="The buffers keep only warnings and errors from this far back"
            className="absolute inset-y-0 left-0 bg-[repeating-linear-gradient(135deg,var(--color-line)_0_1px,transparent_1px_6px)]"
            style={{ width: percent(thinned) }}
          />
        )}
        {brush && (
          <div
            className="absolute inset-y-0 bg-accent/20"
            style={{ left: percent(low), width: percent(high - low + 1) }}
          />
        )}
        <Bars bins={bins} />
      </div>
      <div className="flex h-5 shrink-0 items-center justify-between">
        <span>{formatMoment(timeAt(0), zone)}</span>
        <span className="@max-lg:hidden">{total > 0 && `${formatDuration(step)} a bar · drag to narrow`}</span>
        <span>{formatMoment(timeAt(bins.length), zone)}</span>
      </div>
    </div>
  );
});

function fillOf(value: number): string {
  return value >= WARN.value && value < ERROR.value ? "bg-warning-solid" : `bg-current ${levelColor(value)}`;
}

const Bars = memo(function Bars({ bins }: { bins: Bin[] }) {
  const tallest = Math.max(1, ...bins.map((bin) => bin.total));
  return (
    <div className="pointer-events-none absolute inset-0 flex">
      {bins.map(({ time, levels }) => (
        <div key={time} className="flex min-w-0 flex-1 flex-col justify-end pr-px">
          {levels.map(({ level, value, count }) => (
            // One error among thousands of events must still be seen.
            <div
              key={level}
              className={cx("min-h-0.5", fillOf(value), value < WARN.value && "opacity-45")}
              style={{ height: `${(100 * count) / tallest}%` }}
            />
          ))}
        </div>
      ))}
    </div>
  );
});
