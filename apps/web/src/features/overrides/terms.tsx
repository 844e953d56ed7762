import type { OverrideRequest } from "@logtiller/shared/api/overrides";
import { useRef, useState } from "react";
import { InstanceSelect } from "../../service/instance-select.tsx";
import { useServiceScope } from "../../service/service-scope.ts";
import { Field, Input } from "../../ui/input.tsx";
import { Select } from "../../ui/select.tsx";
import { defaultDuration, durationChoices, durationProblem, NEVER } from "./durations.ts";

const OTHER = "other";

type Terms = Pick<OverrideRequest, "instance" | "ttl" | "reason">;

/** What every change has: where, for how long, and why, as the environment's policy demands. */
export function useTerms(suggestedInstance?: string) {
  const scope = useServiceScope();
  const { requireReason, maxTtlMs } = scope.service.policy;
  const [instance, setInstance] = useState(suggestedInstance ?? scope.instance);
  const [duration, setDuration] = useState(defaultDuration(maxTtlMs));
  const [otherDuration, setOtherDuration] = useState("");
  const [reason, setReason] = useState("");
  const [checked, setChecked] = useState(false);
  const otherInput = useRef<HTMLInputElement>(null);
  const reasonInput = useRef<HTMLInputElement>(null);

  const ttl = duration === OTHER ? otherDuration : duration;
  const ttlProblem = durationProblem(ttl, maxTtlMs);
  const reasonProblem = requireReason && !reason.trim() ? "This environment requires a reason." : undefined;

  /** Returns the terms if they are valid. Otherwise it focuses the field at fault and returns `undefined`. */
  function read(): Terms | undefined {
    setChecked(true);
    if (!ttlProblem && !reasonProblem) return { instance, ttl: ttl.trim(), reason: reason.trim() || undefined };
    (ttlProblem ? otherInput : reasonInput).current?.focus();
    return undefined;
  }

  const fields = (
    <div className="grid grid-cols-2 gap-x-2 gap-y-3">
      <Field label="Apply to">
        <InstanceSelect value={instance} onChange={setInstance} />
      </Field>
      <Field label="Duration">
        <Select
          value={duration}
          onChange={setDuration}
          options={[...durationChoices(maxTtlMs), { value: OTHER, label: "Other…" }]}
        />
      </Field>
      {duration === OTHER && (
        <Field label="Lasts for" className="col-span-2" error={checked ? ttlProblem : undefined}>
          <Input
            ref={otherInput}
            placeholder="90s, 20m, 2h…"
            value={otherDuration}
            onChange={(event) => setOtherDuration(event.target.value)}
          />
        </Field>
      )}
      <Field label="Reason" className="col-span-2" error={checked ? reasonProblem : undefined}>
        <Input
          ref={reasonInput}
          placeholder={`${requireReason ? "Required" : "Optional"}, for the audit trail`}
          aria-required={requireReason}
          maxLength={1000}
          value={reason}
          onChange={(event) => setReason(event.target.value)}
        />
      </Field>
    </div>
  );

  return { instance, permanent: ttl.trim().toLowerCase() === NEVER, read, fields };
}
