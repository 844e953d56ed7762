import { DEBUG } from "@logtiller/shared/levels";
import { addFilter } from "@logtiller/shared/query/quote";
import { ScanEye } from "lucide-react";
import { useState } from "react";
import type { Service } from "../../../api/services.ts";
import { useClock } from "../../../lib/clock.ts";
import { instancesInScope, mayOperate } from "../../../service/service-scope.ts";
import { Button } from "../../../ui/button.tsx";
import { Dialog, DialogActions } from "../../../ui/dialog.tsx";
import { Field, Input } from "../../../ui/input.tsx";
import { toast } from "../../../ui/toast.tsx";
import { Tooltip } from "../../../ui/tooltip.tsx";
import { useCreateOverride, useOverrides } from "../../overrides/overrides.ts";
import type { Search } from "../scope.ts";
import type { ViewState } from "../view-state.ts";
import { useServiceNamed } from "./control.tsx";

const SECONDS = 10;

interface PreviewProps {
  search: Search;
  view: ViewState;
}

/** Turns DEBUG on for the console alone, for a few seconds, and narrows the view to what that finds. */
export function PreviewDebug(props: PreviewProps) {
  const { capture, buffer, instance } = props.search;
  const service = useServiceNamed(props.search.service);
  if (!service || !mayOperate(service) || capture !== undefined || buffer !== undefined) return null;
  return instancesInScope({ service, instance }, "consoleOnly").length > 0 && <Preview service={service} {...props} />;
}

function Preview({ service, search: { logger, instance, q }, view }: PreviewProps & { service: Service }) {
  const create = useCreateOverride(service);
  const [reason, setReason] = useState<string>();
  const [endsAt, setEndsAt] = useState(0);
  const secondsLeft = useClock((now) => Math.max(0, Math.min(SECONDS, Math.ceil((endsAt - now) / 1000))));
  const target = { logger: logger ?? null, instance };
  // A second console-only level would replace this one, and then end it early.
  const running = useOverrides("active", service).find(
    (each) =>
      each.consoleOnly &&
      each.level &&
      !each.when &&
      each.logger === target.logger &&
      each.instance === (instance ?? null),
  );

  function show(from: number): void {
    setReason(undefined);
    setEndsAt(Date.now() + SECONDS * 1000);
    view.showStatements(addFilter(q, "level<=debug"), { from, to: from + SECONDS * 1000 });
  }

  function start(given: string): void {
    const request = { ...target, level: DEBUG.name, consoleOnly: true, ttl: `${SECONDS}s`, reason: given };
    create.mutate(request, {
      onSuccess: ({ createdAt }) => show(Date.parse(createdAt)),
      onError: (error) => toast.error("Could not preview DEBUG", error.message),
    });
  }

  function click(): void {
    if (running) show(Date.now());
    else if (service.policy.requireReason) setReason("");
    else start("Preview DEBUG");
  }

  const meaning = `Lists the DEBUG statements of the next ${SECONDS} seconds. The appenders get none of them.`;
  return (
    <>
      <Tooltip content={meaning}>
        <Button variant="ghost" size="sm" busy={create.isPending || secondsLeft > 0} onClick={click}>
          {secondsLeft > 0 ? (
            `Previewing, ${secondsLeft} s`
          ) : (
            <>{!create.isPending && <ScanEye className="@max-sm:hidden" />} Preview DEBUG</>
          )}
        </Button>
      </Tooltip>
      {reason !== undefined && (
        <Dialog title="Preview DEBUG" description={meaning} onClose={() => setReason(undefined)}>
          <form
            className="flex flex-col gap-4"
            onSubmit={(event) => {
              event.preventDefault();
              start(reason.trim());
            }}
          >
            <Field label="Reason" hint="This environment requires one, for the audit trail.">
              <Input required maxLength={1000} value={reason} onChange={({ target }) => setReason(target.value)} />
            </Field>
            <DialogActions>
              <Button type="submit" variant="primary" busy={create.isPending}>
                Preview
              </Button>
            </DialogActions>
          </form>
        </Dialog>
      )}
    </>
  );
}
