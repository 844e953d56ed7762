import { queryOptions } from "@tanstack/react-query";
import { api } from "../../../api/client.ts";
import { type Search, searchParams } from "../scope.ts";

const REFRESH_MS = 5000;
const UNFINISHED_REFRESH_MS = 1000;

/** Counting reads every buffered event, so it is repeated only while the counts can change. */
function refreshInterval({ capture, buffer, to }: Search, countedAt: number): number | false {
  if (capture !== undefined || buffer !== undefined) return false;
  if (to === undefined) return REFRESH_MS;
  return countedAt < to + UNFINISHED_REFRESH_MS && (to - countedAt < 60_000 ? UNFINISHED_REFRESH_MS : REFRESH_MS);
}

export const statementsQuery = (search: Search) =>
  queryOptions({
    queryKey: ["statements", search],
    queryFn({ signal }) {
      const { environment, service, capture } = search;
      const call = { query: searchParams(search), signal };
      if (capture !== undefined) return api("GET /captures/:id/statements", { params: { id: capture }, ...call });
      if (service !== undefined) return api("GET $S/statements", { params: { environment, service }, ...call });
      return api("GET /environments/:environment/statements", { params: { environment }, ...call });
    },
    refetchInterval: ({ state }) => !state.error && refreshInterval(search, state.dataUpdatedAt),
    gcTime: 0,
  });

export const propertiesQuery = (search: Search) =>
  queryOptions({
    queryKey: ["properties", search],
    queryFn({ signal }) {
      const { environment, service, capture } = search;
      const call = { query: searchParams(search), signal };
      if (capture !== undefined) return api("GET /captures/:id/properties", { params: { id: capture }, ...call });
      if (service !== undefined) return api("GET $S/properties", { params: { environment, service }, ...call });
      return api("GET /environments/:environment/properties", { params: { environment }, ...call });
    },
    gcTime: 0,
  });
