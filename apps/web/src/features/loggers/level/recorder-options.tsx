import type { OverrideRequest } from "@logtiller/shared/api/overrides";
import { LIMITS } from "@logtiller/shared/limits";
import { useState } from "react";
import { instancesInScope, useServiceScope } from "../../../service/service-scope.ts";
import { Field, Input } from "../../../ui/input.tsx";
import { Select } from "../../../ui/select.tsx";

const NOTIFICATIONS = [
  { value: "none", label: "Nobody" },
  { value: "link", label: "The webhook, with a link" },
  { value: "message", label: "The webhook, with a link and the message" },
] as const;

/** What sets a flight recorder off, and who hears of it. */
export function useRecorderOptions() {
  const canTrigger = instancesInScope(useServiceScope(), "trigger").length > 0;
  const [trigger, setTrigger] = useState("");
  const [notify, setNotify] = useState<(typeof NOTIFICATIONS)[number]["value"]>("none");
  const options: Pick<OverrideRequest, "trigger" | "notify"> = {
    trigger: trigger.trim() || undefined,
    notify: notify === "none" ? undefined : notify,
  };
  const fields = (
    <div className="grid gap-y-3 pb-1">
      {canTrigger && (
        <Field label="Trigger">
          <Input
            placeholder="Any ERROR, or a query such as currency:JPY"
            autoCapitalize="off"
            maxLength={LIMITS.queryLength}
            value={trigger}
            onChange={(event) => setTrigger(event.target.value)}
          />
        </Field>
      )}
      <Field label="Notify">
        <Select value={notify} onChange={setNotify} options={NOTIFICATIONS} />
      </Field>
    </div>
  );
  return { options, fields };
}
