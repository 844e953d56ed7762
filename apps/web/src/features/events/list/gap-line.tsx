import { Scissors } from "lucide-react";
import { plural } from "../../../lib/format.ts";
import type { GapRow } from "../stream/rows.ts";
import { useEventActions } from "./event-actions.ts";

export function GapLine({ gap }: { gap: GapRow }) {
  const { showRange } = useEventActions();
  return (
    <div className="flex items-start gap-2 border-warning/30 border-y border-dashed bg-warning/6 px-3 py-1 text-xs leading-5">
      <Scissors className="mt-0.75 text-warning" />
      {gap.cause === "thinned" ? (
        <p>Above this line, events are missing: a full buffer keeps only warnings and errors for this long.</p>
      ) : gap.cause === "evicted" ? (
        <p className="wrap-anywhere">
          Skipped up to {plural(gap.count, "event")}: they left the buffer of {gap.instance} before they could be read.
        </p>
      ) : (
        <p>
          Skipped {plural(gap.count, "event")}: more arrived than the page keeps.{" "}
          <button type="button" className="link" onClick={() => showRange({ from: gap.since, to: gap.time + 1 })}>
            Search this stretch
          </button>
        </p>
      )}
    </div>
  );
}
