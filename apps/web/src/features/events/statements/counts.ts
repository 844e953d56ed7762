import { queryOptions } from "@tanstack/react-query";
import { api } from "../../../api/client.ts";
import { type Search, searchParams } from "../scope.ts";

const REFRESH_MS = 5000;
/** For a range that is about to end, such as a preview's. */
const CLOSING_REFRESH_MS = 1000;
/** A count reads every buffered event, so the instances rest this many times as long as the last one took. */
const REST = 30;

function refreshInterval({ capture, buffer, to }: Search, countedAt: number, tookMs = 0): number | false {
  if (capture !== undefined || buffer !== undefined) return false;
  if (to === undefined || to - countedAt > 60_000) return Math.max(REFRESH_MS, REST * tookMs);
  return countedAt < to + CLOSING_REFRESH_MS && CLOSING_REFRESH_MS;
}

function countStatements(search: Search, signal: AbortSignal) {
  const { environment, service, capture } = search;
  const call = { query: searchParams(search), signal };
  if (capture !== undefined) return api("GET /captures/:id/statements", { params: { id: capture }, ...call });
  if (service !== undefined) return api("GET $S/statements", { params: { environment, service }, ...call });
  return api("GET /environments/:environment/statements", { params: { environment }, ...call });
}

export const statementsQuery = (search: Search) =>
  queryOptions({
    queryKey: ["statements", search],
    async queryFn({ signal }) {
      const started = performance.now();
      return { ...(await countStatements(search, signal)), tookMs: performance.now() - started };
    },
    refetchInterval: ({ state }) => !state.error && refreshInterval(search, state.dataUpdatedAt, state.data?.tookMs),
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
