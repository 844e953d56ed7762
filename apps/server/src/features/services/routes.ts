import { roleIn } from "@logtiller/shared/api/access";
import type { Service } from "@logtiller/shared/api/services";
import { type ServiceRef, serviceKey, serviceLabel, serviceRef } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { compareText, groupBy } from "../../lib/collections.ts";
import { activeNow } from "../../storage/active-overrides.ts";
import type { Feature } from "../feature.ts";
import type { Trees } from "../loggers/trees.ts";
import { toPolicy } from "../policies/policies.ts";
import type { Registry } from "./registry.ts";

interface Needs {
  registry: Registry;
  trees: Trees;
}

async function listServices(
  { db, agents, registry, trees }: Core & Needs,
  caller: Caller,
  only?: ServiceRef,
): Promise<Service[]> {
  const [stored, policies, overrides, instancesOf, factsOf] = await Promise.all([
    db.service.findMany({ where: { environment: only?.environment, name: only?.service } }),
    db.environmentPolicy.findMany({ where: { environment: only?.environment } }),
    db.override.groupBy({ by: ["environment", "service"], where: { ...only, ...activeNow() }, _count: true }),
    registry.instances(only),
    trees.facts(only),
  ]);
  const overrideCounts = new Map(overrides.map((group) => [serviceKey(group), group._count]));
  // A connected service is not stored yet while the database takes no writes.
  const known = [...stored.map(({ environment, name }) => ({ environment, service: name })), ...agents.list(only)];
  return [...groupBy(known, serviceKey).values()]
    .map(([service]) => serviceRef(service))
    .sort((a, b) => compareText(a.environment, b.environment) || compareText(a.service, b.service))
    .flatMap((service) => {
      const { environment, service: name } = service;
      const role = roleIn(caller.identity.grants, service);
      if (!role) return [];
      return {
        environment,
        name,
        instances: instancesOf(service).map((instance) => ({
          ...instance,
          ...factsOf({ ...service, id: instance.id }),
        })),
        activeOverrides: overrideCounts.get(serviceKey(service)) ?? 0,
        role,
        policy: toPolicy(policies.find((policy) => policy.environment === environment)),
      };
    });
}

export const serviceRoutes: Feature<Needs> = (context) => [
  route({
    ...endpoint("GET /services"),
    summary: "List the services and their instances",
    tag: "Services",
    access: { role: "viewer", in: "anywhere" },
    handle: async ({ caller }) => ({ services: await listServices(context, caller) }),
  }),
  route({
    ...endpoint("GET $S"),
    summary: "One service and its instances",
    tag: "Services",
    access: { role: "viewer", in: "service" },
    async handle({ caller, service }) {
      const [found] = await listServices(context, caller, service);
      if (!found) throw new HttpProblem(404, `There is no service ${serviceLabel(service)}.`);
      return found;
    },
  }),
];
