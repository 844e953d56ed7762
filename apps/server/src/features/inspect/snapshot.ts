import type { WireOverride } from "@logtiller/shared/protocol/overrides";
import type { Tree } from "@logtiller/shared/protocol/tree";
import type { ServiceRef } from "@logtiller/shared/service-ref";
import { pickAgent } from "../../agents/pick.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import type { Trees } from "../loggers/trees.ts";
import type { Overrides } from "../overrides/overrides.ts";

export interface Snapshot {
  readonly instance: string;
  readonly tree: Tree;
  /** Those that the instance has applied, oldest first. */
  readonly overrides: readonly WireOverride[];
}

/**
 * What one instance last reported. It is not asked, so this works for one that is frozen.
 * @throws HttpProblem if there is no such instance, or it has not reported yet.
 */
export async function snapshotOf(
  context: Core & { trees: Trees; overrides: Overrides },
  service: ServiceRef,
  instance?: string,
): Promise<Snapshot> {
  const agent = pickAgent(context.agents, service, instance);
  const [tree, active] = await Promise.all([context.trees.of(agent), context.overrides.active(service)]);
  if (!tree) throw new HttpProblem(409, `The instance ${agent.id} has not reported its loggers yet.`);
  const overrides = active
    .filter(({ instances }) => instances.some(({ id, state }) => id === agent.id && state === "applied"))
    .map((override) => ({ ...override, instance: override.instance ?? undefined, budget: undefined }))
    .reverse();
  return { instance: agent.id, tree, overrides };
}
