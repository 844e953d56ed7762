import type { Instance } from "@logtiller/shared/api/services";
import type { InstanceInfo } from "@logtiller/shared/protocol/agent";
import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import type { Agent } from "../../agents/presence.ts";
import type { Instance as InstanceRow, Prisma } from "../../generated/sqlite/client.ts";
import { chunksOf, groupBy } from "../../lib/collections.ts";
import type { Transaction } from "../../storage/database.ts";
import { storableTime } from "../../storage/options.ts";

const ROWS_PER_STATEMENT = 200;
const ROWS_PER_QUERY = 1000;

export function toRow(instance: ServiceRef & InstanceInfo & Partial<Agent>, lastSeenAt: Date): InstanceRow {
  const { id, host, pid, runtime, agentVersion } = instance;
  return {
    ...serviceRef(instance),
    id,
    host,
    pid,
    runtime,
    agentVersion,
    capabilities: JSON.stringify(instance.capabilities ?? []),
    startedAt: storableTime(instance.startedAt),
    lastSeenAt,
    serverId: instance.serverId ?? null,
    crashCaptureId: null,
  };
}

/** `agent`: its connection, while it has one. Libraries and notices come from its tree, and are added by the caller. */
export function toInstance(row: InstanceRow, agent?: Agent): Instance {
  const { id, host, pid, runtime, agentVersion, crashCaptureId } = row;
  return {
    id,
    connected: agent !== undefined,
    host,
    pid,
    runtime,
    agentVersion,
    applicationVersion: agent?.applicationVersion ?? null,
    libraries: [],
    notices: [],
    startedAt: row.startedAt.toISOString(),
    lastSeenAt: row.lastSeenAt.toISOString(),
    capabilities: JSON.parse(row.capabilities),
    crashCaptureId,
  };
}

/**
 * The matching rows, or at least each service's latest `perService`. Short-lived jobs can leave tens of thousands, and
 * reading those at once would hold up the server.
 */
export async function latestRows(db: Transaction, where: Prisma.InstanceWhereInput, perService: number) {
  if ((await db.instance.count({ where })) <= ROWS_PER_QUERY) return db.instance.findMany({ where });
  const rows: InstanceRow[] = [];
  for (const service of await db.instance.groupBy({ by: ["environment", "service"], where })) {
    const latest = { where: { ...where, ...service }, orderBy: { lastSeenAt: "desc" }, take: perService } as const;
    rows.push(...(await db.instance.findMany(latest)));
  }
  return rows;
}

/** Records that these agents are on this server, or have left it, in a few statements however many they are. */
export async function saveInstances(db: Transaction, agents: Agent[], connected: boolean): Promise<void> {
  const lastSeenAt = new Date();
  for (const group of groupBy(agents, serviceKey).values()) {
    const { serverId } = group[0];
    for (const chunk of chunksOf(group, ROWS_PER_STATEMENT)) {
      const where = { ...serviceRef(group[0]), id: { in: chunk.map(({ id }) => id) } };
      const known = new Set((await db.instance.findMany({ where, select: { id: true } })).map(({ id }) => id));
      const added = chunk.filter(({ id }) => !known.has(id)).map((agent) => toRow(agent, lastSeenAt));
      if (added.length > 0) await db.instance.createMany({ data: added });
      // One that has left may be on another server by now, whose record must stand.
      if (!connected)
        await db.instance.updateMany({ where: { ...where, serverId }, data: { serverId: null, lastSeenAt } });
      else if (known.size > 0) await db.instance.updateMany({ where, data: { serverId, lastSeenAt } });
    }
  }
}
