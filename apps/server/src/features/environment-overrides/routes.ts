import { randomUUID } from "node:crypto";
import { type ServiceRef, serviceRef } from "@logtiller/shared/service-ref";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { requireEnvironment } from "../events/audience.ts";
import type { Feature } from "../feature.ts";
import type { Overrides } from "../overrides/overrides.ts";
import { scheduleLateArrivals } from "./late-arrivals.ts";

const common = { tag: "Overrides", access: { role: "operator", in: "environment" } } as const;

/** In one order for all, so that two changes which lock these services cannot wait for each other. */
function inLockOrder(environment: string, names: readonly string[]): ServiceRef[] {
  return [...new Set(names)].sort().map((service) => serviceRef({ environment, service }));
}

async function servicesOf({ db, agents }: Core, environment: string): Promise<ServiceRef[]> {
  const stored = await db.service.findMany({ where: { environment }, select: { name: true } });
  const names = [...stored.map(({ name }) => name), ...agents.list({ environment }).map(({ service }) => service)];
  return inLockOrder(environment, names);
}

/** A conditional level on a whole environment is an ordinary override on each service, and they share a `group`. */
export const environmentOverrideRoutes: Feature<{ overrides: Overrides }> = (context) => {
  const { db, overrides } = context;
  scheduleLateArrivals(context, overrides);

  const servicesWith = async (environment: string, groupId: string) => {
    const rows = await db.override.findMany({ where: { environment, groupId, endedAt: null } });
    return inLockOrder(
      environment,
      rows.map(({ service }) => service),
    );
  };

  return [
    route({
      ...endpoint("POST /environments/:environment/overrides"),
      ...common,
      summary: "Set a conditional level on every service of an environment",
      description:
        "Needs the operator role for the whole environment. It is stored for all of the services or for none, and a " +
        "service that first connects later gets it too.",
      status: 201,
      async handle({ params: { environment }, body, caller }) {
        caller.require("operator", { environment });
        await requireEnvironment(context, environment);
        const groupId = randomUUID();
        const services = await servicesOf(context, environment);
        return { id: groupId, environment, overrides: await overrides.createIn(services, body, caller, { groupId }) };
      },
    }),
    route({
      ...endpoint("DELETE /environments/:environment/overrides/:id"),
      ...common,
      summary: "End a conditional level on every service of an environment",
      description: "`id` is the `group` of its overrides. Needs the operator role for the whole environment.",
      async handle({ params: { environment, id }, query: { reason }, caller }) {
        caller.require("operator", { environment });
        let services = await servicesWith(environment, id);
        if (services.length === 0) throw new HttpProblem(404, `No such override is active in ${environment}.`);
        // A service that has just connected may have been given it meanwhile.
        for (; services.length > 0; services = await servicesWith(environment, id)) {
          await overrides.resetIn(services, caller, reason, ({ groupId }) => groupId === id);
        }
      },
    }),
  ];
};
