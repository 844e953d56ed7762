import type { Override } from "@logtiller/shared/api/overrides";
import { heldUntil, holdersOf } from "@logtiller/shared/rules/holders";
import { type ServiceRef, serviceKey, serviceLabel } from "@logtiller/shared/service-ref";
import { useMutation, useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { api } from "../../api/client.ts";
import { servicesQuery } from "../../api/services.ts";
import { formatList } from "../../lib/format.ts";
import { formatLocalTime } from "../../lib/time.ts";
import { mayOperate } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/states.tsx";
import { Ago } from "../../ui/time.tsx";
import { toast } from "../../ui/toast.tsx";
import { summarize } from "./describe.ts";
import { overridesQuery, refreshAfterChange } from "./overrides.ts";

/** Nothing announces that an instance's time has run out, so the list is fetched again this often while it has any. */
const RECHECK_MS = 3000;
/** Every ending is unconfirmed for a moment, which is no reason for a warning. */
const GRACE_MS = 2000;

const hasVanishedHolder = (override: Override) => holdersOf(override).some(({ lastSeenAt }) => lastSeenAt);

/** The overrides that have ended, but that some instance may still hold. */
export function useUnconfirmedEndings(service?: ServiceRef): Override[] {
  const { data = [] } = useQuery({
    ...overridesQuery("unconfirmed"),
    refetchInterval: ({ state }) => (state.data?.length ? RECHECK_MS : false),
  });
  const ids = data.map(({ id }) => id).join();
  const [overdue, setOverdue] = useState("");
  useEffect(() => {
    const timer = setTimeout(() => setOverdue(ids), GRACE_MS);
    return () => clearTimeout(timer);
  }, [ids]);
  return data
    .filter((override) => !service || serviceKey(override) === serviceKey(service))
    .filter((override) => overdue.includes(override.id) || hasVanishedHolder(override));
}

/** Keeps them in sight, for one service or for all. */
export function UnconfirmedEndings({ service }: { service?: ServiceRef }) {
  const endings = useUnconfirmedEndings(service);
  if (endings.length === 0) return null;
  return (
    <section aria-label="Unconfirmed endings" className="max-h-[30dvh] shrink-0 overflow-y-auto">
      {endings.map((override) => (
        <UnconfirmedEnding key={override.id} override={override} withService={!service} />
      ))}
    </section>
  );
}

function UnconfirmedEnding({ override, withService }: { override: Override; withService: boolean }) {
  const service = useQuery(servicesQuery).data?.find((each) => serviceKey(each) === serviceKey(override));
  const dismiss = useMutation({
    mutationFn: () => api("POST /overrides/:id/dismiss", { params: override, body: {} }),
    onError: (error) => toast.error("Could not dismiss", error.message),
    onSettled: () => refreshAfterChange(override),
  });
  const holders = holdersOf(override);
  const until = heldUntil(holders);
  const lastSeenAt = holders
    .flatMap((holder) => holder.lastSeenAt ?? [])
    .sort()
    .at(-1);
  const action = lastSeenAt && mayOperate(service) && (
    <Button
      size="sm"
      busy={dismiss.isPending}
      title="For instances that you know have stopped"
      onClick={() => dismiss.mutate()}
    >
      Dismiss
    </Button>
  );
  return (
    <Notice banner tone="warning" action={action}>
      <span className="font-medium">{summarize(override)}</span>
      {withService && ` in ${serviceLabel(override)}`} has ended, but {formatList(holders.map(({ id }) => id))} may
      still hold it {until ? `until ${formatLocalTime(until)}` : "until reconnected or stopped"}.{" "}
      <span className="text-muted">
        {lastSeenAt ? (
          <>
            Last seen <Ago time={lastSeenAt} />.
          </>
        ) : (
          "Connected, but not answering."
        )}
      </span>
    </Notice>
  );
}
