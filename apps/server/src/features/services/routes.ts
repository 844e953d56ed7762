import { roleIn } from "@logtiller/shared/api/access";
import type { Service } from "@logtiller/shared/api/services";
import { type ServiceRef, serviceKey, serviceLabel } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { compareText } from "../../lib/collections.ts";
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
  { db, registry, trees }: Core & Needs,
  caller: Caller,
  only?: ServiceRef,
): Promise<Service[]> {
  const [services, policies, overrides, instancesOf, factsOf] = await Promise.all([
    db.service.findMany({ where: { environment: only?.environment, name: only?.service } }),
    db.environmentPolicy.findMany({ where: { environment: only?.environment } }),
    db.override.groupBy({ by: ["environment", "service"], where: { ...only, ...activeNow() }, _count: true }),
    registry.instances(only),
    trees.facts(only),
  ]);
  const overrideCounts = new Map(overrides.map((group) => [serviceKey(group), group._count]));
  return services
    .sort((a, b) => compareText(a.environment, b.environment) || compareText(a.name, b.name))
    .flatMap(({ environment, name }) => {
      const service = { environment, service: name };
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
