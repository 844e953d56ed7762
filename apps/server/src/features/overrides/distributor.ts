import type { OverrideResult } from "@logtiller/shared/protocol/overrides";
import { type ServiceRef, serviceKey, serviceLabel, serviceRef } from "@logtiller/shared/service-ref";
import type { Agent } from "../../agents/presence.ts";
import type { Topic } from "../../cluster/cluster.ts";
import type { Core } from "../../core.ts";
import { groupBy } from "../../lib/collections.ts";
import { Listeners } from "../../lib/listeners.ts";
import { logger } from "../../lib/log.ts";
import type { Registry } from "../services/registry.ts";
import type { Deadlines } from "./deadlines.ts";
import type { Holdings } from "./holdings.ts";
import { Rollout } from "./rollout.ts";
import { type OverrideRow, toHeld, toWire } from "./stored.ts";

const log = logger("overrides");

/** How often the database, this server's copy of it and the agents' reports are compared. */
const COMPARE_MS = 2000;
const IDLE_MS = 60_000;

interface Entry {
  readonly service: ServiceRef;
  readonly rollout: Rollout;
  /** The latest read of the database. Reads take turns, so that an older one never overwrites a newer. */
  loading: Promise<void>;
  /** A read is waiting for its turn, and will see whatever is stored by now. */
  queued: boolean;
  usedAt: number;
}

interface Parts {
  readonly registry: Registry;
  readonly deadlines: Deadlines;
  readonly holdings: Holdings;
}

const summaryOf = (rows: readonly Pick<OverrideRow, "id" | "expiresAt">[] = []) =>
  rows
    .map(({ id, expiresAt }) => `${id} ${Number(expiresAt)}`)
    .sort()
    .join();

/** Keeps this server's agents at the state that the database holds, whatever has become of either. */
export class Distributor {
  /** An agent says that an active override has run out there, of budget or of time. */
  readonly ranOut = new Listeners<[row: OverrideRow, result: OverrideResult, agent: Agent]>();
  readonly #core: Core;
  readonly #parts: Parts;
  readonly #entries = new Map<string, Entry>();
  readonly #changed: Topic<ServiceRef>;

  constructor(core: Core, parts: Parts) {
    this.#core = core;
    this.#parts = parts;
    const { agents, cluster, jobs } = core;

    agents.local.preparations.push(async (service) => {
      const entry = this.#entryFor(service);
      if (entry.rollout.revision < 0) await this.#load(entry);
    });
    agents.local.connected.add((agent) => this.#send(this.#entryFor(agent), [agent]));
    agents.local.disconnected.add((agent) => {
      this.#entries.get(serviceKey(agent))?.rollout.leave(agent);
      this.#notify(agent);
    });
    agents.local.reports.add((agent, { status }) => {
      const rollout = this.#entries.get(serviceKey(agent))?.rollout;
      if (!status || !rollout) return;
      if (rollout.report(agent, status)) this.#takeResults(agent, rollout, status.results);
      this.#notify(agent);
    });

    const compare = jobs.every(COMPARE_MS, "compare overrides", () => this.#compare());
    cluster.linked.add(compare.runSoon);
    this.#changed = cluster.topic("overrides.changed", async (service) => {
      const entry = this.#entries.get(serviceKey(service));
      if (entry) await this.#load(entry).catch(compare.runSoon);
    });
  }

  /** Call after the commit. */
  announce(service: ServiceRef): void {
    this.#changed.publish(serviceRef(service));
  }

  /** Absent when none of the service's agents has been here lately. */
  rolloutOf(service: ServiceRef): Rollout | undefined {
    return this.#entries.get(serviceKey(service))?.rollout;
  }

  /** Resolves once this server has read, or failed to read, the changes that have been announced to it. */
  async caughtUp(service: ServiceRef): Promise<void> {
    await this.#entries.get(serviceKey(service))?.loading.catch(() => {});
  }

  #notify(service: ServiceRef): void {
    this.#core.consoles.notify({ topic: "overrides", ...serviceRef(service) });
  }

  #entryFor(target: ServiceRef): Entry {
    const entry = this.#entries.get(serviceKey(target)) ?? {
      service: serviceRef(target),
      rollout: new Rollout(),
      loading: Promise.resolve(),
      queued: false,
      usedAt: 0,
    };
    this.#entries.set(serviceKey(target), entry);
    entry.usedAt = performance.now();
    return entry;
  }

  #load(entry: Entry): Promise<void> {
    if (entry.queued) return entry.loading;
    entry.queued = true;
    const take = async () => {
      entry.queued = false;
      const { service, rollout } = entry;
      const before = rollout.revision;
      const { revision, rows } = await this.#read(service);
      const outcome = rollout.update(revision, rows);
      if (outcome === "same") return;
      this.#send(entry, rollout.agents);
      log.debug(`Sent revision ${revision}`, { ...service, agents: rollout.agents.length });
      if (outcome === "newer" || rollout.agents.length === 0) return;
      log.warn(
        `The database has other overrides for ${serviceLabel(service)} than it had, as after a fail-over or a restored backup. The instances have been sent what it has now.`,
        { revision, revisionBefore: before },
      );
      this.#parts.registry.saveAgain(rollout.agents);
      this.#notify(service);
    };
    entry.loading = entry.loading.then(take, take);
    return entry.loading;
  }

  /** Reads again until no change has come between the revision and the overrides. */
  async #read(service: ServiceRef): Promise<{ revision: number; rows: OverrideRow[] }> {
    const { db } = this.#core;
    const where = { environment_name: { environment: service.environment, name: service.service } };
    const readRevision = async () => (await db.service.findUnique({ where }))?.revision ?? 0;
    for (let revision = await readRevision(); ; ) {
      const rows = await db.override.findMany({ where: { ...service, endedAt: null }, orderBy: { revision: "asc" } });
      const after = await readRevision();
      if (after === revision) return { revision, rows };
      revision = after;
    }
  }

  /** A set may be overtaken by the next on its way to a large fleet. Agents ignore a lower revision than they have. */
  #send({ rollout }: Entry, agents: readonly Agent[]): void {
    const { local } = this.#core.agents;
    const { deadlines, holdings } = this.#parts;
    const overrides = rollout.rows.map((row) => toWire(row, deadlines.remainingMs(row)));
    const set = rollout.setOf(overrides.filter(({ remainingMs }) => remainingMs !== 0));
    for (const { alike, own, whole } of rollout.deliver(agents, set)) {
      void local.broadcast(alike, "overrides", whole ? set : own);
      holdings.sent(alike, toHeld(rollout.rows, own.overrides));
    }
  }

  #takeResults(agent: Agent, { rows }: Rollout, results: readonly OverrideResult[]): void {
    const applied = results.filter(({ state }) => state === "applied");
    this.#parts.holdings.confirmed(agent, toHeld(rows, applied), new Set(applied.map(({ id }) => id)));
    for (const result of results) {
      if (result.state !== "exhausted" && result.state !== "expired") continue;
      const row = rows.find(({ id }) => id === result.id);
      if (row && (row.instance ?? agent.id) === agent.id) this.ranOut.emit(row, result, agent);
    }
  }

  async #compare(): Promise<void> {
    for (const [key, entry] of this.#entries) {
      if (entry.rollout.agents.length === 0 && performance.now() - entry.usedAt > IDLE_MS) this.#entries.delete(key);
      for (const [why, group] of groupBy(entry.rollout.outOfStep(), ({ why }) => why)) {
        const [named, ...others] = group.filter(({ first }) => first).map(({ agent }) => agent);
        const also = others.length > 0 ? `. The same goes for ${others.length} more` : "";
        if (named) log.warn(`${named.id} of ${serviceLabel(named)} ${why}, so it is sent its overrides again${also}`);
        this.#send(
          entry,
          group.map(({ agent }) => agent),
        );
      }
    }
    if (this.#entries.size === 0) return;

    const { db } = this.#core;
    const select = { id: true, environment: true, service: true, expiresAt: true };
    const active = groupBy(await db.override.findMany({ where: { endedAt: null }, select }), serviceKey);
    const services = await db.service.findMany();
    const revisions = new Map(services.map((row) => [serviceKey({ ...row, service: row.name }), row.revision]));
    for (const [key, entry] of this.#entries) {
      const { revision, rows } = entry.rollout;
      const same = revision === (revisions.get(key) ?? 0) && summaryOf(rows) === summaryOf(active.get(key));
      if (!same) await this.#load(entry);
    }
  }
}
