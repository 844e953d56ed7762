import { type ServiceRef, serviceLabel, serviceRef } from "@logtiller/shared/service-ref";
import { HttpProblem } from "../errors/problem.ts";
import type { AgentHub } from "./hub.ts";
import type { Agent } from "./presence.ts";

/**
 * The service's connected instances, or only the named one.
 * @throws HttpProblem 404 if that one is not connected.
 */
export function pickAgents(agents: AgentHub, service: ServiceRef, instance?: string): Agent[] {
  const picked = agents.list({ ...serviceRef(service), instance });
  if (instance === undefined || picked.length > 0) return picked;
  throw new HttpProblem(404, `No instance "${instance}" of ${serviceLabel(service)} is connected.`);
}

/**
 * The named instance, or else the one that connected last among those whose server can be reached.
 * @throws HttpProblem 404 if the named one is not connected, or 409 if none is.
 */
export function pickAgent(agents: AgentHub, service: ServiceRef, instance?: string): Agent {
  const picked = pickAgents(agents, service, instance);
  const agent = picked.findLast(({ serverId }) => !agents.presence.isSilent(serverId)) ?? picked.at(-1);
  if (!agent) throw new HttpProblem(409, `No instance of ${serviceLabel(service)} is connected.`);
  return agent;
}
