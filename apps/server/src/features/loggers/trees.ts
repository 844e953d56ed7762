import type { LoggerList } from "@logtiller/shared/api/loggers";
import { LIMITS } from "@logtiller/shared/limits";
import type { Tree } from "@logtiller/shared/protocol/tree";
import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import { RELAY_MS } from "../../agents/hub.ts";
import type { AgentRef } from "../../agents/presence.ts";
import type { Procedure } from "../../cluster/cluster.ts";
import type { Core } from "../../core.ts";
import { Forest, type ForestView, type ViewFilter } from "./forest.ts";
import { factsIn, type InstanceFacts, type SharedFacts } from "./instance-facts.ts";
import { mergeLoggers } from "./merge.ts";
import { type ScopedChange, warningsIn } from "./warnings.ts";

const OTHER_SERVERS_MS = 2000;

/** The logger trees of connected instances. Each is kept by the server that holds the connection. */
export class Trees {
  readonly #forests = new Map<string, Forest>();
  readonly #agents: Core["agents"];
  readonly #serverId: string;
  readonly #view: Procedure<ServiceRef & ViewFilter, ForestView | undefined>;
  readonly #facts: Procedure<{ only?: ServiceRef }, [service: string, SharedFacts[]][]>;

  constructor({ agents, cluster, consoles }: Core) {
    this.#agents = agents;
    this.#serverId = cluster.serverId;
    this.#view = cluster.procedure("trees.view", (wanted) => this.#forests.get(serviceKey(wanted))?.view(wanted));
    this.#facts = cluster.procedure("trees.facts", ({ only }) =>
      [...this.#forests]
        .filter(([key]) => !only || key === serviceKey(only))
        .map(([key, forest]) => [key, factsIn(forest.view({ loggers: [] }))]),
    );

    agents.local.reports.add((agent, { tree, status }) => {
      const key = serviceKey(agent);
      if (!tree) {
        if (status) this.#forests.get(key)?.answered(agent.id, status.revision);
        return;
      }
      const forest = this.#forests.get(key) ?? new Forest();
      this.#forests.set(key, forest);
      if (forest.apply(agent.id, tree, status?.revision) > LIMITS.treeLoggers) {
        agents.local.expel(agent, `its tree has more than ${LIMITS.treeLoggers} loggers`);
      }
      // The overrides' warnings follow the tree, and an instance's libraries and notices follow its head.
      for (const topic of ["loggers", "overrides", ...(tree.head ? (["services"] as const) : [])] as const) {
        consoles.notify({ topic, ...serviceRef(agent) });
      }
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

  /** Finds a connected instance's libraries and notices, for one service or all. */
  async facts(only?: ServiceRef): Promise<(agent: AgentRef) => InstanceFacts | undefined> {
    const serverIds = new Set(this.#agents.list(only).map(({ serverId }) => serverId));
    const answers = await Promise.all([...serverIds].map((serverId) => this.#facts(serverId, { only }, RELAY_MS)));
    const found = new Map<string, Map<string, InstanceFacts>>();
    for (const [service, groups] of answers.flatMap((answer) => answer ?? [])) {
      const byId = found.get(service) ?? new Map<string, InstanceFacts>();
      found.set(service, byId);
      for (const { facts, instances } of groups) for (const id of instances) byId.set(id, facts);
    }
    return (agent) => found.get(serviceKey(agent))?.get(agent.id);
  }

  /** For each of the `wanted` overrides, the warnings of the instances on this very server. */
  localWarnings(service: ServiceRef, wanted: ScopedChange[], active: ScopedChange[]): Map<string, string[]>[] {
    const forest = this.#forests.get(serviceKey(service));
    return forest && wanted.length > 0 ? warningsIn(forest.peek(), wanted, active) : [];
  }

  async merged(service: ServiceRef, instance?: string): Promise<LoggerList> {
    const views = await this.views(service, { instance });
    return { ...mergeLoggers(views), unanswered: this.missingFrom(views, service, instance) };
  }

  /** The instances that the views lack because another server has not told of them. */
  missingFrom(views: ForestView[], service: ServiceRef, instance?: string): string[] {
    const present = new Set(views.flatMap(({ roster }) => roster));
    const elsewhere = this.#agents
      .list({ ...serviceRef(service), instance })
      .filter(({ serverId }) => serverId !== this.#serverId);
    return elsewhere
      .map(({ id }) => id)
      .filter((id) => !present.has(id))
      .sort();
  }

  /** `undefined` until the instance has reported its tree. */
  async of(agent: AgentRef): Promise<Tree | undefined> {
    const views = await this.views(agent, { instance: agent.id });
    const head = views[0]?.heads[0]?.value;
    return head && { ...head, loggers: mergeLoggers(views).loggers };
  }
}
