import type { Override } from "@logtiller/shared/api/overrides";
import { isWithin } from "@logtiller/shared/logger-names";
import type { LoggerState } from "@logtiller/shared/protocol/tree";
import { type JudgedTree, unreachedDescendants } from "@logtiller/shared/rules/level-warnings";
import { levelSlots } from "@logtiller/shared/rules/settings";
import { requestLike, tooManyToInclude } from "@logtiller/shared/rules/warnings/descendants";
import { useMutation } from "@tanstack/react-query";
import { ListTree, RotateCcw } from "lucide-react";
import { api } from "../../api/client.ts";
import { formatList, loggerLabel, plural } from "../../lib/format.ts";
import { mayOperate, useServiceScope } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { toast } from "../../ui/toast.tsx";
import { summarize } from "../overrides/describe.ts";
import { announceEnding, refreshAfterChange, useOverrides } from "../overrides/overrides.ts";

/** Gives descendants an override's level, each by an override of its own that ends at the same time. */
export function useIncludeDescendants() {
  const { service } = useServiceScope();
  return useMutation({
    mutationFn({ override, descendants }: { override: Override; descendants: LoggerState[] }) {
      const refusal = tooManyToInclude(descendants);
      if (refusal) throw new Error(refusal);
      return Promise.all(
        descendants.map((descendant) =>
          api("POST $S/overrides", { params: service, body: requestLike(override, descendant) }),
        ),
      );
    },
    onSuccess(created, { override }) {
      const title = `${override.level} on ${formatList(created.map(({ logger }) => loggerLabel(logger)))}`;
      const instances = created.flatMap((each) => each.instances);
      if (instances.every(({ state, warnings }) => state === "applied" && !warnings)) toast.success(title);
      else toast.warning(title, "It may not take effect everywhere. The Changes page says why.");
    },
    onError: (error) => toast.error("Could not include every descendant", error.message),
    onSettled: () => refreshAfterChange(service),
  });
}

const sameTerms = (a: Override, b: Override) =>
  a.level === b.level && a.instance === b.instance && levelSlots(a).slot === levelSlots(b).slot;

/** One click to extend a level to the descendants that have their own, and one to end it on all of them. */
export function DescendantActions({ override, tree }: { override: Override; tree: JudgedTree }) {
  const { service } = useServiceScope();
  const active = useOverrides("active", service).filter((other) => sameTerms(other, override));
  const included = active.filter(({ logger }) => logger !== override.logger && isWithin(logger, override.logger));
  const descendants = unreachedDescendants(override, tree, active);
  const include = useIncludeDescendants();
  const reset = useMutation({
    mutationFn: (all: Override[]) => Promise.all(all.map((params) => api("DELETE /overrides/:id", { params }))),
    onSuccess: (_, all) =>
      announceEnding(
        service,
        "Reset",
        `${summarize(override)} and ${plural(all.length - 1, "descendant")}`,
        all.map(({ id }) => id),
      ),
    onError: (error) => toast.error("Could not reset", error.message),
    onSettled: () => refreshAfterChange(service),
  });
  if (!override.level || !mayOperate(service)) return null;
  return (
    <>
      {descendants.length > 0 && (
        <Button size="sm" busy={include.isPending} onClick={() => include.mutate({ override, descendants })}>
          {!include.isPending && <ListTree />} Include {plural(descendants.length, "descendant")}
        </Button>
      )}
      {included.length > 0 && (
        <Button size="sm" busy={reset.isPending} onClick={() => reset.mutate([override, ...included])}>
          {!reset.isPending && <RotateCcw />} Reset with {plural(included.length, "descendant")}
        </Button>
      )}
    </>
  );
}
