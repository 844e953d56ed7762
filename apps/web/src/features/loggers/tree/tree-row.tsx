import type { Level } from "@logtiller/shared/levels";
import {
  ChevronRight,
  CircleAlert,
  CircleX,
  EyeOff,
  Lock,
  type LucideIcon,
  RotateCcw,
  Split,
  TriangleAlert,
  Unlink,
  UserRound,
  Videotape,
} from "lucide-react";
import type { MouseEvent } from "react";
import { cx } from "../../../lib/cx.ts";
import { formatCompact, formatList, formatRate, loggerLabel, plural } from "../../../lib/format.ts";
import { RECENT_MINUTES } from "../../../service/activity.ts";
import { levelSource, segmentOf, stateOf } from "../../../service/logger-tree.ts";
import { Badge } from "../../../ui/badge.tsx";
import { Spinner } from "../../../ui/states.tsx";
import { Countdown } from "../../overrides/countdown.tsx";
import { summarize } from "../../overrides/describe.ts";
import type { TimedOverride } from "../../overrides/overrides.ts";
import { describeDifferences } from "../differences.ts";
import { describeLevel, LevelChip, shownLevel } from "../level/level-chip.tsx";
import type { Row } from "./visible-rows.ts";

const INDENT_PX = 14;
const MOST_INDENTS = 10;

interface TreeRowProps {
  id: string;
  row: Row;
  top: number;
  height: number;
  selected: boolean;
  /** The keyboard is on it. */
  active: boolean;
  words: readonly string[];
  levels: readonly Level[];
  /** These three are its own, and its descendants' while they are folded away. */
  rate: number;
  errors: number;
  warnings: number;
  /** False when there may be more errors and warnings than were counted. */
  complete: boolean;
  overrides: readonly TimedOverride[];
  /** A descendant has an override. */
  overriddenBelow: boolean;
  onSelect(): void;
  onToggle(): void;
  /** Present while it has errors or warnings. */
  onShowTrouble?(): void;
  /** These two are absent where the user cannot do them. */
  onOpenLevel?(): void;
  onReset?(): void;
}

/** A row's buttons are only for the pointer, because the tree handles the keyboard. */
export function TreeRow(props: TreeRowProps) {
  const { id, row, top, height, selected, active, words, levels, rate, overrides, onOpenLevel, onReset } = props;
  const { node, expanded } = row;
  const logger = stateOf(node);
  const [topmost] = overrides;
  const level = shownLevel(logger, overrides);
  const quiet = level.origin === "inherited" && !level.consoleOnly && !levelSource(node)?.reported?.overrideLevel;
  const name = loggerLabel(node.name);
  const indent = Math.min(node.depth, MOST_INDENTS) * INDENT_PX;
  const marks = marksOf(props);
  const trouble = describeTrouble(props);
  const alone = (action: () => void) => (event: MouseEvent) => {
    event.stopPropagation();
    action();
  };

  return (
    // biome-ignore lint/a11y/useFocusableInteractive lint/a11y/useKeyWithClickEvents: the tree holds the focus and the keys
    <div
      id={id}
      role="treeitem"
      aria-label={[name, describeLevel(level), ...marks.map(({ text }) => text), trouble].filter(Boolean).join(", ")}
      aria-level={node.depth + 1}
      aria-posinset={row.position}
      aria-setsize={row.siblings}
      aria-expanded={expanded}
      aria-selected={selected}
      onClick={props.onSelect}
      style={{ top, height, paddingLeft: indent }}
      className={cx(
        "group absolute inset-x-1.5 flex cursor-default select-none items-center gap-1.5 rounded-md pr-1",
        selected ? "bg-selected" : "hover:bg-hover",
        active && "outline-accent -outline-offset-1 group-focus-visible/tree:outline-2",
      )}
    >
      <span className="indent-guides absolute inset-y-0 left-0" style={{ width: indent }} />
      <span
        aria-hidden
        data-toggle
        onClick={expanded === undefined ? undefined : alone(props.onToggle)}
        className="-mr-1.5 grid h-full w-6 shrink-0 place-items-center text-faint hover:text-ink"
      >
        {expanded !== undefined && <ChevronRight className={cx("size-3", expanded && "rotate-90")} />}
      </span>
      <span title={name} className={cx("truncate", !node.reported && "text-muted", selected && "font-medium")}>
        <Highlighted text={loggerLabel(segmentOf(node))} words={words} />
      </span>
      {props.onShowTrouble && (
        <button
          type="button"
          tabIndex={-1}
          aria-label={`Show the ${props.errors > 0 ? "errors" : "warnings"} of ${name}`}
          title={trouble}
          onClick={alone(props.onShowTrouble)}
          className="group/trouble flex h-full min-w-6 shrink-0 items-center"
        >
          <Badge tone={props.errors > 0 ? "danger" : "warning"} className="h-4! px-1! group-hover/trouble:underline">
            {props.errors > 0 && <CircleX />}
            {formatCompact(props.errors || props.warnings) + (props.complete ? "" : "+")}
          </Badge>
        </button>
      )}
      {props.overriddenBelow && expanded === false && (
        <span title="Overridden further down" className="size-1.5 shrink-0 rounded-full bg-accent" />
      )}
      {marks.map(({ icon: Icon, text, look, note }) => (
        <span
          key={text}
          title={text}
          className={cx("flex items-center gap-1 text-2xs", note && "min-w-3 max-w-fit flex-[99_1_0]", look)}
        >
          <Icon className="size-3" />
          {/* Cut at the start: it is their ends that tell instances apart. */}
          {note && (
            <span dir="rtl" className="truncate">
              <bdi>{note}</bdi>
            </span>
          )}
        </span>
      ))}
      <span className="-ml-1.5 flex-1" />
      {topmost && <Countdown endsAt={topmost.endsAt} bare />}
      {topmost && onReset && (
        <button
          type="button"
          tabIndex={-1}
          aria-label={`Reset ${name}`}
          title={`Reset ${summarize(topmost)}`}
          onClick={alone(onReset)}
          className="-mx-1 grid h-full pointer-coarse:w-9 w-6 shrink-0 place-items-center text-accent hover:text-ink"
        >
          <RotateCcw />
        </button>
      )}
      <span className="min-w-10 shrink-0 text-right text-2xs text-faint tabular-nums">
        {rate > 0 && formatRate(rate)}
      </span>
      {onOpenLevel ? (
        <button
          type="button"
          tabIndex={-1}
          data-level
          aria-haspopup="dialog"
          aria-label={`Change the level of ${name}`}
          title={describeLevel(level)}
          onClick={alone(onOpenLevel)}
          className="flex h-full shrink-0 items-center"
        >
          <LevelChip level={level} levels={levels} quiet={quiet} opens />
        </button>
      ) : (
        <span title={describeLevel(level)} className="flex shrink-0">
          <LevelChip level={level} levels={levels} quiet={quiet} />
        </span>
      )}
    </div>
  );
}

function describeTrouble({ errors, warnings, complete }: TreeRowProps): string | undefined {
  const counts = [errors > 0 && plural(errors, "error"), warnings > 0 && plural(warnings, "warning")].filter(Boolean);
  if (counts.length === 0) return undefined;
  return `${complete ? "" : "At least "}${counts.join(" and ")} in the last ${RECENT_MINUTES} minutes`;
}

interface Mark {
  icon: LucideIcon | typeof Spinner;
  text: string;
  look: string;
  /** Shown beside the icon, as far as there is room. */
  note?: string;
}

function marksOf({ row, overrides }: TreeRowProps): Mark[] {
  const logger = stateOf(row.node);
  const instancesThat = (wanted: string) =>
    formatList([
      ...new Set(
        overrides.flatMap(({ instances }) => instances.filter(({ state }) => state === wanted).map(({ id }) => id)),
      ),
    ]);
  const [failed, pending] = [instancesThat("failed"), instancesThat("pending")];
  const warning = overrides.flatMap(({ instances }) => instances.find(({ warnings }) => warnings)?.warnings ?? [])[0];
  const differences = describeDifferences(logger).join("; ");
  const extras = overrides.filter(({ when, flightRecorder }) => when || flightRecorder);
  const marks: (Mark | false | "" | undefined)[] = [
    logger.locked && { icon: Lock, text: "Locked by the application", look: "text-faint" },
    logger.hidden && { icon: EyeOff, text: "Its events are hidden from the console", look: "text-faint" },
    !logger.additivity && { icon: Unlink, text: "Additivity is off", look: "text-faint" },
    ...extras
      .slice(0, 3)
      .map((extra) => ({ icon: extra.when ? UserRound : Videotape, text: summarize(extra), look: "text-accent" })),
    failed && { icon: CircleAlert, text: `Failed on ${failed}`, look: "text-danger", note: failed },
    warning && { icon: TriangleAlert, text: warning, look: "text-warning" },
    pending && { icon: Spinner, text: `Waiting for ${pending}`, look: "text-warning" },
    differences && { icon: Split, text: `Differs on ${differences}`, look: "text-warning", note: differences },
  ];
  return marks.filter((mark) => typeof mark === "object");
}

function Highlighted({ text, words }: { text: string; words: readonly string[] }) {
  const lower = text.toLowerCase();
  const word = words.flatMap((typed) => typed.split(".")).find((part) => part && lower.includes(part));
  // A few letters change length with their case, which would misplace the mark.
  if (!word || lower.length !== text.length) return text;
  const start = lower.indexOf(word);
  return (
    <>
      {text.slice(0, start)}
      <mark className="rounded-xs bg-warning/25 text-ink">{text.slice(start, start + word.length)}</mark>
      {text.slice(start + word.length)}
    </>
  );
}
