import type { Override } from "@logtiller/shared/api/overrides";
import { useQuery } from "@tanstack/react-query";
import { statsQuery } from "../../api/services.ts";
import { formatCount } from "../../lib/format.ts";

/** How many events a limit on a statement has kept from the appenders, on the instances that are connected. */
export function HeldBack({ override }: { override: Override }) {
  const { environment, service, keep = "all", ended } = override;
  const limits = keep !== "all" && !ended;
  const { data } = useQuery({ ...statsQuery({ environment, service }), enabled: limits });
  const events = limits ? data?.heldBack?.find(({ id }) => id === override.id)?.events : undefined;
  if (events === undefined) return null;
  return (
    <span className="whitespace-nowrap text-muted text-xs tabular-nums">
      {data?.unanswered.length ? "at least " : ""}
      {formatCount(events)} held back
    </span>
  );
}
