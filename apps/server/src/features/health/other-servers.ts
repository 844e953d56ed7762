import type { Agent } from "../../agents/presence.ts";
import type { Core } from "../../core.ts";
import type { Instance as InstanceRow, Server as ServerRow } from "../../generated/sqlite/client.ts";

function toAgent(row: InstanceRow, serverId: string): Agent {
  const { environment, service, id, host, pid, runtime, agentVersion } = row;
  const times = { startedAt: Number(row.startedAt), connectedAt: Number(row.lastSeenAt) };
  const capabilities = JSON.parse(row.capabilities);
  return { environment, service, id, host, pid, runtime, agentVersion, capabilities, serverId, ...times };
}

/**
 * Over Redis, a server that is cut off looks like one that has died. Its heartbeat in the database tells them apart. The
 * instances of one that lives stay listed, so that every answer names them as unanswered rather than leaving them out.
 */
export class OtherServers {
  readonly #core: Core;
  #heartbeats = new Map<string, number>();

  constructor(core: Core) {
    this.#core = core;
  }

  async observe(servers: readonly ServerRow[]): Promise<void> {
    const { db, agents, consoles } = this.#core;
    const alive = servers.filter(({ id, heartbeats }) => heartbeats > (this.#heartbeats.get(id) ?? heartbeats));
    this.#heartbeats = new Map(servers.map(({ id, heartbeats }) => [id, heartbeats]));
    for (const { id: serverId } of alive.filter(({ id }) => agents.presence.isSilent(id))) {
      const rows = await db.instance.findMany({ where: { serverId } });
      const recorded = rows.map((row) => toAgent(row, serverId));
      if (agents.presence.keepUnreachable(serverId, recorded)) consoles.notify({ topic: "services" });
    }
  }

  report(databaseWorks: boolean): void {
    const { agents, cluster, health } = this.#core;
    const { presence } = agents;
    if (health.has("redis")) {
      // With neither way to tell, the others count as alive.
      if (!databaseWorks) for (const serverId of presence.serverIds()) presence.keepUnreachable(serverId);
      return;
    }
    const count = presence.unreachableServerIds().length;
    const who = count === 1 ? "A server that shares the database" : `${count} servers that share the database`;
    const remedy = cluster.link
      ? "Check that every server can reach the same Redis."
      : "Several servers need PostgreSQL and --redis-url.";
    if (count > 0) health.fail("servers", `${who} cannot be reached, so answers lack the instances there. ${remedy}`);
    else health.recover("servers");
  }
}
