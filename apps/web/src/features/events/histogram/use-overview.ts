import type { SearchResult } from "@logtiller/shared/api/events";
import { maxAgeOf } from "@logtiller/shared/query/match";
import { keepPreviousData, useQuery, useQueryClient } from "@tanstack/react-query";
import { parseLeniently } from "../query/use-highlighter.ts";
import { isLive, type Search, searchEvents } from "../scope.ts";
import type { FeedState } from "../stream/event-feed.ts";
import { type Histogram, stepFor, toHistogram } from "./bins.ts";

const REFRESH_MS = 3000;

export interface Overview {
  histogram: Histogram;
  instances: SearchResult["instances"];
}

/** Counts every match in the buffers, not only those on the page; again and again while following. */
export function useOverview(search: Search, state: FeedState): Overview | undefined {
  const client = useQueryClient();
  const live = isLive(search);
  const queryKey = ["event-overview", search, state.searchedAt];
  const { data } = useQuery({
    queryKey,
    enabled: state.phase === "ready",
    queryFn: async ({ signal }): Promise<Overview> => {
      const newest = state.rows.at(-1)?.time;
      const end = search.to ?? (live || newest === undefined ? Date.now() : newest + 1);
      const startOf = ({ instances }: Pick<Overview, "instances">) => {
        const reach = instances.flatMap(({ oldestTime }) => (oldestTime ? [Date.parse(oldestTime)] : []));
        return search.from ?? Math.max(Date.now() - maxAgeOf(parseLeniently(search.q)), Math.min(end - 1000, ...reach));
      };
      const histogramMs = stepFor(end - startOf(client.getQueryData<Overview>(queryKey) ?? state));
      const result = await searchEvents(search, { limit: 1, histogramMs }, signal);
      // When no instance answers, the counts are unknown rather than zero.
      if (result.instances.length === 0 && result.unanswered.length > 0) throw new Error("No instance answered.");
      const histogram = toHistogram(result.histogram ?? [], histogramMs, startOf(result), end);
      return { histogram, instances: result.instances };
    },
    refetchInterval: live && state.following && state.tail.name === "live" && REFRESH_MS,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  return state.phase === "failed" ? undefined : data;
}
