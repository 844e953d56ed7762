import type { Policy } from "@logtiller/shared/api/services";
import { queryOptions } from "@tanstack/react-query";
import { api } from "./client.ts";

export interface Environment {
  name: string;
  policy: Policy;
}

export const environmentsQuery = queryOptions({
  queryKey: ["services", { list: "environments" }],
  queryFn: async ({ signal }) => (await api("GET /environments", { signal })).environments,
});
