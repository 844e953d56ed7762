import type { LoggerList } from "@logtiller/shared/api/loggers";
import { LIMITS } from "@logtiller/shared/limits";
import { type LoggerName, lineage } from "@logtiller/shared/logger-names";
import { Plus, SearchX } from "lucide-react";
import { useMemo, useRef, useState } from "react";
import { useShortcuts } from "../../../lib/commands.ts";
import { formatCount, plural } from "../../../lib/format.ts";
import { useUrlState } from "../../../lib/url-state.ts";
import { useSettled } from "../../../lib/use-settled.ts";
import { abilitiesFor } from "../../../service/abilities.ts";
import { type LoggerNode, type LoggerTree, nodeNamed, stateOf } from "../../../service/logger-tree.ts";
import { useServiceScope } from "../../../service/service-scope.ts";
import { SearchInput } from "../../../ui/input.tsx";
import { EmptyState, Notice } from "../../../ui/states.tsx";
import type { TimedOverride } from "../../overrides/overrides.ts";
import { NarrowingMenu, NothingLeft, parseNarrowing } from "./narrowing.tsx";
import { type Narrowing, useTreeActivity } from "./tree-activity.ts";
import { type TreeActions, TreeList } from "./tree-list.tsx";
import { filterWords, keptNodes, matchesWords, openDepth, visibleRows } from "./visible-rows.ts";

interface TreePaneProps extends TreeActions {
  tree: LoggerTree;
  list: LoggerList;
  selected: LoggerName;
  overrides: ReadonlyMap<LoggerName, readonly TimedOverride[]>;
}

/** More than a screen holds. The other matches follow when the typing pauses. */
const ROWS_WHILE_TYPING = 150;

type Folds = ReadonlyMap<LoggerName, boolean>;
const NO_FOLDS: Folds = new Map();

/**
 * The rows that match the words and are among `only`. Nodes are open as the user left them, or else the shallow ones and
 * those above the selection are.
 */
function useRows(
  tree: LoggerTree,
  words: readonly string[],
  only: ReadonlySet<LoggerName> | undefined,
  selected: LoggerName,
) {
  const [folds, setFolds] = useState(NO_FOLDS);
  // A filter starts with every match in sight, and leaves the unfiltered tree as it was.
  const [filterFolds, setFilterFolds] = useState({ words, folds: NO_FOLDS });
  const [revealed, setRevealed] = useState<LoggerName>(null);
  if (revealed !== selected) {
    setRevealed(selected);
    const above = lineage(selected).slice(1);
    setFolds(new Map([...folds, ...above.map((name) => [name, true] as const)]));
  }

  const filtering = words.length > 0 || only !== undefined;
  const inUse = !filtering ? folds : filterFolds.words === words ? filterFolds.folds : NO_FOLDS;
  const typing = useSettled(words) !== words;
  const most = typing ? ROWS_WHILE_TYPING : Infinity;
  const kept = useMemo(() => {
    const passes = ({ name }: LoggerNode) => only?.has(name) !== false && (!words[0] || matchesWords(name, words));
    return filtering ? keptNodes(tree, passes, most) : undefined;
  }, [tree, words, only, filtering, most]);
  const depth = useMemo(() => (filtering ? Infinity : openDepth(tree)), [tree, filtering]);
  const rows = useMemo(
    () => visibleRows(tree, (node) => inUse.get(node.name) ?? node.depth < depth, kept),
    [tree, inUse, depth, kept],
  );
  const toggle = ({ name }: LoggerNode, open: boolean) => {
    const next = new Map(inUse).set(name, open);
    if (filtering) setFilterFolds({ words, folds: next });
    else setFolds(next);
  };
  return { rows, toggle, typing };
}

export function TreePane({ tree, list, selected, overrides, onSelect, onShowEvents, onOpenLevel }: TreePaneProps) {
  const { service } = useServiceScope();
  const [params, update] = useUrlState();
  const filter = params.get("filter") ?? "";
  const narrowing = parseNarrowing(params.get("show"));
  const narrow = (show?: Narrowing) => update({ show }, { push: true });
  const activity = useTreeActivity(tree, narrowing);
  const { narrowed } = activity;
  // New words open every match again, as a new narrowing must.
  const words = useMemo(() => filterWords(filter), [filter, narrowing]);
  const { rows, toggle, typing } = useRows(tree, words, narrowed?.names, selected);
  const input = useRef<HTMLInputElement>(null);
  const treeElement = useRef<HTMLDivElement>(null);
  useShortcuts({ t: () => input.current?.select() });

  const typedName = filter.trim();
  const firstMatch = words.length > 0 ? rows.find(({ node }) => matchesWords(node.name, words))?.node.name : undefined;
  const offerNew =
    typedName !== "" &&
    !tree.nodes.has(typedName) &&
    ((rows.length === 0 && !narrowing) || typedName.includes(".")) &&
    abilitiesFor(service, list, stateOf(nodeNamed(tree, typedName))).can("level");

  return (
    <>
      <div className="flex h-11 shrink-0 items-center gap-3 border-b px-3 pointer-coarse:h-13">
        <SearchInput
          ref={input}
          aria-label="Filter loggers"
          aria-keyshortcuts="t"
          placeholder="Filter, or name a new logger"
          maxLength={LIMITS.loggerNameLength}
          className="flex-1"
          value={filter}
          onChange={(event) => update({ filter: event.target.value || null })}
          onKeyDown={(event) => {
            if (event.key !== "ArrowDown" && event.key !== "Enter") return;
            event.preventDefault();
            treeElement.current?.focus();
            if (event.key === "Enter" && firstMatch !== undefined) onSelect(firstMatch);
          }}
        />
        <NarrowingMenu
          narrowing={narrowing}
          loggers={list.loggers.length}
          withErrors={activity.errors.own.size}
          onChange={narrow}
        />
      </div>
      {narrowed && narrowed.gaps.length > 0 && (
        <Notice banner tone="warning">
          {narrowed.gaps.join(" ")}
        </Notice>
      )}
      {list.omittedLoggers > 0 && (
        <Notice banner tone="warning">
          {plural(list.omittedLoggers, "more logger")} not listed, past the limit of {formatCount(LIMITS.treeLoggers)}.
          The application may be making a logger per request. You can still set any of them by typing its name.
        </Notice>
      )}
      {offerNew && (
        <button
          type="button"
          aria-haspopup="dialog"
          onClick={({ currentTarget }) => onOpenLevel(typedName, () => currentTarget)}
          className="flex min-h-9 shrink-0 items-center gap-2 border-b px-4 text-left text-accent hover:bg-hover"
        >
          <Plus /> <span className="truncate">Set a level for {typedName} before it exists</span>
        </button>
      )}
      {rows.length === 0 && narrowing && narrowed ? (
        <NothingLeft narrowing={narrowing} narrowed={narrowed} onShowAll={() => narrow()} />
      ) : rows.length === 0 ? (
        <EmptyState icon={SearchX} title="No logger has that in its name">
          A logger appears once the application first asks for it.
        </EmptyState>
      ) : (
        <TreeList
          ref={treeElement}
          rows={rows}
          list={list}
          words={words}
          typing={typing}
          selected={selected}
          target={firstMatch !== undefined && !matchesWords(selected, words) ? firstMatch : selected}
          overrides={overrides}
          onSelect={onSelect}
          activity={activity}
          onShowEvents={onShowEvents}
          onToggle={toggle}
          onOpenLevel={onOpenLevel}
        />
      )}
    </>
  );
}
