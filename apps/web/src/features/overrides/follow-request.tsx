import { allows } from "@logtiller/shared/api/access";
import type { BodyOf } from "@logtiller/shared/api/endpoints";
import type { EnvironmentOverride } from "@logtiller/shared/api/overrides";
import { BAGGAGE_PREFIX, TRACE_ID } from "@logtiller/shared/traces";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Waypoints } from "lucide-react";
import { useId, useState } from "react";
import { api } from "../../api/client.ts";
import { type Environment, environmentsQuery } from "../../api/environments.ts";
import { formatList, plural } from "../../lib/format.ts";
import { Button } from "../../ui/button.tsx";
import { Dialog, DialogActions } from "../../ui/dialog.tsx";
import { Field, Input } from "../../ui/input.tsx";
import { Select } from "../../ui/select.tsx";
import { Notice } from "../../ui/states.tsx";
import { toast } from "../../ui/toast.tsx";
import { Segmented, Switch } from "../../ui/toggles.tsx";
import { defaultDuration, durationChoices } from "./durations.ts";
import { refreshAfterChange } from "./overrides.ts";
import { useGrants } from "./use-grants.ts";

const MATCHES = [
  { value: "baggage", label: "Baggage entry" },
  { value: "trace", label: "Trace id" },
  { value: "property", label: "Property" },
] as const;

/** For those who may operate a whole environment. */
export function FollowRequestButton() {
  const [open, setOpen] = useState(false);
  const grants = useGrants();
  const { data = [] } = useQuery(environmentsQuery);
  const environments = data.filter(({ name }) => allows(grants, "operator", { environment: name }));
  if (environments.length === 0) return null;
  return (
    <>
      <Button onClick={() => setOpen(true)}>
        <Waypoints /> <span className="max-sm:sr-only">Follow a request</span>
      </Button>
      {open && <FollowRequestDialog environments={environments} onClose={() => setOpen(false)} />}
    </>
  );
}

function announce({ environment, overrides }: EnvironmentOverride): void {
  const title = `Set on ${plural(overrides.length, "service")} of ${environment}`;
  const doubtful = overrides.filter(
    ({ instances }) =>
      instances.length === 0 || instances.some(({ state, warnings }) => state !== "applied" || warnings),
  );
  if (doubtful.length === 0) toast.success(title, "Every instance has confirmed it.");
  else
    toast.warning(title, `It may not have its full effect in ${formatList(doubtful.map(({ service }) => service))}.`);
}

function FollowRequestDialog({ environments, onClose }: { environments: Environment[]; onClose(): void }) {
  const [chosen, setChosen] = useState<string>();
  const [match, setMatch] = useState<(typeof MATCHES)[number]["value"]>("baggage");
  const [duration, setDuration] = useState<string>();
  const [consoleOnly, setConsoleOnly] = useState(true);
  const switchId = useId();
  const { name: environment, policy } = (environments.find(({ name }) => name === chosen) ??
    environments[0]) as Environment;
  const durations = durationChoices(policy.maxTtlMs);
  const ttl = durations.find(({ value }) => value === duration)?.value ?? defaultDuration(policy.maxTtlMs);

  const create = useMutation({
    mutationFn: (body: BodyOf<"POST /environments/:environment/overrides">) =>
      api("POST /environments/:environment/overrides", { params: { environment }, body }),
    onSuccess(created) {
      created.overrides.forEach(refreshAfterChange);
      announce(created);
      onClose();
    },
  });
  const submit = (form: FormData) => {
    const text = (name: string) => String(form.get(name) ?? "").trim();
    const key = { baggage: BAGGAGE_PREFIX + text("key"), trace: TRACE_ID, property: text("key") }[match];
    const [logger, reason] = [text("logger") || null, text("reason") || undefined];
    create.mutate({ logger, level: "DEBUG", when: { [key]: text("value") }, consoleOnly, ttl, reason });
  };

  return (
    <Dialog
      title="Follow a request"
      description="Turns on DEBUG in every service of an environment, only for the requests that match."
      onClose={onClose}
    >
      <form
        className="grid grid-cols-2 gap-x-2 gap-y-3"
        onSubmit={(event) => {
          event.preventDefault();
          submit(new FormData(event.currentTarget));
        }}
      >
        <Segmented
          label="Match by"
          className="col-span-2 sm:justify-self-start"
          options={MATCHES}
          value={match}
          onChange={setMatch}
        />
        {match !== "trace" && (
          <Field label="Name">
            <Input name="key" required maxLength={190} placeholder="customer" />
          </Field>
        )}
        <Field label="Value" className={match === "trace" ? "col-span-2" : undefined}>
          <Input name="value" required maxLength={1000} />
        </Field>
        <Field label="Environment">
          <Select
            value={environment}
            onChange={setChosen}
            options={environments.map(({ name }) => ({ value: name, label: name }))}
          />
        </Field>
        <Field label="Duration">
          <Select value={ttl} onChange={setDuration} options={durations} />
        </Field>
        <Field label="Logger" className="col-span-2">
          <Input name="logger" placeholder="The root" />
        </Field>
        <Field label="Reason" className="col-span-2">
          <Input
            name="reason"
            required={policy.requireReason}
            maxLength={1000}
            placeholder={`${policy.requireReason ? "Required" : "Optional"}, for the audit trail`}
          />
        </Field>
        <label htmlFor={switchId} className="col-span-2 flex items-center gap-2">
          <Switch id={switchId} checked={consoleOnly} onCheckedChange={setConsoleOnly} />
          Logtiller only
        </label>
        <div className="col-span-2 flex flex-col gap-4">
          {create.error && <Notice tone="danger">{create.error.message}</Notice>}
          <DialogActions>
            <Button type="submit" variant="primary" busy={create.isPending}>
              Turn on DEBUG
            </Button>
          </DialogActions>
        </div>
      </form>
    </Dialog>
  );
}
