import type { Override } from "@logtiller/shared/api/overrides";
import { endpoint, route } from "../../http/route.ts";
import { activeNow } from "../../storage/active-overrides.ts";
import type { Feature } from "../feature.ts";
import type { Overrides } from "./overrides.ts";

const tag = "Overrides";
const WAITS = "Waits until every instance has confirmed the change, or for two seconds.";
const ENDS = `${WAITS} The ended override then lists as \`pending\` the instances that may still hold it.`;

export const overrideRoutes: Feature<{ overrides: Overrides }> = ({ db, overrides }) => [
  route({
    ...endpoint("POST $S/overrides"),
    summary: "Change a level, additivity or appenders, for 15 minutes unless `ttl` says otherwise",
    description: WAITS,
    tag,
    access: { role: "operator", in: "service" },
    status: 201,
    handle: ({ service, body, caller }) => overrides.create(service, body, caller),
  }),
  route({
    ...endpoint("GET $S/overrides"),
    summary: "List a service's active overrides",
    tag,
    access: { role: "viewer", in: "service" },
    handle: async ({ service }) => ({ overrides: await overrides.active(service) }),
  }),
  route({
    ...endpoint("DELETE $S/overrides"),
    summary: "Reset all of a service's overrides",
    description: ENDS,
    tag,
    access: { role: "operator", in: "service" },
    handle: ({ service, caller, query }) => overrides.resetAll(service, caller, query.reason),
  }),
  route({
    ...endpoint("GET /overrides"),
    summary: "List the active overrides, those that have ended, or those whose end is unconfirmed",
    tag,
    access: { role: "viewer", in: "anywhere" },
    async handle({ query: { environment, service, state, limit }, caller }) {
      if (state === "unconfirmed") return { overrides: await overrides.unconfirmed({ environment, service }, caller) };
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
    ...endpoint("GET /overrides/:id"),
    summary: "One override, active or ended",
    tag,
    access: { role: "viewer", in: "anywhere" },
    async handle({ params, caller }) {
      const [override] = await overrides.present([await overrides.find(params.id, caller)]);
      return override as Override;
    },
  }),
  route({
    ...endpoint("PATCH /overrides/:id"),
    summary: "Make an override last `ttl` from now",
    description: WAITS,
    tag,
    access: { role: "operator", in: "anywhere" },
    handle: ({ params, body, caller }) => overrides.extend(params.id, body, caller),
  }),
  route({
    ...endpoint("DELETE /overrides/:id"),
    summary: "Reset an override, uncovering what lies beneath it",
    description: ENDS,
    tag,
    access: { role: "operator", in: "anywhere" },
    handle: ({ params, caller, query }) => overrides.reset(params.id, caller, query.reason),
  }),
  route({
    ...endpoint("POST /overrides/:id/dismiss"),
    summary: "Stop waiting for disconnected instances to confirm that an override has ended",
    tag,
    access: { role: "operator", in: "anywhere" },
    handle: ({ params, body, caller }) => overrides.dismiss(params.id, body, caller),
  }),
];
