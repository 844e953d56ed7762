import type { Instance } from "@logtiller/shared/api/services";
import type { InstanceInfo } from "@logtiller/shared/protocol/agent";
import { isLibraryCapability } from "@logtiller/shared/protocol/version";
import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import type { Agent } from "../../agents/presence.ts";
import type { Instance as InstanceRow, Prisma } from "../../generated/sqlite/client.ts";
import { chunksOf, groupBy } from "../../lib/collections.ts";
import { pace } from "../../lib/time-slices.ts";
import type { Transaction } from "../../storage/database.ts";
import { insertInSlices } from "../../storage/insert.ts";
import { storableTime } from "../../storage/options.ts";
import type { InstanceFacts } from "../loggers/instance-facts.ts";

const ROWS_PER_STATEMENT = 200;
const ROWS_PER_QUERY = 1000;

export function toRow(instance: ServiceRef & InstanceInfo & Partial<Agent>, lastSeenAt: Date): InstanceRow {
  const { environment, service, id, host, pid, runtime, agentVersion } = instance;
  return {
    environment,
    service,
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

/** Libraries and notices come from an instance's tree, so one that has gone has none. */
export function goneInstance(row: InstanceRow): Instance {
  const { id, host, pid, runtime, agentVersion, crashCaptureId } = row;
  return {
    id,
    connected: false,
    host,
    pid,
    runtime,
    agentVersion,
    applicationVersion: null,
    libraries: [],
    notices: [],
    startedAt: row.startedAt.toISOString(),
    lastSeenAt: row.lastSeenAt.toISOString(),
    capabilities: JSON.parse(row.capabilities),
    crashCaptureId,
  };
}

/** Its libraries' capabilities follow its tree. The agent's own are in its handshake, and a read-only one offers none. */
function capabilitiesOf({ capabilities }: Agent, facts: InstanceFacts | undefined): string[] {
  if (!facts?.capabilities.length) return facts?.capabilities ?? [...capabilities];
  return [...new Set([...facts.capabilities, ...capabilities.filter((name) => !isLibraryCapability(name))])];
}

export function connectedInstance(agent: Agent, facts: InstanceFacts | undefined, now: string): Instance {
  const { id, host, pid, runtime, agentVersion, applicationVersion = null } = agent;
  return {
    id,
    connected: true,
    host,
    pid,
    runtime,
    agentVersion,
    applicationVersion,
    libraries: facts?.libraries ?? [],
    notices: facts?.notices ?? [],
    startedAt: storableTime(agent.startedAt).toISOString(),
    lastSeenAt: now,
    capabilities: capabilitiesOf(agent, facts),
    crashCaptureId: null,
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
      await pace();
      const where = { ...serviceRef(group[0]), id: { in: chunk.map(({ id }) => id) } };
      const known = new Set((await db.instance.findMany({ where, select: { id: true } })).map(({ id }) => id));
      const added = chunk.filter(({ id }) => !known.has(id)).map((agent) => toRow(agent, lastSeenAt));
      await insertInSlices(db.instance, added);
      // One that has left may be on another server by now, whose record must stand.
      if (!connected)
        await db.instance.updateMany({ where: { ...where, serverId }, data: { serverId: null, lastSeenAt } });
      else if (known.size > 0) await db.instance.updateMany({ where, data: { serverId, lastSeenAt } });
    }
  }
}
