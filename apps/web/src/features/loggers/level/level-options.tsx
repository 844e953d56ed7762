import type { OverrideRequest } from "@logtiller/shared/api/overrides";
import { DEFAULT_BUDGET } from "@logtiller/shared/limits";
import { defaultBudget } from "@logtiller/shared/rules/settings";
import { ChevronRight } from "lucide-react";
import { type ReactNode, useId, useState } from "react";
import { formatCount } from "../../../lib/format.ts";
import type { Abilities } from "../../../service/abilities.ts";
import { Field, Input } from "../../../ui/input.tsx";
import { Segmented } from "../../../ui/toggles.tsx";
import { useRecorderOptions } from "./recorder-options.tsx";

const DESTINATIONS = [
  {
    value: "level",
    label: "Appenders",
    hint: "The application's own logs (its appenders) get the extra events, and so does Logtiller.",
  },
  {
    value: "consoleOnly",
    label: "Logtiller only",
    hint: "Console-only: you see the extra events here. The application's stdout and files get none of them.",
  },
  {
    value: "flightRecorder",
    label: "Flight recorder",
    hint: "Kept in memory. Each ERROR, or each match of a trigger, saves what led up to it as a capture.",
  },
] as const;

export type Destination = (typeof DESTINATIONS)[number]["value"];

type LevelOptions = Pick<OverrideRequest, "consoleOnly" | "flightRecorder" | "trigger" | "notify" | "when" | "budget">;

/** Where a lower level's events go, for whom, and how many at most. */
export function useLevelOptions({ can }: Abilities, propertyKeys: readonly string[], permanent: boolean) {
  const destinations = DESTINATIONS.filter(({ value }) => can(value));
  const [destination, setDestination] = useState<Destination>("level");
  const [typed, setTyped] = useState({ key: "", value: "", events: "", perSecond: "" });
  const recorder = useRecorderOptions();
  const keysId = useId();
  const bind = (name: keyof typeof typed) => ({
    value: typed[name],
    onChange: (event: { target: { value: string } }) => setTyped({ ...typed, [name]: event.target.value }),
  });

  const [key, value] = [typed.key.trim(), typed.value.trim()];

  const defaults = defaultBudget({ flightRecorder: destination === "flightRecorder" }, permanent);

  const options: LevelOptions = {
    consoleOnly: destination === "consoleOnly" || undefined,
    flightRecorder: destination === "flightRecorder" || undefined,
    ...(destination === "flightRecorder" && recorder.options),
    when: key && value ? { [key]: value } : undefined,
    budget:
      typed.events || typed.perSecond
        ? {
            events: typed.events ? Number(typed.events) : defaults.events,
            perSecond: typed.perSecond ? Number(typed.perSecond) : defaults.perSecond,
          }
        : undefined,
  };

  const destinationField = destinations.length > 1 && (
    <div className="flex flex-col gap-1">
      <span className="font-medium text-muted text-xs">Send the extra events to</span>
      <Segmented
        label="Send the extra events to"
        value={destination}
        onChange={setDestination}
        options={destinations}
      />
      <p className="min-h-8 text-faint text-xs">{destinations.find(({ value }) => value === destination)?.hint}</p>
      {destination === "flightRecorder" && recorder.fields}
    </div>
  );

  const limitFields = (
    <div className="-mx-1 flex flex-col">
      {can("when") && (
        <Disclosure title="For one customer" summary={options.when && `${key} = ${value}`}>
          {/* Half a condition must never turn into DEBUG for everybody. */}
          <Field label="Context key">
            <Input placeholder="userId" list={keysId} required={Boolean(value)} pattern=".*\S.*" {...bind("key")} />
          </Field>
          <Field label="Equals">
            <Input placeholder="u7" required={Boolean(key)} pattern=".*\S.*" {...bind("value")} />
          </Field>
          <datalist id={keysId}>
            {propertyKeys.map((name) => (
              <option key={name} value={name} />
            ))}
          </datalist>
        </Disclosure>
      )}
      {can("budget") && (
        <Disclosure title="Budget" summary={options.budget ? "your own" : "default"}>
          <Field label="Events in all">
            <Input
              type="number"
              min={1}
              placeholder={defaults.events ? formatCount(defaults.events) : "No limit"}
              {...bind("events")}
            />
          </Field>
          <Field label="Events a second">
            <Input type="number" min={1} placeholder={formatCount(DEFAULT_BUDGET.perSecond)} {...bind("perSecond")} />
          </Field>
          <p className="col-span-2 text-faint text-xs">An instance that passes either ends the override by itself.</p>
        </Disclosure>
      )}
    </div>
  );

  return { destination, options, destinationField, limitFields };
}

function Disclosure({ title, summary, children }: { title: string; summary?: string; children: ReactNode }) {
  return (
    <details
      className="group"
      // The browser can point at a faulty field only while it is in sight.
      onInvalidCapture={(event) => event.currentTarget.setAttribute("open", "")}
    >
      <summary className="flex h-7 pointer-coarse:h-9 list-none items-center gap-1 rounded-md px-1 font-medium text-muted text-xs hover:bg-hover">
        <ChevronRight className="group-open:rotate-90" />
        <span className="shrink-0">{title}</span>
        <span className="ml-auto truncate pl-2 font-normal text-faint">{summary}</span>
      </summary>
      <div className="grid grid-cols-2 gap-2 px-1 pt-1 pb-2">{children}</div>
    </details>
  );
}
