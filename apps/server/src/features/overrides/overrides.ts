import type { Override, OverrideRequest } from "@logtiller/shared/api/overrides";
import { type LoggerName, lineage } from "@logtiller/shared/logger-names";
import type { Component } from "@logtiller/shared/protocol/common";
import { isPlainLevel } from "@logtiller/shared/rules/settings";
import { type ServiceRef, serviceKey, serviceLabel, serviceRef } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import { RELAY_MS } from "../../agents/hub.ts";
import type { Core } from "../../core.ts";
import { HttpProblem, invalidField } from "../../errors/problem.ts";
import { compareText, groupBy } from "../../lib/collections.ts";
import { activeNow } from "../../storage/active-overrides.ts";
import { audited, SYSTEM } from "../audit/record.ts";
import { readQuery } from "../events/selection.ts";
import type { Trees } from "../loggers/trees.ts";
import { policyOf } from "../policies/policies.ts";
import type { Registry } from "../services/registry.ts";
import { valuesBefore } from "./before.ts";
import { Confirmations } from "./confirmations.ts";
import { Deadlines } from "./deadlines.ts";
import { Distributor } from "./distributor.ts";
import { Endings } from "./endings.ts";
import { Holdings } from "./holdings.ts";
import { maskAppender } from "./masking.ts";
import { readReason, readSettings, readTtl } from "./request.ts";
import type { Progress } from "./rollout.ts";
import { type InstanceState, type OverrideRow, settingsOf, toOverride } from "./stored.ts";
import { type OverrideHook, OverrideTransaction } from "./transaction.ts";
import { scheduleUpkeep } from "./upkeep.ts";

const CATALOG_MS = 1000;

/** What the features that make overrides of their own add to a request. */
interface Origin extends Partial<Pick<OverrideRow, "groupId" | "mcpCaller">> {
  /** Throws to refuse. The service is locked meanwhile, so these stay its active overrides. */
  check?(active: readonly OverrideRow[]): void;
}

type Work<Result> = (change: OverrideTransaction) => Promise<Result>;

/** Every change is stored and audited, then sent; it is answered once the agents confirm it, or after two seconds. */
export class Overrides {
  readonly hooks: OverrideHook[] = [];
  /** Has every server store which overrides its instances hold. Never rejects. */
  readonly flushHoldings: Holdings["flushAll"];
  readonly #core: Core;
  readonly #registry: Registry;
  readonly #trees: Trees;
  readonly #startedAt = new Date();
  readonly #deadlines = new Deadlines();
  readonly #distributor: Distributor;
  readonly #confirmations: Confirmations;
  readonly #endings: Endings;

  constructor(core: Core, registry: Registry, trees: Trees) {
    const holdings = new Holdings(core);
    const deadlines = this.#deadlines;
    this.flushHoldings = holdings.flushAll;
    this.#core = core;
    this.#registry = registry;
    this.#trees = trees;
    this.#distributor = new Distributor(core, { registry, deadlines, holdings });
    this.#confirmations = new Confirmations(core, this.#distributor, holdings, trees);
    this.#endings = new Endings(core, registry, holdings);
    scheduleUpkeep(core, {
      registry,
      deadlines,
      distributor: this.#distributor,
      endings: this.#endings,
      change: this.#change.bind(this),
      settle: (row) => this.#confirmed(row),
    });
  }

  async create(service: ServiceRef, request: OverrideRequest, caller: Caller, origin: Origin = {}): Promise<Override> {
    return (await this.createIn([service], request, caller, origin))[0] as Override;
  }

  /** Stores it for all of these services or for none. They are locked in the order given. */
  async createIn(services: readonly ServiceRef[], request: OverrideRequest, caller: Caller, origin: Origin) {
    const starts = services.map(
      async (service) => [service, await this.#prepare(service, request, caller, origin)] as const,
    );
    const outcomes = await this.#changeEach(await Promise.all(starts), caller.name);
    return Promise.all(outcomes.map(([row, revision]) => this.#confirmed(row, revision)));
  }

  /** Gives a service an override of a group in its author's name, unless it has had one or `model` has ended. */
  async copy(model: OverrideRow, service: ServiceRef, ttlMs: number | null): Promise<void> {
    const { id, settings, triggerQuery, budget, reason, groupId } = model;
    await this.#change(service, model.createdBy, async (change) => {
      // Writing the row makes a change that ends the group wait for this one.
      const { count } = await change.tx.override.updateMany({ where: { id, endedAt: null }, data: { groupId } });
      if (count === 0 || (await change.tx.override.count({ where: { ...service, groupId } })) > 0) return;
      const draft = { settings, triggerQuery, budget, reason, groupId };
      await change.start({ ...draft, instance: null, privateConfig: null, mcpCaller: null }, ttlMs, {}, true);
    });
  }

  /** Does the slow part of creating an override, before any service is locked. */
  async #prepare(
    service: ServiceRef,
    request: OverrideRequest,
    caller: Caller,
    origin: Origin,
  ): Promise<Work<OverrideRow>> {
    caller.require("operator", service);
    const { instance, budget } = request;
    if (instance !== undefined && !(await this.#registry.knows({ ...service, id: instance }))) {
      throw invalidField("instance", `${serviceLabel(service)} has no instance "${instance}"`);
    }
    const views = await this.#trees.views(service, { instance, loggers: lineage(request.logger ?? null) }, RELAY_MS);
    const libraries = views.flatMap(({ heads }) => heads.flatMap(({ value }) => value.libraries));
    const levels = libraries.flatMap((library) => library.levels);
    const settings = readSettings(request, levels);
    const trigger = settings.trigger && (await readQuery({ q: settings.trigger }, async () => levels, "trigger"));
    if (settings.notify && !this.#core.settings.webhookUrl) {
      throw invalidField("notify", "This server has no webhook. Start it with LOGTILLER_WEBHOOK_URL");
    }
    const privateConfig = settings.create ? JSON.stringify(settings.create.config) : null;
    if (settings.create) {
      settings.create = { ...settings.create, config: await this.#masked(service, settings.create.config) };
    }

    return async (change) => {
      const { groupId = null, mcpCaller = null, check } = origin;
      check?.(change.active);
      const policy = await policyOf(change.tx, service.environment);
      const ttlMs = readTtl(request.ttl, policy);
      const draft = {
        instance: instance ?? null,
        settings: JSON.stringify(settings),
        privateConfig,
        triggerQuery: trigger ? JSON.stringify(trigger) : null,
        budget: budget?.events || budget?.perSecond ? JSON.stringify(budget) : null,
        reason: readReason(request.reason, policy),
        groupId,
        mcpCaller,
      };
      // A check holds only now, so what has passed one cannot wait to replace others.
      return change.start(draft, ttlMs, valuesBefore(settings, views), !check && this.#expectsAnswer(service));
    };
  }

  /** It then lasts `ttl` from now. */
  async extend(id: string, { ttl, reason }: { ttl: string; reason?: string }, caller: Caller): Promise<Override> {
    const [row, revision] = await this.#changeOne(id, caller, async (change, row) => {
      const policy = await policyOf(change.tx, row.environment);
      return change.extend(row, readTtl(ttl, policy), readReason(reason?.trim() || row.reason, policy));
    });
    return this.#confirmed(row, revision);
  }

  async reset(id: string, caller: Caller, reason?: string): Promise<void> {
    // A client that withdraws a refused change finds that the server has done so already.
    const found = await this.find(id, caller);
    if (found.endCause === "refused") return caller.require("operator", found);
    const [row, revision] = await this.#changeOne(id, caller, (change, row) =>
      change.end(row, "reset", reason).then(() => row),
    );
    await this.#confirmations.gather(row, [], { revision, instance: row.instance });
  }

  resetAll(service: ServiceRef, caller: Caller, reason?: string): Promise<void> {
    return this.resetIn([service], caller, reason, () => true);
  }

  /** Ends the chosen overrides of all of these services, or of none. They are locked in the order given. */
  async resetIn(
    services: readonly ServiceRef[],
    caller: Caller,
    reason: string | undefined,
    chosen: (row: OverrideRow) => boolean,
  ): Promise<void> {
    const ends = services.map((service) => {
      caller.require("operator", service);
      const end: Work<ServiceRef> = async (change) => {
        for (const row of change.active.filter(chosen)) await change.end(row, "reset", reason);
        return service;
      };
      return [service, end] as const;
    });
    const outcomes = await this.#changeEach(ends, caller.name);
    await Promise.all(
      outcomes.map(([service, revision]) => this.#confirmations.gather(service, [], { revision, instance: null })),
    );
  }

  /** Ends the levels that hold for everyone on every instance on this logger, and no other setting made with them. */
  async resetLevel(service: ServiceRef, logger: LoggerName, caller: Caller, reason?: string): Promise<void> {
    caller.require("operator", service);
    const [, revision] = await this.#change(service, caller.name, async (change) => {
      for (const row of change.active) {
        const settings = settingsOf(row);
        if (row.instance === null && settings.logger === logger && isPlainLevel(settings))
          await change.resetLevel(row, reason);
      }
    });
    await this.#confirmations.gather(service, [], { revision, instance: null });
  }

  async dismiss(id: string, dismissal: { instance?: string; reason?: string }, caller: Caller): Promise<Override> {
    const row = await this.find(id, caller);
    caller.require("operator", row);
    if (!row.endedAt) throw new HttpProblem(409, "This override has not ended.");
    await this.#endings.dismiss(row, caller, dismissal);
    return (await this.present([row]))[0] as Override;
  }

  /** Those that have ended, but that some instance may still hold. Newest first. */
  async unconfirmed(scope: Partial<ServiceRef>, caller: Caller): Promise<Override[]> {
    return (await this.#endings.unconfirmed(scope))
      .filter(({ row }) => caller.may("viewer", row))
      .map(({ row, holders }) => toOverride(row, { instances: this.#endings.states(row, holders) }));
  }

  /** Newest first. */
  async active(service: ServiceRef): Promise<Override[]> {
    const where = { ...serviceRef(service), ...activeNow() };
    return this.present(await this.#core.db.override.findMany({ where, orderBy: { revision: "desc" } }));
  }

  /** @throws HttpProblem 404, also for one that the caller may not see. */
  async find(id: string, caller: Caller): Promise<OverrideRow> {
    const row = await this.#core.db.override.findUnique({ where: { id } });
    if (!row || !caller.may("viewer", row)) throw new HttpProblem(404, "There is no such override.");
    return row;
  }

  /** Adds to each the state of its instances. */
  async present(rows: OverrideRow[]): Promise<Override[]> {
    const presented = new Map<OverrideRow, Override>();
    const presentActive = async (group: [OverrideRow, ...OverrideRow[]]) => {
      const progress = await this.#confirmations.gather(group[0], group);
      for (const [index, row] of group.entries()) presented.set(row, this.#toActive(row, progress[index]?.instances));
    };
    const presentEnded = async (ended: OverrideRow[]) => {
      if (!ended[0]) return;
      const scope = groupBy(ended, serviceKey).size === 1 ? ended[0] : {};
      const holders = new Map((await this.#endings.unconfirmed(scope)).map(({ row, holders }) => [row.id, holders]));
      for (const row of ended)
        presented.set(row, toOverride(row, { instances: this.#endings.states(row, holders.get(row.id)) }));
    };
    const active = groupBy(
      rows.filter(({ endedAt }) => !endedAt),
      serviceKey,
    );
    await Promise.all([
      ...[...active.values()].map(presentActive),
      presentEnded(rows.filter(({ endedAt }) => endedAt)),
    ]);
    return rows.map((row) => presented.get(row) as Override);
  }

  /**
   * An instance that has left is no failure of a change, so it is listed apart. It is pending only for an override that
   * is meant for it alone, or that it had when this server's restart cut it off.
   */
  #toActive(row: OverrideRow, connected: InstanceState[] = []): Override {
    const lost = new Map<string, InstanceState>();
    const disconnected: string[] = [];
    for (const { id, byRestart } of this.#registry.dropped(row)) {
      if (row.instance === id || (row.instance === null && byRestart && row.createdAt < this.#startedAt)) {
        lost.set(id, { id, state: "pending", reason: "It has lost its connection" });
      } else if (row.instance === null) disconnected.push(id);
    }
    return toOverride(row, {
      remainingMs: this.#deadlines.remainingMs(row),
      instances:
        lost.size === 0
          ? connected
          : [...connected.filter(({ id }) => !lost.has(id)), ...lost.values()].sort((a, b) => compareText(a.id, b.id)),
      disconnected: disconnected.length > 0 ? disconnected : undefined,
    });
  }

  /** Whether some instance of the service is connected, or was a moment ago. */
  #expectsAnswer(service: ServiceRef): boolean {
    return this.#core.agents.presence.has(service) || this.#registry.dropped(service).length > 0;
  }

  /**
   * What the instances have made of an override, once they have answered `revision` if one is given. One that waits to
   * replace others does so when an instance has accepted it, and is withdrawn when all have refused it.
   */
  async #confirmed(row: OverrideRow, revision?: number): Promise<Override> {
    const awaited = revision === undefined ? undefined : { revision, instance: row.instance };
    const [{ instances, accepted }] = (await this.#confirmations.gather(row, [row], awaited)) as [Progress];
    const refused = !accepted && instances.length > 0 && instances.every(({ state }) => state === "failed");
    if (!row.replacing || !(accepted || refused || !this.#expectsAnswer(row))) return this.#toActive(row, instances);

    const settle = this.#change(row, refused ? SYSTEM : row.createdBy, async (change) => {
      const current = change.find(row.id);
      if (!current?.replacing) return undefined;
      return refused ? change.end(current, "refused", instances[0]?.reason) : change.replaceOthers(current);
    });
    // The change itself is stored, so its request has succeeded. The upkeep tries this step again.
    await (awaited ? settle.catch(() => {}) : settle);
    const stored = refused && (await this.#core.db.override.findUnique({ where: { id: row.id } }));
    return stored ? toOverride(stored, { instances }) : this.#toActive(row, instances);
  }

  async #masked(service: ServiceRef, config: Component): Promise<Component> {
    const agent = this.#core.agents.presence.of(service).at(-1);
    const reply = agent && (await this.#core.agents.ask(agent, "catalog", {}, CATALOG_MS));
    const described = reply?.ok ? reply.value.appenders : [];
    return maskAppender(
      config,
      described.find(({ type }) => type.toLowerCase() === config.type.toLowerCase())?.options,
    );
  }

  async #changeOne<Result>(
    id: string,
    caller: Caller,
    work: (change: OverrideTransaction, row: OverrideRow) => Promise<Result>,
  ) {
    const found = await this.find(id, caller);
    caller.require("operator", found);
    return this.#change(found, caller.name, (change) => {
      const row = change.find(id);
      if (!row) throw new HttpProblem(404, "This override has already ended.");
      return work(change, row);
    });
  }

  async #change<Result>(service: ServiceRef, actor: string, work: Work<Result>) {
    return (await this.#changeEach([[service, work]], actor))[0] as [Result, revision: number];
  }

  async #changeEach<Result>(works: readonly (readonly [ServiceRef, Work<Result>])[], actor: string) {
    const outcomes: [Result, revision: number][] = [];
    await audited(this.#core, async (tx, audit) => {
      for (const [service, work] of works) {
        const scope = { tx, audit, hooks: this.hooks, service: serviceRef(service), actor };
        const change = await OverrideTransaction.begin(scope, this.#deadlines);
        outcomes.push([await work(change), change.revision]);
      }
    });
    for (const [service] of works) {
      this.#distributor.announce(service);
      for (const topic of ["overrides", "services"] as const)
        this.#core.consoles.notify({ topic, ...serviceRef(service) });
    }
    return outcomes;
  }
}
