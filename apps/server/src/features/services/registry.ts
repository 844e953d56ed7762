import type { Instance } from "@logtiller/shared/api/services";
import type { InstanceInfo } from "@logtiller/shared/protocol/agent";
import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import { type Agent, type AgentRef, agentRef, type Departure } from "../../agents/presence.ts";
import type { Core } from "../../core.ts";
import type { Instance as InstanceRow } from "../../generated/sqlite/client.ts";
import { groupBy } from "../../lib/collections.ts";
import { within } from "../../lib/deadline.ts";
import type { Transaction } from "../../storage/database.ts";
import { goneInstance, latestRows, saveInstances, toRow } from "./instance-rows.ts";

/** For this long, an instance that dropped its connection is expected back. */
const EXPECTED_BACK_MS = 30_000;
/** A fleet that connects at once is saved in a few batches. Until then, requests are answered from memory. */
const SAVE_MS = 250;
const FLUSH_MS = 500;
const GONE_INSTANCES_LISTED = 100;
const FORGET_SERVICE_MS = 7 * 86_400_000;
const MAX_UPKEEP_INTERVAL_MS = 60_000;

function instanceKey(instance: AgentRef): string {
  return `${serviceKey(instance)}\n${instance.id}`;
}

/** Remembers services and instances. Rows are written behind the connections, so a database write delays no agent. */
export class Registry {
  readonly upkeepIntervalMs: number;
  /** Call after deleting a service's rows: every server then drops what it remembers of it. */
  readonly forget: (service: ServiceRef) => void;
  /** Has every server store the instances that it has yet to, as far as it can within a moment. Never rejects. */
  readonly flushAll: () => Promise<unknown>;
  readonly #core: Core;
  readonly #ensured = new Map<string, Promise<unknown>>();
  #unsaved = new Map<string, Agent>();
  #saving: Promise<void> = Promise.resolve();
  #beingSaved = 0;
  /** Those that left any server a moment ago, oldest first. */
  readonly #departed = new Map<string, { row: InstanceRow; departure: Departure | "restart"; at: number }>();

  /** The instances that were connected when a server last stopped or died are expected back. */
  static async open(core: Core): Promise<Registry> {
    const registry = new Registry(core);
    const lastSeenAt = { gt: new Date(Date.now() - 3 * MAX_UPKEEP_INTERVAL_MS) };
    for (const row of await core.db.instance.findMany({ where: { serverId: { not: null }, lastSeenAt } })) {
      registry.#departed.set(instanceKey(row), { row, departure: "restart", at: performance.now() });
    }
    return registry;
  }

  private constructor(core: Core) {
    const { agents, cluster, consoles, jobs, settings, stopping } = core;
    this.#core = core;
    this.upkeepIntervalMs = Math.min(settings.forgetAfter / 4, MAX_UPKEEP_INTERVAL_MS);

    jobs.every(SAVE_MS, "save instances", () => this.#saveInTurn());
    const flush = cluster.procedure("instances.flush", () => within(FLUSH_MS, this.#saveInTurn()).catch(() => {}));
    this.flushAll = () => Promise.all(agents.presence.serverIds().map((id) => flush(id, null, 2 * FLUSH_MS)));
    const changed = (agent: Agent) => {
      if (stopping.aborted) return;
      this.#unsaved.set(instanceKey(agent), agent);
      consoles.notify({ topic: "services", ...serviceRef(agent) });
    };
    // An agent is let in even if its service cannot be stored. Saving its instance tries that again.
    agents.local.preparations.push((service) => within(SAVE_MS, this.#ensureService(service)).catch(() => {}));
    this.forget = cluster.topic<ServiceRef>("service.removed", (service) => this.#forget(service)).publish;
    agents.local.connected.add(changed);
    agents.local.disconnected.add(changed);
    agents.onConnect((agent) => this.#departed.delete(instanceKey(agent)));
    agents.onDisconnect((agent, departure) => {
      this.#departed.set(instanceKey(agent), { row: toRow(agent, new Date()), departure, at: performance.now() });
    });
    agents.presence.serverLeft.add(() => consoles.notify({ topic: "services" }));
    jobs.every(1000, "stop expecting instances", () => this.#stopExpecting());
    jobs.every(this.upkeepIntervalMs, "forget gone instances", () => this.#upkeep());
  }

  /** The service's instances that have just lost their connection. `byRestart`: they lost it when a server stopped. */
  dropped({ environment, service }: ServiceRef): { id: string; byRestart: boolean }[] {
    return [...this.#departed.values()]
      .filter(
        ({ row, departure }) => departure !== "stopped" && row.service === service && row.environment === environment,
      )
      .map(({ row, departure }) => ({ id: row.id, byRestart: departure === "restart" }));
  }

  /** When an instance left, if that was a moment ago and so may not be stored yet. */
  leftAt(instance: AgentRef): Date | undefined {
    return this.#departed.get(instanceKey(instance))?.row.lastSeenAt;
  }

  /** For connected agents whose rows the database may have lost. */
  saveAgain(agents: readonly Agent[]): void {
    for (const agent of agents) {
      this.#ensured.delete(serviceKey(agent));
      this.#unsaved.set(instanceKey(agent), agent);
    }
  }

  async knows(instance: AgentRef): Promise<boolean> {
    if (this.#core.agents.presence.find(instance) || this.#departed.has(instanceKey(instance))) return true;
    return (await this.#core.db.instance.count({ where: agentRef(instance) })) > 0;
  }

  /** For a service: the latest of its instances that have gone. */
  async gone(only?: ServiceRef): Promise<(service: ServiceRef) => Instance[]> {
    const { db, agents } = this.#core;
    const elsewhere = [{ serverId: null }, { serverId: { notIn: agents.presence.serverIds() } }];
    const where = { ...only, OR: [...elsewhere, { crashCaptureId: { not: null } }] };
    const stored = await latestRows(db, where, GONE_INSTANCES_LISTED);
    const rows = [...[...this.#departed.values()].map(({ row }) => row), ...stored];
    const byService = groupBy(new Map(rows.map((row) => [instanceKey(row), row])).values(), serviceKey);
    return (service) =>
      (byService.get(serviceKey(service)) ?? [])
        .filter((row) => !agents.presence.find(row))
        .sort((a, b) => Number(b.lastSeenAt) - Number(a.lastSeenAt))
        .slice(0, GONE_INSTANCES_LISTED)
        .map(goneInstance);
  }

  /** Links an instance to its crash dump, even if it never connected. Notify "services" after the commit. */
  async markCrashed(tx: Transaction, service: ServiceRef, instance: InstanceInfo, captureId: string): Promise<void> {
    const row = toRow({ ...instance, ...serviceRef(service) }, new Date());
    const crash = { crashCaptureId: captureId, lastSeenAt: row.lastSeenAt, serverId: null };
    const where = { environment_service_id: agentRef(row) };
    await tx.instance.upsert({ where, create: { ...row, ...crash }, update: crash });
    this.#departed.delete(instanceKey(row));
  }

  #forget(service: ServiceRef): void {
    const key = serviceKey(service);
    this.#ensured.delete(key);
    for (const instances of [this.#departed, this.#unsaved]) {
      for (const instance of instances.keys()) if (instance.startsWith(`${key}\n`)) instances.delete(instance);
    }
    // One that connected during the removal brings the service back.
    const { agents, cluster } = this.#core;
    for (const agent of agents.presence.of(service)) {
      if (agent.serverId === cluster.serverId) this.#unsaved.set(instanceKey(agent), agent);
    }
  }

  #ensureService({ environment, service: name }: ServiceRef): Promise<unknown> {
    const key = serviceKey({ environment, service: name });
    const lastSeenAt = new Date();
    const ensured =
      this.#ensured.get(key) ??
      this.#core.db.service
        .upsert({
          where: { environment_name: { environment, name } },
          create: { environment, name, lastSeenAt },
          update: { lastSeenAt },
        })
        .catch((error) => {
          this.#ensured.delete(key);
          throw error;
        });
    this.#ensured.set(key, ensured);
    return ensured;
  }

  #saveInTurn(): Promise<void> {
    this.#saving = this.#saving.catch(() => {}).then(() => this.#save());
    return this.#saving;
  }

  async #save(): Promise<void> {
    const { db, agents } = this.#core;
    const batch = this.#unsaved;
    this.#unsaved = new Map();
    this.#beingSaved = batch.size;
    try {
      const byState = groupBy(batch.values(), (agent) => agents.presence.find(agent) === agent);
      for (const agent of byState.get(true) ?? []) await this.#ensureService(agent);
      for (const [connected, group] of byState) await saveInstances(db, group, connected);
    } catch (error) {
      // Instances that have disconnected are dropped, so that memory does not grow during a long outage.
      const stillHere = [...batch].filter(([, agent]) => agents.presence.find(agent) === agent);
      this.#unsaved = new Map([...stillHere, ...this.#unsaved]);
      throw error;
    } finally {
      this.#beingSaved = 0;
    }
  }

  #stopExpecting(): void {
    const since = performance.now() - Math.min(EXPECTED_BACK_MS, this.#core.settings.forgetAfter);
    for (const [key, { row, at }] of this.#departed) {
      if (at > since) break;
      this.#departed.delete(key);
      this.#core.consoles.notify({ topic: "overrides", ...serviceRef(row) });
    }
  }

  async #upkeep(): Promise<void> {
    const { db, agents, cluster, consoles, settings } = this.#core;
    const { serverId } = cluster;
    const now = new Date();
    this.#ensured.clear();

    const here = agents.list().filter((agent) => agent.serverId === serverId);
    const pending = this.#unsaved.size + this.#beingSaved;
    const { count } = await db.instance.updateMany({ where: { serverId }, data: { lastSeenAt: now } });
    // Writing every row again is for a database that has lost some. Those on their way to it are no sign of that.
    if (Math.abs(count - here.length) > pending) {
      await db.instance.updateMany({ where: { serverId }, data: { serverId: null } });
      await saveInstances(db, here, true);
    }

    const stale = {
      lastSeenAt: { lt: new Date(Number(now) - settings.forgetAfter) },
      OR: [{ serverId: null }, { serverId: { notIn: agents.presence.serverIds() } }],
    };
    for (const service of await db.instance.groupBy({ by: ["environment", "service"], where: stale })) {
      const { environment, service: name } = service;
      await db.service.updateMany({ where: { environment, name }, data: { lastSeenAt: now } });
      await db.instance.deleteMany({ where: { ...service, ...stale } });
      consoles.notify({ topic: "services", ...service });
    }
    await this.#forgetServices(new Date(Number(now) - FORGET_SERVICE_MS));
  }

  async #forgetServices(before: Date): Promise<void> {
    const { db, consoles } = this.#core;
    const idle = { lastSeenAt: { lt: before } };
    for (const { environment, name } of await db.service.findMany({ where: idle })) {
      const service = { environment, service: name };
      const inUse =
        (await db.instance.count({ where: service })) +
        (await db.override.count({ where: { ...service, endedAt: null } }));
      if (inUse) await db.service.updateMany({ where: { environment, name }, data: { lastSeenAt: new Date() } });
      else await db.service.deleteMany({ where: { environment, name, ...idle } });
      consoles.notify({ topic: "services", ...service });
    }
  }
}
