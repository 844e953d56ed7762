import {
  type Override,
  overrideExtensionSchema,
  overrideFilterSchema,
  overrideListSchema,
  overrideRequestSchema,
  overrideSchema,
  reasonSchema,
} from "@logtiller/shared/api/overrides";
import { z } from "zod";
import { API, route, SERVICE } from "../../http/route.ts";
import { activeNow } from "../../storage/active-overrides.ts";
import type { Feature } from "../feature.ts";
import type { Overrides } from "./overrides.ts";

const tag = "Overrides";
const WAITS = "Waits until every instance has confirmed the change, or for two seconds.";
/** Strict, so that an attempt to narrow a reset is refused rather than ignored. */
const resetQuery = z.strictObject({ reason: reasonSchema });

export const overrideRoutes: Feature<{ overrides: Overrides }> = ({ db, overrides }) => [
  route({
    method: "post",
    path: `${SERVICE}/overrides`,
    summary: "Change a level, additivity or appenders, for 15 minutes unless `ttl` says otherwise",
    description: WAITS,
    tag,
    access: { role: "operator", in: "service" },
    body: overrideRequestSchema,
    status: 201,
    response: overrideSchema,
    handle: ({ service, body, caller }) => overrides.create(service, body, caller),
  }),
  route({
    method: "get",
    path: `${SERVICE}/overrides`,
    summary: "List a service's active overrides",
    tag,
    access: { role: "viewer", in: "service" },
    response: overrideListSchema,
    handle: async ({ service }) => ({ overrides: await overrides.active(service) }),
  }),
  route({
    method: "delete",
    path: `${SERVICE}/overrides`,
    summary: "Reset all of a service's overrides",
    description: WAITS,
    tag,
    access: { role: "operator", in: "service" },
    query: resetQuery,
    handle: ({ service, caller, query }) => overrides.resetAll(service, caller, query.reason),
  }),
  route({
    method: "get",
    path: `${API}/overrides`,
    summary: "List the active overrides, or those that have ended",
    tag,
    access: { role: "viewer", in: "anywhere" },
    query: overrideFilterSchema,
    response: overrideListSchema,
    async handle({ query: { environment, service, state, limit }, caller }) {
      const active = state === "active";
      const rows = await db.override.findMany({
        where: {
          environment,
          service,
          AND: [caller.where("viewer"), active ? activeNow() : { endedAt: { not: null } }],
        },
        orderBy: [active ? { createdAt: "desc" } : { endedAt: "desc" }, { revision: "desc" }],
        take: active ? undefined : limit,
      });
      return { overrides: await overrides.present(rows) };
    },
  }),
  route({
    method: "get",
    path: `${API}/overrides/:id`,
    summary: "One override, active or ended",
    tag,
    access: { role: "viewer", in: "anywhere" },
    response: overrideSchema,
    async handle({ params, caller }) {
      const [override] = await overrides.present([await overrides.find(params.id, caller)]);
      return override as Override;
    },
  }),
  route({
    method: "patch",
    path: `${API}/overrides/:id`,
    summary: "Make an override last `ttl` from now",
    description: WAITS,
    tag,
    access: { role: "operator", in: "anywhere" },
    body: overrideExtensionSchema,
    response: overrideSchema,
    handle: ({ params, body, caller }) => overrides.extend(params.id, body, caller),
  }),
  route({
    method: "delete",
    path: `${API}/overrides/:id`,
    summary: "Reset an override, uncovering what lies beneath it",
    description: WAITS,
    tag,
    access: { role: "operator", in: "anywhere" },
    query: resetQuery,
    handle: ({ params, caller, query }) => overrides.reset(params.id, caller, query.reason),
  }),
];
