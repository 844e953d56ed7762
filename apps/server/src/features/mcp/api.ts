import type { AnswerOf, Endpoint, PathParams, QueryOf } from "@logtiller/shared/api/endpoints";
import type { ServiceRef } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import { type CallerRule, enforce } from "../../access/rules.ts";
import type { Core } from "../../core.ts";
import { validate } from "../../errors/problem.ts";
import { endpoint, type Route } from "../../http/route.ts";
import { existingService } from "../../http/router.ts";

/** Calls a route that only reads, within this process. */
export type Api = <Key extends Extract<Endpoint, `GET ${string}`>>(
  key: Key,
  params: PathParams<Key>,
  query?: QueryOf<Key>,
) => Promise<AnswerOf<Key>>;

/** Tools read through the API's own routes, so the same access rules, schemas and limits hold for both. */
export function apiFor(core: Core, routes: readonly Route[], caller: Caller, signal: AbortSignal): Api {
  return async (key, params, given) => {
    const { method, path } = endpoint(key as Endpoint);
    const route = routes.find((each) => each.method === method && each.path === path) as Route;
    const scope = params as ServiceRef;
    enforce(route.access as CallerRule, caller, scope);
    const query = route.query && validate(route.query, given ?? {}, "query");
    const service = key.includes("$S") ? await existingService(core, scope.environment, scope.service) : undefined;
    return (await route.handle({ params, query, caller, service, signal })) as never;
  };
}
