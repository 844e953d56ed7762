import { useQuery } from "@tanstack/react-query";
import { servicesQuery } from "../../api/services.ts";

/** Whether to offer what only an operator may do, in a service or a whole environment. The server has the last word. */
export function useMayOperate(scope: { environment: string; service?: string | null }): boolean {
  const { data = [] } = useQuery(servicesQuery);
  return data
    .filter(({ environment, name }) => environment === scope.environment && name === (scope.service ?? name))
    .every(({ role }) => role !== "viewer");
}
