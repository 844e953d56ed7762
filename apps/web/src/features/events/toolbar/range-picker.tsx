import { parseDuration } from "@logtiller/shared/duration";
import { Clock, X } from "lucide-react";
import { useState } from "react";
import { useStore } from "../../../lib/store.ts";
import { Button, IconButton } from "../../../ui/button.tsx";
import { Field, Input } from "../../../ui/input.tsx";
import { Popover, PopoverContent, PopoverTrigger } from "../../../ui/popover.tsx";
import { timeZone } from "../preferences.ts";
import type { TimeRange } from "../scope.ts";
import { formatMoment, formatTimestamp, type Zone, zoneName } from "../text/time.ts";

const RECENT = ["1m", "5m", "15m", "1h"];

interface RangePickerProps extends TimeRange {
  /** What the form starts from while no range is set. */
  onPage: TimeRange;
  onChange(range: TimeRange): void;
}

function rangeLabel({ from, to }: TimeRange, zone: Zone): string {
  if (to === undefined) return from === undefined ? "Any time" : `Since ${formatMoment(from, zone)}`;
  if (from === undefined) return `Before ${formatMoment(to, zone)}`;
  return `${formatMoment(from, zone)} – ${formatMoment(to, zone, from)}`;
}

export function RangePicker({ from, to, onPage, onChange }: RangePickerProps) {
  const [open, setOpen] = useState(false);
  const zone = useStore(timeZone);
  const narrowed = from !== undefined || to !== undefined;
  const choose = (range: TimeRange) => {
    setOpen(false);
    onChange(range);
  };
  return (
    <div className="flex min-w-0 items-center">
      <Popover open={open} onOpenChange={setOpen}>
        <PopoverTrigger asChild>
          <Button className={narrowed ? "min-w-0 shrink! text-accent tabular-nums" : undefined}>
            <Clock className={narrowed ? undefined : "text-faint"} />
            <span className="truncate">{rangeLabel({ from, to }, zone)}</span>
          </Button>
        </PopoverTrigger>
        <PopoverContent align="end" aria-label="Time range" className="w-72 p-3">
          <RangeForm initial={narrowed ? { from, to } : onPage} onChange={choose} />
        </PopoverContent>
      </Popover>
      {narrowed && (
        <IconButton label="Clear the time range" onClick={() => onChange({})}>
          <X />
        </IconButton>
      )}
    </div>
  );
}

function RangeForm({ initial, onChange }: { initial: TimeRange; onChange(range: TimeRange): void }) {
  const [{ from, to }] = useState(initial);
  const zone = useStore(timeZone);
  const show = (time?: number) => (time === undefined ? "" : formatTimestamp(time, zone).slice(0, 19));
  const read = (text: string) => (text ? Date.parse(zone === "utc" ? `${text}Z` : text) : undefined);
  const [start, setStart] = useState(show(from));
  const [end, setEnd] = useState(show(to));
  // An end that was not touched keeps its milliseconds.
  const range = { from: start === show(from) ? from : read(start), to: end === show(to) ? to : read(end) };
  const backwards = range.from !== undefined && range.to !== undefined && range.to <= range.from;
  const box = { type: "datetime-local", step: 1, max: "9999-12-31T23:59:59" };
  return (
    <form
      className="flex flex-col gap-3"
      onSubmit={(event) => {
        event.preventDefault();
        if (!backwards) onChange(range);
      }}
    >
      <div className="flex justify-between">
        {RECENT.map((length) => (
          <Button key={length} size="sm" onClick={() => onChange({ from: Date.now() - (parseDuration(length) ?? 0) })}>
            Last {length}
          </Button>
        ))}
      </div>
      <Field label="From">
        <Input {...box} value={start} onChange={(event) => setStart(event.target.value)} />
      </Field>
      <Field
        label="To"
        hint={`Empty for no end. ${zoneName(zone)}.`}
        error={backwards ? "The end must come after the start." : undefined}
      >
        <Input {...box} value={end} onChange={(event) => setEnd(event.target.value)} />
      </Field>
      <Button type="submit" variant="primary">
        Apply
      </Button>
    </form>
  );
}
