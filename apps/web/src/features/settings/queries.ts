import { queryOptions } from "@tanstack/react-query";
import { api } from "../../api/client.ts";
import { refresh } from "../../api/query-client.ts";

// Every change to users and tokens is audited, so news of the audit trail keeps these lists fresh.
export const usersQuery = queryOptions({
  queryKey: ["audit", { list: "users" }],
  queryFn: async ({ signal }) => (await api("GET /users", { signal })).users,
});

export const tokensQuery = queryOptions({
  queryKey: ["audit", { list: "tokens" }],
  queryFn: async ({ signal }) => (await api("GET /tokens", { signal })).tokens,
});

export function refreshSettings(): void {
  void refresh({ topic: "audit" });
  void refresh({ topic: "services" });
}
