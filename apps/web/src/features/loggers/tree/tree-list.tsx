import type { LoggerList } from "@logtiller/shared/api/loggers";
import { type LoggerName, lineage } from "@logtiller/shared/logger-names";
import { defaultRangeExtractor, useVirtualizer } from "@tanstack/react-virtual";
import { type KeyboardEvent, type RefObject, useEffect, useEffectEvent, useId, useMemo, useState } from "react";
import { abilitiesFor } from "../../../service/abilities.ts";
import { TROUBLE_QUERIES } from "../../../service/activity.ts";
import { type LoggerNode, stateOf } from "../../../service/logger-tree.ts";
import { mayOperate, useServiceScope } from "../../../service/service-scope.ts";
import { type TimedOverride, useResetOverride } from "../../overrides/overrides.ts";
import type { TreeActivity } from "./tree-activity.ts";
import { TreeRow } from "./tree-row.tsx";
import type { Row } from "./visible-rows.ts";

const ROW_HEIGHT = matchMedia("(pointer: coarse)").matches ? 40 : 28;
const PAGE_ROWS = 15;

export interface TreeActions {
  onSelect(name: LoggerName): void;
  onShowEvents(name: LoggerName, query: string): void;
  onOpenLevel(name: LoggerName, findAnchor: () => Element | null): void;
}

interface TreeListProps extends TreeActions {
  ref: RefObject<HTMLDivElement | null>;
  rows: readonly Row[];
  list: LoggerList;
  words: readonly string[];
  /** The rows are only the filter's first matches so far. */
  typing: boolean;
  selected: LoggerName;
  /** Where the keyboard starts, and what is scrolled into sight. */
  target: LoggerName;
  overrides: ReadonlyMap<LoggerName, readonly TimedOverride[]>;
  activity: TreeActivity;
  onToggle(node: LoggerNode, open: boolean): void;
}

/** Draws only the rows in sight. The focus stays on the tree, so that a row can leave the page without taking it along. */
export function TreeList(props: TreeListProps) {
  const { ref, rows, list, words, typing, selected, target, overrides, activity, ...actions } = props;
  const { service } = useServiceScope();
  const aboveOverrides = useMemo(
    () => new Set([...overrides.keys()].flatMap((name) => lineage(name).slice(1))),
    [overrides],
  );
  const reset = useResetOverride();
  const idPrefix = useId();

  const [moved, setMoved] = useState({ from: target, to: target });
  const activeName = moved.from === target ? moved.to : target;
  const activeIndex = useMemo(
    () =>
      Math.max(
        0,
        rows.findIndex(({ node }) => node.name === activeName),
      ),
    [rows, activeName],
  );

  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => ref.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 6,
    paddingStart: 4,
    paddingEnd: 4,
    rangeExtractor: (range) => [...new Set([...defaultRangeExtractor(range), activeIndex])].sort((a, b) => a - b),
  });
  const showActive = useEffectEvent(() => {
    // A row that a link or a filter points at is put in the middle, among its neighbours.
    const { startIndex = 0, endIndex = 0 } = virtualizer.range ?? {};
    const far = activeIndex < startIndex - 1 || activeIndex > endIndex + 1;
    virtualizer.scrollToIndex(activeIndex, { align: far ? "center" : "auto" });
  });
  // When the user moves or filters, but not when rows merely shift.
  useEffect(() => showActive(), [activeName, words, typing]);

  function actionsOf(row: Row, index: number) {
    const { node, expanded } = row;
    const worst = (["errors", "warnings"] as const).find((kind) => activity[kind].of(row) > 0);
    const [topmost] = overrides.get(node.name) ?? [];
    const findAnchor = () => document.getElementById(idPrefix + index)?.querySelector("[data-level]") ?? null;
    const mayChange = abilitiesFor(service, list, stateOf(node)).can("level");
    return {
      onSelect() {
        setMoved({ from: target, to: node.name });
        actions.onSelect(node.name);
      },
      onShowTrouble: worst && (() => actions.onShowEvents(node.name, TROUBLE_QUERIES[worst])),
      onToggle: () => actions.onToggle(node, !expanded),
      onOpenLevel: mayChange ? () => actions.onOpenLevel(node.name, findAnchor) : undefined,
      onReset: topmost && mayOperate(service) ? () => !reset.isPending && reset.mutate(topmost) : undefined,
    };
  }

  function onKeyDown(event: KeyboardEvent): void {
    const row = rows[activeIndex];
    if (!row || event.ctrlKey || event.metaKey || event.altKey) return;
    const moveTo = (index: number) => () => {
      const { node } = rows[Math.min(Math.max(index, 0), rows.length - 1)] ?? row;
      setMoved({ from: target, to: node.name });
    };
    const { onSelect, onToggle, onOpenLevel, onReset, onShowTrouble } = actionsOf(row, activeIndex);
    const keys: Record<string, (() => unknown) | undefined> = {
      ArrowDown: moveTo(activeIndex + 1),
      ArrowUp: moveTo(activeIndex - 1),
      PageDown: moveTo(activeIndex + PAGE_ROWS),
      PageUp: moveTo(activeIndex - PAGE_ROWS),
      Home: moveTo(0),
      End: moveTo(rows.length),
      ArrowRight: row.expanded === false ? onToggle : moveTo(activeIndex + Number(row.expanded ?? 0)),
      ArrowLeft: row.expanded ? onToggle : moveTo(rows.findIndex(({ node }) => node === row.node.parent)),
      Enter: onSelect,
      " ": onSelect,
      l: onOpenLevel,
      r: onReset,
      "!": onShowTrouble,
    };
    if (!(event.key in keys)) return;
    event.preventDefault();
    keys[event.key]?.();
  }

  return (
    <div
      ref={ref}
      role="tree"
      aria-label="Loggers"
      aria-activedescendant={idPrefix + activeIndex}
      tabIndex={0}
      onKeyDown={onKeyDown}
      // A click on a row's button must leave the focus with the tree.
      onFocus={(event) => event.currentTarget.focus()}
      className="group/tree min-h-0 flex-1 overflow-y-auto outline-none"
    >
      <div className="relative" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start }) => {
          const row = rows[index] as Row;
          const { name } = row.node;
          return (
            <TreeRow
              key={JSON.stringify(name)}
              id={idPrefix + index}
              row={row}
              top={start}
              height={ROW_HEIGHT}
              selected={name === selected}
              active={index === activeIndex}
              words={words}
              levels={abilitiesFor(service, list, stateOf(row.node)).levels}
              rate={activity.rates.of(row)}
              errors={activity.errors.of(row)}
              warnings={activity.warnings.of(row)}
              complete={activity.complete}
              overrides={overrides.get(name) ?? []}
              overriddenBelow={aboveOverrides.has(name)}
              {...actionsOf(row, index)}
            />
          );
        })}
      </div>
    </div>
  );
}
