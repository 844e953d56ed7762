import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import type { AgentRef } from "../../agents/presence.ts";
import type { Core } from "../../core.ts";
import { chunksOf, groupBy } from "../../lib/collections.ts";
import { within } from "../../lib/deadline.ts";
import { pace } from "../../lib/time-slices.ts";
import { insertInSlices } from "../../storage/insert.ts";
import type { Held } from "./stored.ts";

const SAVE_MS = 250;
/** How often what is stored is compared with memory although nothing has changed, in case the database was replaced. */
const COMPARE_MS = 30_000;
const FLUSH_MS = 500;
const ROWS_PER_STATEMENT = 200;

interface Holder {
  held: Held;
  /** False until the agent has reported on this connection. Until then it may also hold what is stored for it. */
  complete: boolean;
  connected: boolean;
}

interface Entry {
  readonly service: ServiceRef;
  readonly holders: Map<string, Holder>;
  /** The ids of the instances whose record may differ from what is stored. */
  readonly unsaved: Set<string>;
}

function markUnsaved({ holders, unsaved }: Entry): void {
  for (const id of holders.keys()) unsaved.add(id);
}

function union(a: Held, b: Held): Held {
  const all: Held = Object.assign({}, a);
  for (const id in b) {
    const [until = null, other] = [b[id], all[id]];
    all[id] = until === null || other === null ? null : Math.max(until, other ?? 0);
  }
  return all;
}

/**
 * Records which overrides each instance may have in force: those that it last reported, and all that it has been sent
 * since. The record outlives the connection and this server, so that an ending can name who has not heard of it.
 */
export class Holdings {
  readonly #db: Core["db"];
  readonly #services = new Map<string, Entry>();
  #saving: Promise<void> = Promise.resolve();
  /** Has every server store what it knows, as far as it can within a moment. Never rejects. */
  readonly flushAll: () => Promise<unknown>;
  /** Has every server compare what is stored for this service with what it knows, without waiting for its turn. */
  readonly compareSoon: (service: ServiceRef) => void;

  constructor({ db, agents, cluster, jobs }: Core) {
    this.#db = db;
    jobs.every(SAVE_MS, "record which overrides instances hold", () => this.#save());
    jobs.every(COMPARE_MS, "compare which overrides instances hold", () => {
      for (const entry of this.#services.values()) markUnsaved(entry);
    });
    this.compareSoon = cluster.topic<ServiceRef>("overrides.compare", (service) => {
      const entry = this.#services.get(serviceKey(service));
      if (entry) markUnsaved(entry);
    }).publish;
    const flush = cluster.procedure("overrides.flush", () => this.flush());
    this.flushAll = () => Promise.all(agents.presence.serverIds().map((id) => flush(id, null, 2 * FLUSH_MS)));

    agents.onDisconnect((agent, departure) => {
      if (agent.serverId !== cluster.serverId) return;
      const gone = departure === "stopped" ? { held: {}, complete: true } : { complete: false };
      this.#update(agent, (holder) => ({ ...holder, ...gone, connected: false }));
    });
  }

  sent(agents: readonly AgentRef[], held: Held): void {
    for (const agent of agents) {
      this.#update(agent, (holder) => ({ held: union(holder.held, held), complete: holder.complete, connected: true }));
    }
  }

  /** The agent has answered the latest set. `applied` lists all that it has in force, and `held` those that it should. */
  confirmed(agent: AgentRef, held: Held, applied: ReadonlySet<string>): void {
    this.#update(agent, (holder) => {
      const kept = Object.entries(holder.held).filter(([id]) => applied.has(id));
      return { held: { ...Object.fromEntries(kept), ...held }, complete: true, connected: true };
    });
  }

  /** Like `flushAll`, for this server alone. */
  async flush(): Promise<void> {
    await within(FLUSH_MS, this.#save()).catch(() => {});
  }

  #update(agent: AgentRef, change: (holder: Holder) => Holder): void {
    const key = serviceKey(agent);
    const entry = this.#services.get(key) ?? { service: serviceRef(agent), holders: new Map(), unsaved: new Set() };
    this.#services.set(key, entry);
    entry.holders.set(agent.id, change(entry.holders.get(agent.id) ?? { held: {}, complete: false, connected: true }));
    entry.unsaved.add(agent.id);
  }

  #save(): Promise<void> {
    this.#saving = this.#saving.catch(() => {}).then(() => this.#saveUnsaved());
    return this.#saving;
  }

  async #saveUnsaved(): Promise<void> {
    for (const [key, entry] of this.#services) {
      for (const ids of chunksOf([...entry.unsaved], ROWS_PER_STATEMENT)) {
        await pace();
        const holders = ids.map((id): [string, Holder] => [id, entry.holders.get(id) as Holder]);
        for (const id of ids) entry.unsaved.delete(id);
        await this.#write(entry.service, holders).catch((error) => {
          for (const id of ids) entry.unsaved.add(id);
          throw error;
        });
        for (const [id, holder] of holders) {
          if (holder.connected || entry.holders.get(id) !== holder) continue;
          entry.holders.delete(id);
          entry.unsaved.delete(id);
        }
      }
      if (entry.holders.size === 0) this.#services.delete(key);
    }
  }

  /** Most instances hold the same, so a few statements serve however many they are. */
  async #write(service: ServiceRef, holders: [string, Holder][]): Promise<void> {
    const { holding } = this.#db;
    const theirs = { ...service, instance: { in: holders.map(([instance]) => instance) } };
    const found = await holding.findMany({ where: theirs, select: { instance: true, overrides: true } });
    const stored = new Map(found.map((row) => [row.instance, row.overrides]));
    const rows = holders.flatMap(([instance, { held, complete }]) => {
      const before = stored.get(instance) ?? "{}";
      const overrides = JSON.stringify(complete ? held : union(JSON.parse(before), held));
      return overrides === before ? [] : { ...service, instance, overrides };
    });
    for (const [overrides, group] of groupBy(rows, (row) => row.overrides)) {
      const where = { ...service, instance: { in: group.map(({ instance }) => instance) } };
      const added = group.filter(({ instance }) => !stored.has(instance));
      if (overrides === "{}") await holding.deleteMany({ where });
      else if (added.length < group.length) await holding.updateMany({ where, data: { overrides } });
      await insertInSlices(holding, added);
    }
  }
}
