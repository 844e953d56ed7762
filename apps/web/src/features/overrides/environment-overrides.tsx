import { allows } from "@logtiller/shared/api/access";
import type { Override } from "@logtiller/shared/api/overrides";
import { useMutation, useQuery } from "@tanstack/react-query";
import { Waypoints } from "lucide-react";
import { api } from "../../api/client.ts";
import { plural } from "../../lib/format.ts";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/states.tsx";
import { toast } from "../../ui/toast.tsx";
import { summarize } from "./describe.ts";
import { announceEnding, overridesQuery, refreshAfterChange } from "./overrides.ts";
import { useGrants } from "./use-grants.ts";

/** One line for each level that was set on a whole environment. */
export function EnvironmentOverrides() {
  const { data: active = [] } = useQuery(overridesQuery("active"));
  const groups = [...new Set(active.flatMap(({ group }) => group ?? []))];
  return groups.map((id) => <Group key={id} id={id} members={active.filter(({ group }) => group === id)} />);
}

function Group({ id, members }: { id: string; members: Override[] }) {
  const first = members[0] as Override;
  const { environment } = first;
  const ids = members.map((member) => member.id);
  const end = useMutation({
    mutationFn: () => api("DELETE /environments/:environment/overrides/:id", { params: { environment, id } }),
    onSuccess: () => announceEnding({ environment }, `Ended in all of ${environment}`, summarize(first), ids),
    onError: (error) => toast.error("Could not end it", error.message),
    onSettled: () => members.forEach(refreshAfterChange),
  });
  const action = allows(useGrants(), "operator", { environment }) && (
    <Button size="sm" busy={end.isPending} onClick={() => end.mutate()}>
      End everywhere
    </Button>
  );
  return (
    <Notice banner icon={Waypoints} action={action}>
      <span className="wrap-anywhere font-medium">{summarize(first)}</span> is set on all of {environment}, and active
      in {plural(members.length, "service")}.
    </Notice>
  );
}
