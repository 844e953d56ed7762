import type { Statement, StatementList } from "@logtiller/shared/api/statements";
import { formatBytes } from "@logtiller/shared/bytes";
import { formatDuration } from "@logtiller/shared/duration";
import { formatShare } from "@logtiller/shared/statements/effect";
import { useQuery } from "@tanstack/react-query";
import { ListTree } from "lucide-react";
import { useState } from "react";
import { oneLine } from "../../../lib/clean-text.ts";
import { cx } from "../../../lib/cx.ts";
import { formatCount, formatRate, loggerLabel } from "../../../lib/format.ts";
import { LevelName, levelColor } from "../../../ui/level.tsx";
import { EmptyState } from "../../../ui/states.tsx";
import { useEventActions } from "../list/event-actions.ts";
import type { Search } from "../scope.ts";
import { StatementControl, StatementOverrides } from "./control.tsx";
import { Counted } from "./counted.tsx";
import { statementsQuery } from "./counts.ts";

const ROW = "flex items-center gap-x-3 border-b px-3 @max-2xl:flex-wrap";
const FIGURES = "flex shrink-0 items-center gap-x-3 text-right tabular-nums @max-2xl:flex-1";
const CONTROL = "flex w-18 shrink-0 justify-end";

/** The log calls that a search's matches came from, the most frequent first. */
export function StatementsView({ search }: { search: Search }) {
  return (
    <Counted query={useQuery(statementsQuery(search))} what="the statements">
      {(list) =>
        list.statements.length === 0 ? (
          <EmptyState icon={ListTree} title="No events match">
            A statement is one log call in the code. They are listed here once they have logged.
          </EmptyState>
        ) : (
          <Statements list={list} />
        )
      }
    </Counted>
  );
}

function Statements({ list: latest }: { list: StatementList }) {
  // Rows keep their places under the pointer, so that a click cannot land on another statement.
  const [held, setHeld] = useState<readonly Statement[]>();
  const { other, total } = latest;
  const placeOf = (statement: Statement) => {
    const place = held?.findIndex(({ id, service }) => id === statement.id && service === statement.service) ?? -1;
    return place < 0 ? Number.MAX_SAFE_INTEGER : place;
  };
  const statements = held ? latest.statements.toSorted((a, b) => placeOf(a) - placeOf(b)) : latest.statements;
  return (
    <div className="min-h-0 flex-1 overflow-y-auto text-xs">
      <div aria-hidden className={cx(ROW, "sticky top-0 z-1 h-7 bg-sunken font-medium text-faint @max-2xl:hidden")}>
        <span className="flex-1">Statement</span>
        <span className={FIGURES}>
          <span className="w-16 text-left">Trend</span>
          <span className="w-14">Count</span>
          <span className="w-10">Share</span>
          <span className="w-14">Size</span>
        </span>
        <span className={CONTROL} />
      </div>
      <ul aria-label="Statements" onPointerEnter={() => setHeld(statements)} onPointerLeave={() => setHeld(undefined)}>
        {statements.map((statement) => (
          <Row key={`${statement.id} ${statement.service}`} statement={statement} list={latest} />
        ))}
        {other.count > 0 && (
          <li className={cx(ROW, "py-1.5 text-muted")}>
            <span className="flex-1 @max-2xl:basis-full">Other statements</span>
            <span className={FIGURES}>
              <span className="w-16" />
              <Figures {...other} matches={total.count} />
            </span>
            <span className={CONTROL} />
          </li>
        )}
      </ul>
    </div>
  );
}

function Row({ statement, list }: { statement: Statement; list: StatementList }) {
  const { scope, filter } = useEventActions();
  const { id, level, levelValue, logger, service, text, example, perSecond } = statement;
  const origin = [scope.service === undefined && service, loggerLabel(logger), perSecond > 0 && formatRate(perSecond)];
  return (
    <li className={cx(ROW, "py-1.5 hover:bg-hover")}>
      <div className="flex min-w-0 flex-1 gap-x-2.5 @max-2xl:basis-full">
        <LevelName name={oneLine(level, 9)} value={levelValue} className="min-w-[5ch] shrink-0 leading-5" />
        <div className="min-w-0 flex-1">
          <button
            type="button"
            title="Show its events"
            onClick={() => filter(`statement:${id}`)}
            className="wrap-anywhere line-clamp-2 text-left font-mono leading-5 hover:underline"
          >
            {oneLine(text) || '""'}
          </button>
          <p className="truncate text-faint" title={oneLine(example)}>
            {oneLine(origin.filter(Boolean).join(" · "))}
            {example !== text && example !== "" && <span className="font-mono text-2xs"> · {oneLine(example)}</span>}
          </p>
          <StatementOverrides statement={statement} />
        </div>
      </div>
      <span className={FIGURES}>
        <Trend statement={statement} stepMs={list.trendMs} />
        <Figures {...statement} matches={list.total.count} />
      </span>
      <span className={CONTROL}>
        <StatementControl statement={statement} isWritten={statement.consoleOnly < statement.count} />
      </span>
    </li>
  );
}

function Figures({ count, bytes, matches }: { count: number; bytes: number; matches: number }) {
  return (
    <>
      <span className="w-14">
        {formatCount(count)}
        <span className="sr-only"> events,</span>
      </span>
      <span className="w-10 text-muted">{formatShare(count, matches)}</span>
      <span className="w-14 text-muted">{formatBytes(bytes)}</span>
    </>
  );
}

function Trend({ statement: { trend, levelValue }, stepMs }: { statement: Statement; stepMs: number }) {
  const most = Math.max(1, ...trend);
  return (
    <svg
      role="img"
      aria-label={`Up to ${formatCount(most)} in ${formatDuration(stepMs)}`}
      viewBox={`0 0 ${trend.length} 1`}
      preserveAspectRatio="none"
      className={cx("h-4! w-16! border-b fill-current opacity-70", levelColor(levelValue))}
    >
      <path d={trend.map((count, step) => `M${step} 1v${-count / most}h.75V1z`).join("")} />
    </svg>
  );
}
