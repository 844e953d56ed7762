import { parseDuration } from "@logtiller/shared/duration";
import { useId, useState } from "react";
import { api } from "../../../api/client.ts";
import type { Environment } from "../../../api/environments.ts";
import { Field, Input } from "../../../ui/input.tsx";
import { toast } from "../../../ui/toast.tsx";
import { Switch } from "../../../ui/toggles.tsx";
import { FormDialog } from "../form-dialog.tsx";

const YEAR_MS = 365 * 86_400_000;
const UNITS = [
  ["d", 86_400_000],
  ["h", 3_600_000],
  ["m", 60_000],
] as const;

/** In one unit, so that saving it unchanged changes nothing. */
function exactDuration(milliseconds: number): string {
  const [unit, size] = UNITS.find(([, size]) => milliseconds % size === 0) ?? ["s", 1000];
  return `${milliseconds / size}${unit}`;
}

function readCap(text: string): number | null {
  if (text.trim() === "") return null;
  const milliseconds = parseDuration(text);
  if (milliseconds && milliseconds % 1000 === 0 && milliseconds <= YEAR_MS) return milliseconds;
  throw new Error("Write a duration such as 30m or 4h, from 1s to 365d, or leave it empty.");
}

export function PolicyDialog({ name, policy, onClose }: Environment & { onClose(): void }) {
  const [requireReason, setRequireReason] = useState(policy.requireReason);
  const switchId = useId();
  const submit = async ({ cap = "", traceUrl = "" }: Record<string, string>) => {
    await api("PUT /environments/:environment/policy", {
      params: { environment: name },
      body: { requireReason, maxTtlMs: readCap(cap), traceUrl: traceUrl.trim() || null },
    });
    toast.success(`Saved the policy of ${name}`);
  };
  return (
    <FormDialog
      title={`Policy of ${name}`}
      description="It binds everyone, admins and scripts too. Overrides that are already active stay as they are."
      submitLabel="Save policy"
      submit={submit}
      onClose={onClose}
    >
      <label htmlFor={switchId} className="flex items-center gap-2">
        <Switch id={switchId} checked={requireReason} onCheckedChange={setRequireReason} />
        Require a reason for each override
      </label>
      <Field label="Longest duration" hint="Such as 30m or 4h. With a limit, no override can be permanent.">
        <Input name="cap" placeholder="No limit" defaultValue={policy.maxTtlMs ? exactDuration(policy.maxTtlMs) : ""} />
      </Field>
      <Field label="Tracing UI" hint="Events link here. Put {trace_id} where the id belongs.">
        <Input
          name="traceUrl"
          placeholder="https://jaeger.example.com/trace/{trace_id}"
          defaultValue={policy.traceUrl ?? ""}
        />
      </Field>
    </FormDialog>
  );
}
