import { useQuery } from "@tanstack/react-query";
import { api } from "../../api/client.ts";
import { SESSION_KEY } from "../../api/query-client.ts";

/** The signed-in user's. A role in a whole environment cannot be told from the roles in its services. */
export const useGrants = () =>
  useQuery({ queryKey: SESSION_KEY, queryFn: () => api("GET /session"), enabled: false }).data?.user?.grants ?? [];
