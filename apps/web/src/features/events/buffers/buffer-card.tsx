import type { ServiceStats } from "@logtiller/shared/api/loggers";
import { formatBytes } from "@logtiller/shared/bytes";
import { Eraser } from "lucide-react";
import { cx } from "../../../lib/cx.ts";
import { formatCount, plural } from "../../../lib/format.ts";
import { useStore } from "../../../lib/store.ts";
import { IconButton } from "../../../ui/button.tsx";
import { timeZone } from "../preferences.ts";
import { formatMoment } from "../text/time.ts";

type Part = ServiceStats["buffers"][number];

interface BufferCardProps {
  /** `null` for the agent's own buffer. */
  name: string | null;
  /** One for each instance that has it; absent while that is not known. */
  parts: Part[] | undefined;
  chosen: boolean;
  onChoose(): void;
  onClear?(): void;
}

/** No more fit on a card, so of a larger service it shows the fullest. */
const MOST_METERS = 40;

/** A buffer's fill is the larger of its share of the event limit and of the byte limit. */
function percentFull({ events, maxEvents, bytes = 0, maxBytes }: Part): number {
  return Math.min(100, Math.round(100 * Math.max(maxEvents ? events / maxEvents : 0, maxBytes ? bytes / maxBytes : 0)));
}

function describeFill(parts: Part[]): string {
  if (parts.length === 0) return "No connected instance has it";
  const sum = (field: "events" | "maxEvents" | "bytes") => parts.reduce((total, part) => total + (part[field] ?? 0), 0);
  const bounded = parts.every((part) => part.maxEvents);
  const events = bounded
    ? `${formatCount(sum("events"))} of ${plural(sum("maxEvents"), "event")}`
    : plural(sum("events"), "event");
  return sum("bytes") > 0 ? `${events} · ${formatBytes(sum("bytes"))}` : events;
}

export function BufferCard({ name, parts, chosen, onChoose, onClear }: BufferCardProps) {
  const zone = useStore(timeZone);
  const metered =
    parts && parts.length > MOST_METERS
      ? parts.toSorted((a, b) => percentFull(b) - percentFull(a)).slice(0, MOST_METERS)
      : parts;
  const oldest = parts?.flatMap((part) => part.oldestTime ?? []).sort()[0];
  return (
    <li
      className={cx(
        "relative flex w-64 shrink-0 flex-col gap-1 rounded-lg border px-3 py-2 text-xs tabular-nums",
        chosen ? "border-accent bg-selected" : "hover:bg-hover",
      )}
    >
      <button
        type="button"
        aria-pressed={chosen}
        className="truncate pr-6 text-left font-medium text-sm after:absolute after:inset-0"
        onClick={onChoose}
      >
        {name ?? "Agent's buffer"}
      </button>
      <p className="text-muted">{parts ? describeFill(parts) : "Loading…"}</p>
      <div className="flex h-1 gap-0.5">
        {metered?.map((part) => (
          // biome-ignore lint/a11y/useSemanticElements: browsers do not let a <meter> be styled alike
          <div
            key={part.instance}
            role="meter"
            aria-label={`Fill on ${part.instance}`}
            aria-valuenow={percentFull(part)}
            title={`${part.instance}: ${describeFill([part])}`}
            className="relative flex-1 overflow-hidden rounded-full bg-line-strong"
          >
            <div className="h-full bg-accent" style={{ width: `${percentFull(part)}%` }} />
          </div>
        ))}
      </div>
      <p className="truncate text-faint">
        {name === null ? "Every enabled event" : "Memory appender"}
        {oldest && `, since ${formatMoment(Date.parse(oldest), zone)}`}
      </p>
      {onClear && (
        <IconButton label={`Clear ${name}`} size="icon-sm" className="absolute top-1.5 right-1.5" onClick={onClear}>
          <Eraser />
        </IconButton>
      )}
    </li>
  );
}
