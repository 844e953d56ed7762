import type { Fix, RouteStep, Verdict } from "@logtiller/shared/api/inspect";
import { Check, CircleHelp, type LucideIcon, X } from "lucide-react";
import type { ReactNode } from "react";
import { cx } from "../../lib/cx.ts";
import { loggerLabel } from "../../lib/format.ts";
import { Badge } from "../../ui/badge.tsx";

const INDENT_PX = 24;
const MOST_INDENTS = 4;

const VERDICTS: Record<Verdict, { icon: LucideIcon; word: string; look: string }> = {
  yes: { icon: Check, word: "Passes", look: "border-success/40 bg-success/10 text-success" },
  no: { icon: X, word: "Stops", look: "border-danger/40 bg-danger/10 text-danger" },
  depends: { icon: CircleHelp, word: "Depends", look: "border-warning/40 bg-warning/10 text-warning" },
};

const TITLES: Record<RouteStep["kind"], string> = {
  level: "Level",
  statement: "Statement",
  threshold: "Repository threshold",
  console: "This console",
  appender: "Appender",
  detached: "Detached",
  additivity: "Additivity",
  nowhere: "No appender",
};

function placeOf({ kind, logger, via }: RouteStep): string | undefined {
  if (via?.length) return `through ${via.at(-1)}`;
  return logger === undefined ? undefined : `${kind === "level" ? "from" : "on"} ${loggerLabel(logger)}`;
}

/** The event's way from top to bottom. The line is dashed where the event does not come. */
export function RouteDiagram({ steps, renderFix }: { steps: readonly RouteStep[]; renderFix(fix: Fix): ReactNode }) {
  return (
    <ol aria-label="Route">
      {steps.map((step, index) => {
        const { icon: Icon, word, look } = VERDICTS[step.passes];
        const unreached = step.reached === "no";
        // Destinations are drawn beside the line, and the checks that can stop an event are drawn on it.
        const isGate = ["level", "statement", "threshold", "additivity"].includes(step.kind);
        const indent = isGate ? 0 : Math.min(1 + (step.via?.length ?? 0), MOST_INDENTS) * INDENT_PX;
        const onward = steps.slice(index + 1);
        const line = (live: boolean) =>
          cx("absolute left-2.5", live ? "border-success/60" : "border-line-strong border-dashed");
        const flows = (some: readonly RouteStep[]) => some.some(({ reached }) => reached !== "no");
        return (
          <li key={index} className="relative flex gap-3 py-2" style={{ paddingLeft: indent }}>
            {index > 0 && (
              <span className={cx(line(flows(steps.slice(index))), "top-0 border-l", isGate ? "h-2" : "h-4.5")} />
            )}
            {onward.length > 0 && (
              <span className={cx(line(flows(onward)), "bottom-0 border-l", isGate ? "top-7" : "top-4.5")} />
            )}
            {!isGate && <span className={cx(line(!unreached), "top-4.5 border-t")} style={{ width: indent - 10 }} />}
            <span
              role="img"
              aria-label={unreached ? `Not reached. ${word} otherwise` : word}
              className={cx(
                "grid size-5.25 shrink-0 place-items-center rounded-full border",
                unreached && step.passes === "yes" ? "border-line-strong border-dashed text-faint" : look,
              )}
            >
              <Icon className="size-3" />
            </span>
            <div className="flex min-w-0 flex-1 flex-wrap items-start gap-x-3 gap-y-1.5">
              <div className="wrap-anywhere min-w-48 flex-1">
                <p className={cx("flex flex-wrap items-center gap-x-2 font-medium", unreached && "text-muted")}>
                  {step.appender ?? TITLES[step.kind]}
                  <span className="font-normal text-faint text-xs empty:hidden">{placeOf(step)}</span>
                  {step.overrideId && <Badge tone="accent">override</Badge>}
                  {unreached && <Badge>not reached</Badge>}
                </p>
                <p className="text-muted text-xs leading-5">{step.summary}</p>
              </div>
              {step.fix && renderFix(step.fix)}
            </div>
          </li>
        );
      })}
    </ol>
  );
}
