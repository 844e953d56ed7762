import { roleIn } from "@logtiller/shared/api/access";
import type { Instance, Service } from "@logtiller/shared/api/services";
import { isLibraryCapability } from "@logtiller/shared/protocol/version";
import { type ServiceRef, serviceKey, serviceLabel } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { activeNow } from "../../storage/active-overrides.ts";
import type { Feature } from "../feature.ts";
import type { InstanceFacts } from "../loggers/instance-facts.ts";
import type { Trees } from "../loggers/trees.ts";
import { toPolicy } from "../policies/policies.ts";
import { knownServices } from "./known.ts";
import type { Registry } from "./registry.ts";

interface Needs {
  registry: Registry;
  trees: Trees;
}

/** Its libraries' capabilities follow its tree. The agent's own are in its handshake, and a read-only one offers none. */
function withFacts(instance: Instance, facts: InstanceFacts | undefined): Instance {
  if (!facts?.capabilities.length) return { ...instance, ...facts };
  const own = instance.capabilities.filter((name) => !isLibraryCapability(name));
  return { ...instance, ...facts, capabilities: [...new Set([...facts.capabilities, ...own])] };
}

async function listServices(context: Core & Needs, caller: Caller, only?: ServiceRef): Promise<Service[]> {
  const { db, registry, trees } = context;
  const [known, policies, overrides, instancesOf, factsOf] = await Promise.all([
    knownServices(context, only),
    db.environmentPolicy.findMany({ where: { environment: only?.environment } }),
    db.override.groupBy({ by: ["environment", "service"], where: { ...only, ...activeNow() }, _count: true }),
    registry.instances(only),
    trees.facts(only),
  ]);
  const overrideCounts = new Map(overrides.map((group) => [serviceKey(group), group._count]));
  return known.flatMap((service) => {
    const { environment, service: name } = service;
    const role = roleIn(caller.identity.grants, service);
    if (!role) return [];
    return {
      environment,
      name,
      instances: instancesOf(service).map((instance) => withFacts(instance, factsOf({ ...service, id: instance.id }))),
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
