import type { LoggerList } from "@logtiller/shared/api/loggers";
import { LIMITS } from "@logtiller/shared/limits";
import type { Tree } from "@logtiller/shared/protocol/tree";
import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import type { AgentRef } from "../../agents/presence.ts";
import type { Procedure } from "../../cluster/cluster.ts";
import type { Core } from "../../core.ts";
import { Forest, type ForestView, type ViewFilter } from "./forest.ts";
import { mergeLoggers } from "./merge.ts";

const OTHER_SERVERS_MS = 2000;

/** The logger trees of connected instances. Each is kept by the server that holds the connection. */
export class Trees {
  readonly #forests = new Map<string, Forest>();
  readonly #agents: Core["agents"];
  readonly #view: Procedure<ServiceRef & ViewFilter, ForestView | undefined>;

  constructor({ agents, cluster, consoles }: Core) {
    this.#agents = agents;
    this.#view = cluster.procedure("trees.view", (wanted) => this.#forests.get(serviceKey(wanted))?.view(wanted));

    agents.local.reports.add((agent, { tree }) => {
      if (!tree) return;
      const key = serviceKey(agent);
      const forest = this.#forests.get(key) ?? new Forest();
      this.#forests.set(key, forest);
      if (forest.apply(agent.id, tree) > LIMITS.treeLoggers) {
        agents.local.expel(agent, `its tree has more than ${LIMITS.treeLoggers} loggers`);
      }
      consoles.notify({ topic: "loggers", ...serviceRef(agent) });
    });
    agents.local.disconnected.add((agent) => {
      const forest = this.#forests.get(serviceKey(agent));
      forest?.remove(agent.id);
      if (forest?.isEmpty) this.#forests.delete(serviceKey(agent));
      consoles.notify({ topic: "loggers", ...serviceRef(agent) });
    });
  }

  /** One from each server that has instances of the service and answers in time. */
  async views(service: ServiceRef, filter: ViewFilter = {}, timeoutMs = OTHER_SERVERS_MS): Promise<ForestView[]> {
    const wanted = { ...serviceRef(service), ...filter };
    const serverIds = new Set(this.#agents.list(wanted).map(({ serverId }) => serverId));
    const views = await Promise.all([...serverIds].map((serverId) => this.#view(serverId, wanted, timeoutMs)));
    return views.filter((view) => view !== undefined);
  }

  async merged(service: ServiceRef, instance?: string): Promise<LoggerList> {
    return mergeLoggers(await this.views(service, { instance }));
  }

  /** `undefined` until the instance has reported its tree. */
  async of(agent: AgentRef): Promise<Tree | undefined> {
    const views = await this.views(agent, { instance: agent.id });
    const head = views[0]?.heads[0]?.value;
    return head && { ...head, loggers: mergeLoggers(views).loggers };
  }
}
