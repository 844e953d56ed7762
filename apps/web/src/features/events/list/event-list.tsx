import { defaultRangeExtractor, useVirtualizer } from "@tanstack/react-virtual";
import {
  type KeyboardEvent,
  type ReactNode,
  useCallback,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { useShortcuts } from "../../../lib/commands.ts";
import { timeZone } from "../preferences.ts";
import { WINDOW } from "../stream/event-window.ts";
import type { Row } from "../stream/rows.ts";
import { eventAsText } from "../text/export.ts";
import { copyAndTell, useEventActions } from "./event-actions.ts";
import { EventLine } from "./event-line.tsx";
import { GapLine } from "./gap-line.tsx";
import { type Following, useFollowing } from "./use-following.ts";

const ROW_PX = 24;
const EDGE_PX = 36;
/** Older events are fetched when the reader is this few rows from the top. */
const PREFETCH_ROWS = 10;

interface EventListProps {
  label: string;
  rows: readonly Row[];
  busy?: boolean;
  following?: Following;
  /** The key of a row that starts selected, in the middle. */
  focusOn?: string;
  /** One line above the first row, and one below the last. */
  head: ReactNode;
  foot?: ReactNode;
  onNearTop?(): void;
}

/** Draws only the rows in sight, and keeps the reader's place when rows are added above. */
export function EventList({ label, rows, busy, following, focusOn, head, foot, onNearTop }: EventListProps) {
  const { showContext } = useEventActions();
  const scroller = useRef<HTMLElement>(null);
  const [selection, setSelection] = useState<{ key: string; align: "auto" | "center" } | undefined>(
    focusOn === undefined ? undefined : { key: focusOn, align: "center" },
  );
  const [expanded, setExpanded] = useState<ReadonlySet<string>>(new Set());
  const selectedIndex = useMemo(
    () => (selection ? rows.findIndex(({ key }) => key === selection.key) : -1),
    [rows, selection],
  );

  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    getItemKey: useCallback((index: number) => rows[index]?.key ?? index, [rows]),
    estimateSize: () => ROW_PX,
    // The selected row stays in the document, so that it keeps the focus.
    rangeExtractor: useCallback(
      (range: Parameters<typeof defaultRangeExtractor>[0]) =>
        [...new Set([...defaultRangeExtractor(range), selectedIndex])]
          .filter((index) => index >= 0)
          .sort((a, b) => a - b),
      [selectedIndex],
    ),
    overscan: 8,
    paddingStart: EDGE_PX,
    paddingEnd: foot ? EDGE_PX : 8,
    anchorTo: "end",
    // A row that opens grows downwards, also at the end of the list.
    scrollEndThreshold: -1,
  });
  // Older rows also fill the place of the line above the first row, so they too must grow upwards when first measured.
  virtualizer.shouldAdjustScrollPositionOnItemSizeChange = ({ key, index, start, end }) => {
    const top = virtualizer.scrollOffset ?? 0;
    return index === selectedIndex || virtualizer.itemSizeCache.has(key) ? end <= top : start < top + EDGE_PX;
  };
  const items = virtualizer.getVirtualItems();
  const drawn = items.length > 0;
  const height = virtualizer.getTotalSize();
  const handlers = useFollowing(scroller, following, [rows, height, virtualizer.scrollRect?.height]);

  const nearTop = !following?.active && (virtualizer.range?.startIndex ?? PREFETCH_ROWS) < PREFETCH_ROWS;
  useEffect(() => {
    if (nearTop) onNearTop?.();
  }, [nearTop, onNearTop]);

  // The virtualizer remembers the height of every row that it has ever drawn.
  useEffect(() => {
    const heights = virtualizer.itemSizeCache;
    if (heights.size < 2 * WINDOW.rows) return;
    const kept = new Set<unknown>(rows.map((row) => row.key));
    for (const key of heights.keys()) if (!kept.has(key)) heights.delete(key);
  }, [virtualizer, rows]);

  // Only choosing a row scrolls to it, not its moving in the list.
  useLayoutEffect(() => {
    const item = scroller.current?.querySelector(`[data-index="${selectedIndex}"]`);
    if (!selection || !item) return;
    item.querySelector("button")?.focus({ preventScroll: true });
    const reveal = () => item.scrollIntoView({ block: selection.align === "center" ? "center" : "nearest" });
    // A frame later, the list has grown by a row that was opened.
    const frame = requestAnimationFrame(reveal);
    return () => cancelAnimationFrame(frame);
  }, [selection, drawn]);

  const pause = following?.pause;
  const toggle = useCallback(
    (key: string) => {
      pause?.();
      setSelection({ key, align: "auto" });
      setExpanded((open) => new Set(open.has(key) ? [...open].filter((other) => other !== key) : [...open, key]));
    },
    [pause],
  );
  const select = (row: Row | undefined) => {
    if (!row) return;
    pause?.();
    setSelection({ key: row.key, align: "auto" });
  };
  const move = (step: 1 | -1) => {
    const { startIndex = 0, endIndex = rows.length - 1 } = virtualizer.range ?? {};
    const inSight = selectedIndex >= 0 && selectedIndex >= startIndex - 8 && selectedIndex <= endIndex + 8;
    select(rows[inSight ? selectedIndex + step : step < 0 || following?.active ? endIndex : startIndex]);
  };
  const selected = rows[selectedIndex];
  const event = selected?.kind === "event" ? selected.event : undefined;
  const keys = {
    j: () => move(1),
    k: () => move(-1),
    g: () => select(rows[0]),
    G: () => select(rows.at(-1)),
    e: () => selected && toggle(selected.key),
    x: () => event && showContext(event),
    c: () => event && copyAndTell(eventAsText(event, timeZone.get()), "the event"),
  };
  useShortcuts(keys, scroller);
  const onKeyDown = (press: KeyboardEvent) => {
    if (press.key === "PageUp") pause?.();
    const action = { ArrowDown: keys.j, ArrowUp: keys.k, Home: keys.g, End: keys.G }[press.key];
    if (!action) return;
    press.preventDefault();
    action();
  };

  const edge = "absolute inset-x-0 flex items-center justify-center gap-2 px-3 text-faint text-xs";
  return (
    <section
      ref={scroller}
      aria-label={`${label}, oldest first`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard
      tabIndex={0}
      className="@container min-h-0 flex-1 overflow-y-auto overflow-x-hidden overscroll-contain -outline-offset-2 [overflow-anchor:none]"
      onKeyDown={onKeyDown}
      {...handlers}
    >
      <div className="relative" style={{ height }}>
        <div className={`${edge} top-0`} style={{ height: EDGE_PX }}>
          {head}
        </div>
        <ol aria-label={label} aria-busy={busy}>
          {items.map(({ index, key, start }) => {
            const row = rows[index] as Row;
            return (
              <li
                key={key}
                ref={virtualizer.measureElement}
                data-index={index}
                aria-posinset={index + 1}
                aria-setsize={rows.length}
                aria-current={index === selectedIndex || undefined}
                className="absolute inset-x-0"
                style={{ top: start }}
              >
                {row.kind === "gap" ? (
                  <GapLine gap={row} />
                ) : (
                  <EventLine
                    row={row}
                    selected={index === selectedIndex}
                    expanded={expanded.has(row.key)}
                    onToggle={toggle}
                  />
                )}
              </li>
            );
          })}
        </ol>
        {foot && (
          <div className={`${edge} bottom-0`} style={{ height: EDGE_PX }}>
            {foot}
          </div>
        )}
      </div>
    </section>
  );
}
