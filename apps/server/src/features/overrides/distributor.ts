import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import { RELAY_MS } from "../../agents/hub.ts";
import type { Procedure, Topic } from "../../cluster/cluster.ts";
import type { Core } from "../../core.ts";
import { compareText } from "../../lib/collections.ts";
import { Listeners } from "../../lib/listeners.ts";
import { logger } from "../../lib/log.ts";
import type { Trees } from "../loggers/trees.ts";
import type { Registry } from "../services/registry.ts";
import { type InstanceState, Rollout } from "./rollout.ts";
import { type OverrideRow, settingsOf } from "./stored.ts";

const log = logger("overrides");

const CONFIRMATION_MS = 2000;
/** How soon a server that missed the news of a change finds it in the database. */
const CATCH_UP_MS = 2000;
const IDLE_MS = 60_000;

type Target = Pick<OverrideRow, "id" | "instance">;

/** A revision to wait for, on one instance or (`null`) on all. */
export interface Awaited {
  readonly revision: number;
  readonly instance: string | null;
}

interface Entry {
  readonly service: ServiceRef;
  readonly rollout: Rollout;
  readonly loaded: Promise<void>;
  usedAt: number;
}

/** Keeps this server's agents at the desired state in the database, and gathers from all servers what they made of it. */
export class Distributor {
  /** An agent says that an active override has used up its budget. */
  readonly exhausted = new Listeners<[row: OverrideRow, detail: string]>();
  readonly #entries = new Map<string, Entry>();
  readonly #changed: Topic<ServiceRef>;
  readonly #states: Procedure<ServiceRef & { targets: Target[]; awaited?: Awaited }, InstanceState[][] | undefined>;

  constructor(
    private readonly core: Core,
    private readonly registry: Registry,
    trees: Trees,
  ) {
    const { agents, cluster, consoles, jobs } = core;
    const notify = (service: ServiceRef) => consoles.notify({ topic: "overrides", ...serviceRef(service) });

    agents.local.preparations.push((service) => this.#entryFor(service).loaded);
    agents.local.connected.add((agent) => {
      const { rollout } = this.#entryFor(agent);
      rollout.statuses.set(agent, undefined);
      if (rollout.revision >= 0) agents.local.tell(agent, "overrides", rollout.toSet());
    });
    agents.local.disconnected.add((agent) => {
      this.#entries.get(serviceKey(agent))?.rollout.leave(agent);
      notify(agent);
    });
    agents.local.reports.add((agent, { status }) => {
      const rollout = this.#entries.get(serviceKey(agent))?.rollout;
      if (!status || !rollout?.statuses.has(agent)) return;
      rollout.report(agent, status);
      for (const { id, state, reason = "Its budget ran out" } of status.results) {
        const row = state === "exhausted" && rollout.rows.find((row) => row.id === id);
        if (row && (row.instance ?? agent.id) === agent.id) this.exhausted.emit(row, `On ${agent.id}: ${reason}`);
      }
      notify(agent);
    });

    const catchUp = jobs.every(CATCH_UP_MS, "catch up with overrides", () => this.#catchUp());
    cluster.linked.add(catchUp.runSoon);
    this.#changed = cluster.topic("overrides.changed", async (service) => {
      const entry = this.#entries.get(serviceKey(service));
      if (entry) await this.#load(entry.service, entry.rollout).catch(catchUp.runSoon);
    });
    this.#states = cluster.procedure("overrides.states", async ({ targets, awaited, ...service }) => {
      const rollout = this.#entries.get(serviceKey(service))?.rollout;
      if (awaited) await rollout?.reached(awaited.revision, awaited.instance, CONFIRMATION_MS);
      if (!rollout) return undefined;
      const active = rollout.rows.map((row) => ({ ...settingsOf(row), id: row.id, instance: row.instance }));
      const levels = active.filter(({ id, level }) => level && targets.some((target) => target.id === id));
      const warnings = new Map(trees.localWarnings(service, levels, active).map((each, at) => [levels[at]?.id, each]));
      return targets.map((target) => rollout.states(target, awaited?.revision, warnings.get(target.id)));
    });
  }

  /** Call after the commit. */
  announce(service: ServiceRef): void {
    this.#changed.publish(serviceRef(service));
  }

  /** For each override, the state of every instance that it is meant for. */
  async states(service: ServiceRef, overrides: readonly Target[], awaited?: Awaited): Promise<InstanceState[][]> {
    const connected = this.core.agents.list({ ...serviceRef(service), instance: awaited?.instance ?? undefined });
    const targets = overrides.map(({ id, instance }) => ({ id, instance }));
    const request = { ...serviceRef(service), targets, awaited };
    const serverIds = new Set(connected.map(({ serverId }) => serverId));
    const timeoutMs = (awaited ? CONFIRMATION_MS : RELAY_MS) + RELAY_MS;
    const answers = await Promise.all([...serverIds].map((serverId) => this.#states(serverId, request, timeoutMs)));

    const unheard = [
      ...connected.map(({ id }) => ({ id, reason: "Its server has not answered" })),
      ...this.registry.dropped(service).map((id) => ({ id, reason: "It has lost its connection" })),
    ];
    return targets.map(({ instance }, index) => {
      const states = new Map<string, InstanceState>();
      for (const { id, reason } of unheard)
        if ((instance ?? id) === id) states.set(id, { id, state: "pending", reason });
      if (instance !== null && !states.has(instance)) {
        states.set(instance, { id: instance, state: "pending", reason: "It is not connected" });
      }
      for (const answer of answers) for (const state of answer?.[index] ?? []) states.set(state.id, state);
      return [...states.values()].sort((a, b) => compareText(a.id, b.id));
    });
  }

  #entryFor(target: ServiceRef): Entry {
    const key = serviceKey(target);
    let entry = this.#entries.get(key);
    if (!entry) {
      const [service, rollout] = [serviceRef(target), new Rollout()];
      entry = { service, rollout, loaded: this.#load(service, rollout), usedAt: 0 };
      entry.loaded.catch(() => rollout.statuses.size === 0 && this.#entries.delete(key));
      this.#entries.set(key, entry);
    }
    entry.usedAt = performance.now();
    return entry;
  }

  /** The revision is read first, so the overrides are at least that new; if newer, their own revision follows. */
  async #load(service: ServiceRef, rollout: Rollout): Promise<void> {
    const { db, agents } = this.core;
    const where = { environment_name: { environment: service.environment, name: service.service } };
    const revision = (await db.service.findUnique({ where }))?.revision ?? 0;
    if (revision <= rollout.revision) return;
    const rows = await db.override.findMany({ where: { ...service, endedAt: null }, orderBy: { revision: "asc" } });
    if (revision <= rollout.revision) return;
    Object.assign(rollout, { revision, rows });
    agents.local.broadcast(service, "overrides", rollout.toSet());
    log.debug(`Sent revision ${revision}`, { ...service, agents: rollout.statuses.size });
  }

  async #catchUp(): Promise<void> {
    for (const [key, { rollout, usedAt }] of this.#entries) {
      if (rollout.statuses.size === 0 && performance.now() - usedAt > IDLE_MS) this.#entries.delete(key);
    }
    if (this.#entries.size === 0) return;
    for (const { environment, name, revision } of await this.core.db.service.findMany()) {
      const entry = this.#entries.get(serviceKey({ environment, service: name }));
      if (entry && revision > entry.rollout.revision) await this.#load(entry.service, entry.rollout);
    }
  }
}
