import { roleIn } from "@logtiller/shared/api/access";
import type { Service } from "@logtiller/shared/api/services";
import { type ServiceRef, serviceKey, serviceLabel } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { mapInSlices } from "../../lib/pacing.ts";
import { activeNow } from "../../storage/active-overrides.ts";
import type { Feature } from "../feature.ts";
import type { Trees } from "../loggers/trees.ts";
import { toPolicy } from "../policies/policies.ts";
import { connectedInstance } from "./instance-rows.ts";
import { knownServices } from "./known.ts";
import type { Registry } from "./registry.ts";

interface Needs {
  registry: Registry;
  trees: Trees;
}

async function listServices(context: Core & Needs, caller: Caller, only?: ServiceRef): Promise<Service[]> {
  const { db, agents, registry, trees } = context;
  const [known, policies, overrides, goneOf, factsOf] = await Promise.all([
    knownServices(context, only),
    db.environmentPolicy.findMany({ where: { environment: only?.environment } }),
    db.override.groupBy({ by: ["environment", "service"], where: { ...only, ...activeNow() }, _count: true }),
    registry.gone(only),
    trees.facts(only),
  ]);
  const overrideCounts = new Map(overrides.map((group) => [serviceKey(group), group._count]));
  const now = new Date().toISOString();
  const services: Service[] = [];
  for (const service of known) {
    const { environment, service: name } = service;
    const role = roleIn(caller.identity.grants, service);
    if (!role) continue;
    const connected = agents.presence.of(service).sort((a, b) => a.startedAt - b.startedAt);
    const gone = goneOf(service);
    const instances = await mapInSlices(connected, (agent) => connectedInstance(agent, factsOf(agent), now));
    services.push({
      environment,
      name,
      instances: instances.concat(gone),
      activeOverrides: overrideCounts.get(serviceKey(service)) ?? 0,
      role,
      policy: toPolicy(policies.find((policy) => policy.environment === environment)),
    });
  }
  return services;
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
