import { type ServiceRef, serviceLabel } from "@logtiller/shared/service-ref";
import { type Request, type RequestHandler, type Response, Router } from "express";
import type { Caller } from "../access/caller.ts";
import { bearerToken } from "../access/credentials.ts";
import { requireSameOrigin } from "../access/origin.ts";
import { enforce } from "../access/rules.ts";
import type { Core } from "../core.ts";
import { HttpProblem, validate } from "../errors/problem.ts";
import { timeRequest } from "../lib/instruments.ts";
import { pace } from "../lib/time-slices.ts";
import { readBody } from "./body.ts";
import { type Route, successStatus } from "./route.ts";

async function admit(core: Core, route: Route, request: Request): Promise<Caller | undefined> {
  const token = bearerToken(request.headers);
  if (route.method !== "get") await requireSameOrigin(request, token, core);
  if (route.access === "public") return undefined;
  if (route.access === "any-token") {
    if (!(token && (await core.credentials.holderOf(token)))) await core.credentials.requireCaller(request.headers);
    return undefined;
  }
  const monitors = typeof route.access === "object" && route.access.evenInOutage;
  const caller = await core.credentials[monitors ? "requireMonitor" : "requireCaller"](request.headers);
  const { environment, name } = request.params as Record<string, string | undefined>;
  enforce(route.access, caller, { environment, service: name });
  return caller;
}

/** @throws HttpProblem 404 */
export async function existingService({ agents, db }: Core, environment: string, name: string): Promise<ServiceRef> {
  const service = { environment, service: name };
  if (agents.presence.has(service) || (await db.service.count({ where: { environment, name } }))) return service;
  throw new HttpProblem(404, `There is no service ${serviceLabel(service)}. It appears once its agent has connected.`);
}

/**
 * In a GET, `?limit=` counts as left out, as forms and scripts with an unset variable mean it. An empty `logger` is a
 * name, and in a change an empty value must not widen it.
 */
function queryOf({ method }: Route, { query }: Request): object {
  if (method !== "get") return query;
  return Object.fromEntries(Object.entries(query).filter(([name, value]) => value !== "" || name === "logger"));
}

function abandonment(response: Response): AbortSignal {
  const controller = new AbortController();
  response.once("close", () => response.writableFinished || controller.abort());
  return controller.signal;
}

function handler(core: Core, route: Route): RequestHandler {
  return async (request, response) => {
    timeRequest(route, response);
    const signal = abandonment(response);
    response.set("Cache-Control", "no-store");
    const caller = await admit(core, route, request);
    const query = route.query && validate(route.query, queryOf(route, request), "query");
    const body = route.body && validate(route.body, await readBody(request, response), "body");
    const inService = typeof route.access === "object" && route.access.in === "service";
    const { environment, name } = request.params as { environment: string; name: string };
    const service = inService ? await existingService(core, environment, name) : undefined;

    const call = { params: request.params, query, body, caller, service, signal, request, response };
    // A request and its answer may each cover a whole fleet, and those of one page come at the same time.
    if (caller) await pace();
    const answer = await route.handle(call);
    if (route.produces) return;
    if (caller) await pace();
    response.status(successStatus(route));
    if (route.response) response.json(answer);
    else response.end();
  };
}

export function routerFor(core: Core, routes: readonly Route[]): Router {
  const router = Router({ caseSensitive: true });
  for (const route of routes) router[route.method](route.path, handler(core, route));
  for (const path of new Set(routes.map((route) => route.path))) {
    const allowed = routes.filter((route) => route.path === path).map((route) => route.method.toUpperCase());
    router.all(path, (request, response) => {
      response.set("Allow", allowed.join(", "));
      throw new HttpProblem(405, `This route takes ${allowed.join(" or ")}, not ${request.method}.`);
    });
  }
  return router;
}
