import type { ChangeNotice } from "@logtiller/shared/protocol/console";
import { MutationCache, type Query, QueryCache, QueryClient } from "@tanstack/react-query";
import { ApiError } from "./client.ts";

export const SESSION_KEY = ["session"];

function noticeSignOut(error: Error): void {
  if (error instanceof ApiError && error.status === 401) {
    void queryClient.invalidateQueries({ queryKey: SESSION_KEY }, { cancelRefetch: false });
  }
}

const isRefusal = (error: Error) => error instanceof ApiError && error.status >= 400 && error.status < 500;

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: noticeSignOut }),
  mutationCache: new MutationCache({ onError: noticeSignOut }),
  defaultOptions: {
    queries: {
      staleTime: 30_000,
      refetchOnWindowFocus: false,
      networkMode: "always",
      retry: (failures, error) => failures < 1 && !isRefusal(error),
    },
    // Never queued while offline: a level change must not happen minutes after the click.
    mutations: { networkMode: "always" },
  },
});

/** Those that were being fetched when a change came: their answer may predate it. */
const overtaken = new WeakSet<object>();

function invalidate(matches: (query: Query) => boolean): Promise<void> {
  return queryClient.invalidateQueries({ predicate: matches }, { cancelRefetch: false });
}

queryClient.getQueryCache().subscribe(({ query }) => {
  if (query.state.fetchStatus !== "idle" || !overtaken.delete(query)) return;
  setTimeout(() => invalidate((other) => other === query));
});

/**
 * Fetches again the queries keyed `[topic, environment?, service?, …]` that a change can have touched. A fetch under way
 * is repeated rather than cancelled, or a steady stream of changes would let none finish.
 */
export function refresh({ topic, environment, service }: ChangeNotice): Promise<void> {
  const overlaps = (part: unknown, changed?: string) => typeof part !== "string" || !changed || part === changed;
  const touched = ({ queryKey }: Query) =>
    queryKey[0] === topic && overlaps(queryKey[1], environment) && overlaps(queryKey[2], service);
  for (const query of queryClient.getQueryCache().findAll({ predicate: touched, fetchStatus: "fetching" }))
    overtaken.add(query);
  return invalidate(touched);
}
