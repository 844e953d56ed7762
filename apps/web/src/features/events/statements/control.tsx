import { useQuery } from "@tanstack/react-query";
import { BellOff } from "lucide-react";
import { servicesQuery } from "../../../api/services.ts";
import { mayOperate } from "../../../service/service-scope.ts";
import { Badge } from "../../../ui/badge.tsx";
import { Button } from "../../../ui/button.tsx";
import { Countdown } from "../../overrides/countdown.tsx";
import { HeldBack } from "../../overrides/held-back.tsx";
import { reaches, useOverrides, useResetOverride } from "../../overrides/overrides.ts";
import { useEventActions } from "../list/event-actions.ts";
import type { ControlledStatement } from "./controlled.ts";

export function useServiceNamed(name: string | undefined) {
  const { environment } = useEventActions().scope;
  return useQuery(servicesQuery).data?.find((each) => each.environment === environment && each.name === name);
}

function useOverridesOn({ id, service }: ControlledStatement) {
  const { environment, instance } = useEventActions().scope;
  return useOverrides("active", { environment, service }).filter(
    (override) => override.statement === id && reaches(override, instance),
  );
}

interface StatementControlProps {
  statement: ControlledStatement;
  /** Whether the appenders get it, which decides what the button offers first. */
  isWritten: boolean;
  withIcon?: boolean;
}

/** Opens the dialog that mutes, limits or enables a statement, for those who may. */
export function StatementControl({ statement, isWritten, withIcon }: StatementControlProps) {
  const { control } = useEventActions();
  const overrides = useOverridesOn(statement);
  if (!mayOperate(useServiceNamed(statement.service))) return null;
  const choice = isWritten || overrides.length > 0 ? "mute" : "enable";
  return (
    <Button variant="ghost" size="sm" onClick={() => control({ statement, choice })}>
      {withIcon && choice === "mute" && <BellOff />}
      {overrides.length > 0 ? "Change…" : isWritten ? "Mute…" : "Enable…"}
    </Button>
  );
}

/** The overrides in force on a statement, with what they have held back. */
export function StatementOverrides({ statement }: { statement: ControlledStatement }) {
  const service = useServiceNamed(statement.service);
  const reset = useResetOverride();
  return useOverridesOn(statement).map((override) => {
    const { id, keep, consoleOnly, instances, endsAt } = override;
    const enabled = consoleOnly ? "enabled in Logtiller only" : "enabled";
    const state = typeof keep === "object" ? `${keep.perSecond} a second` : keep === "none" ? "muted" : enabled;
    const applied = instances.filter((instance) => instance.state === "applied").length;
    const partly = applied < instances.length;
    return (
      <p key={id} className="mt-0.5 flex flex-wrap items-center gap-x-2 font-sans text-muted">
        <Badge tone={partly ? "warning" : "accent"}>
          {state}
          {partly ? ` on ${applied} of ${instances.length}` : override.instance !== null && " on one instance"}
        </Badge>
        <Countdown endsAt={endsAt} />
        <HeldBack override={override} />
        {mayOperate(service) && (
          <button type="button" className="link" disabled={reset.isPending} onClick={() => reset.mutate(override)}>
            Reset
          </button>
        )}
      </p>
    );
  });
}
