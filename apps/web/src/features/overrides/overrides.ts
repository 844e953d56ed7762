import type { Override, OverrideRequest } from "@logtiller/shared/api/overrides";
import { holdersOf } from "@logtiller/shared/rules/holders";
import { INCLUDE_DESCENDANTS } from "@logtiller/shared/rules/level-warnings";
import { warningsByText } from "@logtiller/shared/rules/warnings/by-text";
import type { ServiceRef } from "@logtiller/shared/service-ref";
import { queryOptions, useMutation, useQuery } from "@tanstack/react-query";
import { api } from "../../api/client.ts";
import { queryClient, refresh } from "../../api/query-client.ts";
import { formatList, plural } from "../../lib/format.ts";
import { toast } from "../../ui/toast.tsx";
import { summarize } from "./describe.ts";

export interface TimedOverride extends Override {
  /** By this browser's clock, which need not agree with the server's. */
  endsAt: number | null;
}

const NONE: TimedOverride[] = [];

function timed(override: Override): TimedOverride {
  return { ...override, endsAt: override.remainingMs === null ? null : Date.now() + override.remainingMs };
}

export const overridesQuery = (state: "active" | "ended" | "unconfirmed", service?: ServiceRef) =>
  queryOptions({
    queryKey: ["overrides", service?.environment, service?.service, state],
    async queryFn({ signal }): Promise<TimedOverride[]> {
      const query = { environment: service?.environment, service: service?.service, state };
      const { overrides } = await api("GET /overrides", { query, signal });
      return overrides.map(timed);
    },
  });

/** Newest first, and none until they have loaded. */
export const useOverrides = (state: "active" | "ended", service: ServiceRef) =>
  useQuery(overridesQuery(state, service)).data ?? NONE;

export const reaches = (override: Override, instance: string | undefined) =>
  instance === undefined || override.instance === null || override.instance === instance;

/** The socket announces the change as well, but it may be down. */
export function refreshAfterChange({ environment, service }: ServiceRef): void {
  for (const topic of ["overrides", "loggers", "services"] as const) void refresh({ topic, environment, service });
}

function announce(override: Override, withDescendants: boolean): void {
  const { instances } = override;
  const title = summarize(override);
  const failed = instances.filter(({ state }) => state === "failed");
  const pending = instances.filter(({ state }) => state === "pending");
  const warnings = warningsByText(override).filter(
    ({ text }) => !(withDescendants && text.includes(INCLUDE_DESCENDANTS)),
  );
  const names = (some: typeof instances) => formatList(some.map(({ id }) => id));
  const confirmed = `Confirmed by ${instances.length - failed.length - pending.length} of ${plural(instances.length, "instance")}.`;

  if (failed.length > 0) toast.error(title, `${confirmed} Failed on ${names(failed)}: ${failed[0]?.reason}`);
  else if (pending.length > 0) toast.warning(title, `${confirmed} Still waiting for ${names(pending)}.`);
  else if (instances.length === 0) toast.warning(title, "Stored. It applies when an instance connects.");
  else if (warnings[0]) toast.warning(title, `${confirmed} ${warnings[0].text}`);
  else if (override.disconnected)
    toast.success(title, `${confirmed} Disconnected a moment ago: ${formatList(override.disconnected)}.`);
  else toast.success(title, confirmed);
}

/**
 * Says how the instances took it. One that every instance refuses is withdrawn and becomes the mutation's error, like a
 * refusal by the server, so that the form stays open for another try. `withDescendants`: the caller goes on to include them.
 */
export function useCreateOverride(service: ServiceRef, { withDescendants = false } = {}) {
  return useMutation({
    async mutationFn(request: OverrideRequest) {
      const override = await api("POST $S/overrides", { params: service, body: request });
      const [first] = override.instances;
      if (!first || override.instances.some(({ state }) => state !== "failed")) return override;
      if (!override.ended) await api("DELETE /overrides/:id", { params: override });
      throw new Error(`The application refused. ${first.reason ?? ""}`);
    },
    onSuccess(override) {
      const others = (known: TimedOverride[] = []) => known.filter(({ id }) => id !== override.id);
      queryClient.setQueryData(overridesQuery("active", service).queryKey, (known) => [
        timed(override),
        ...others(known),
      ]);
      announce(override, withDescendants);
    },
    onSettled: () => refreshAfterChange(service),
  });
}

/**
 * Says that overrides have ended, or else which instances may still hold them. Never rejects.
 * @param ids Those that were ended; without them, all of the service's.
 */
export async function announceEnding(
  { environment, service }: Partial<ServiceRef>,
  title: string,
  detail?: string,
  ids?: readonly string[],
) {
  try {
    const { overrides } = await api("GET /overrides", { query: { environment, service, state: "unconfirmed" } });
    const holders = overrides.filter(({ id }) => ids?.includes(id) ?? true).flatMap(holdersOf);
    const names = [...new Set(holders.map(({ id }) => id))];
    if (names.length === 0) toast.success(title, detail);
    else
      toast.warning(
        "Ended, but not confirmed everywhere",
        `${formatList(names)} may still hold ${detail ?? "overrides"}.`,
      );
  } catch (error) {
    toast.warning("Ended on the server", `It is not known which instances have confirmed. ${(error as Error).message}`);
  }
}

export function useResetOverride() {
  return useMutation({
    mutationFn: (override: Override) => api("DELETE /overrides/:id", { params: override }),
    onSuccess: (_, override) => announceEnding(override, "Reset", summarize(override), [override.id]),
    onError: (error) => toast.error("Could not reset", error.message),
    onSettled: (_, __, override) => refreshAfterChange(override),
  });
}

export function useExtendOverride(override: Override) {
  return useMutation({
    mutationFn: (ttl: string) =>
      api("PATCH /overrides/:id", { params: override, body: { ttl, reason: override.reason ?? undefined } }),
    onError: (error) => toast.error("Could not extend", error.message),
    onSettled: () => refreshAfterChange(override),
  });
}
