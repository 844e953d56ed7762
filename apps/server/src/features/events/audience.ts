import type { Role } from "@logtiller/shared/api/access";
import type { Level } from "@logtiller/shared/levels";
import { serviceKey } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import type { Agent } from "../../agents/presence.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import type { Trees } from "../loggers/trees.ts";

/** The instances that a search or a tail is for: those in its scope where the caller has the role. */
export interface Audience {
  readonly caller: Caller;
  readonly role: Role;
  readonly environment: string;
  /** Absent: the whole environment. */
  readonly service?: string;
  readonly instance?: string;
  /** Instance ids to leave out. */
  readonly except?: ReadonlySet<string>;
}

export function includes({ caller, role, environment, service, instance, except }: Audience, agent: Agent): boolean {
  return (
    agent.environment === environment &&
    agent.service === (service ?? agent.service) &&
    agent.id === (instance ?? agent.id) &&
    !except?.has(agent.id) &&
    caller.may(role, agent)
  );
}

export function agentsOf({ agents }: Pick<Core, "agents">, audience: Audience): Agent[] {
  return agents.list(audience).filter((agent) => includes(audience, agent));
}

export async function levelsOf(context: Pick<Core, "agents"> & { trees: Trees }, audience: Audience): Promise<Level[]> {
  const onePerService = new Map(agentsOf(context, audience).map((agent) => [serviceKey(agent), agent]));
  const views = await Promise.all(
    [...onePerService.values()].map((agent) => context.trees.views(agent, { loggers: [] })),
  );
  const libraries = views.flat().flatMap(({ heads }) => heads.flatMap(({ value }) => value.libraries));
  return libraries.flatMap(({ levels }) => levels);
}

/** @throws HttpProblem 404, so that a misspelt environment does not look like a quiet one. */
export async function requireEnvironment({ agents, db }: Core, environment: string): Promise<void> {
  if (agents.list({ environment }).length > 0 || (await db.service.count({ where: { environment } })) > 0) return;
  throw new HttpProblem(404, `There is no environment ${environment}. It appears once an agent has connected to it.`);
}
