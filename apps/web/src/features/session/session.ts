import type { Identity, SessionInfo } from "@logtiller/shared/api/auth";
import { queryOptions } from "@tanstack/react-query";
import { createContext, use } from "react";
import { ApiError, api } from "../../api/client.ts";
import { queryClient, SESSION_KEY } from "../../api/query-client.ts";

export const sessionQuery = queryOptions({
  queryKey: SESSION_KEY,
  queryFn: () => api("GET /session"),
  refetchInterval: ({ state }) => (state.data === undefined ? 3000 : false),
});

/** Forgets what the last user saw. */
export function enterSession(session: SessionInfo): void {
  queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION_KEY[0] });
  queryClient.setQueryData(sessionQuery.queryKey, session);
}

export async function signOut(): Promise<void> {
  await api("DELETE /session").catch((error) => {
    if (!(error instanceof ApiError && error.status === 401)) throw error;
  });
  enterSession(await api("GET /session"));
}

export const UserContext = createContext<Identity | undefined>(undefined);

/** Whoever is signed in. Every page of the shell has one. */
export const useUser = () => use(UserContext) as Identity;

/** Whether the user is an admin of this environment and service, or with neither given, of anything at all. */
export function isAdmin({ grants }: Identity, environment?: string, service?: string): boolean {
  const covers = (granted: string | null, wanted?: string) => !granted || wanted === undefined || granted === wanted;
  return grants.some(
    (grant) => grant.role === "admin" && covers(grant.environment, environment) && covers(grant.service, service),
  );
}
