import type { Override, OverrideRequest } from "@logtiller/shared/api/overrides";
import { lineage } from "@logtiller/shared/logger-names";
import type { Component } from "@logtiller/shared/protocol/common";
import { type ServiceRef, serviceKey, serviceLabel, serviceRef } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import { RELAY_MS } from "../../agents/hub.ts";
import type { Core } from "../../core.ts";
import { HttpProblem, invalidField } from "../../errors/problem.ts";
import { groupBy } from "../../lib/collections.ts";
import { activeNow } from "../../storage/active-overrides.ts";
import { audited } from "../audit/record.ts";
import type { Trees } from "../loggers/trees.ts";
import { policyOf } from "../policies/policies.ts";
import type { Registry } from "../services/registry.ts";
import { valuesBefore } from "./before.ts";
import { Change, type OverrideHook } from "./change.ts";
import { Distributor } from "./distributor.ts";
import { maskAppender } from "./masking.ts";
import { readReason, readSettings, readTtl } from "./request.ts";
import { type OverrideRow, toOverride } from "./stored.ts";
import { scheduleEndings } from "./upkeep.ts";

const CATALOG_MS = 1000;

/** Every change is stored and audited, then sent; it is answered once the agents confirm it, or after two seconds. */
export class Overrides {
  readonly hooks: OverrideHook[] = [];
  readonly #distributor: Distributor;

  constructor(
    private readonly core: Core,
    private readonly registry: Registry,
    private readonly trees: Trees,
  ) {
    this.#distributor = new Distributor(core, registry, trees);
    scheduleEndings(core, registry, this.#distributor, this.#change.bind(this));
  }

  async create(service: ServiceRef, request: OverrideRequest, caller: Caller): Promise<Override> {
    caller.require("operator", service);
    const { instance, budget } = request;
    if (instance !== undefined && !(await this.registry.knows({ ...service, id: instance }))) {
      throw invalidField("instance", `${serviceLabel(service)} has no instance "${instance}"`);
    }
    const views = await this.trees.views(service, { instance, loggers: lineage(request.logger ?? null) }, RELAY_MS);
    const libraries = views.flatMap(({ heads }) => heads.flatMap(({ value }) => value.libraries));
    const settings = readSettings(
      request,
      libraries.flatMap(({ levels }) => levels),
    );
    const privateConfig = settings.create ? JSON.stringify(settings.create.config) : null;
    if (settings.create) {
      settings.create = { ...settings.create, config: await this.#masked(service, settings.create.config) };
    }

    const [row, revision] = await this.#change(service, caller.name, async (change) => {
      const policy = await policyOf(change.tx, service.environment);
      const ttlMs = readTtl(request.ttl, policy);
      const draft = {
        instance: instance ?? null,
        settings: JSON.stringify(settings),
        privateConfig,
        budget: budget?.events || budget?.perSecond ? JSON.stringify(budget) : null,
        reason: readReason(request.reason, policy),
      };
      return change.start(draft, ttlMs, valuesBefore(settings, views));
    });
    return this.#confirmed(row, revision);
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
    const [row, revision] = await this.#changeOne(id, caller, (change, row) =>
      change.end(row, "reset", reason).then(() => row),
    );
    await this.#distributor.states(row, [], { revision, instance: row.instance });
  }

  async resetAll(service: ServiceRef, caller: Caller, reason?: string): Promise<void> {
    caller.require("operator", service);
    const [, revision] = await this.#change(service, caller.name, async (change) => {
      for (const row of change.active) await change.end(row, "reset", reason);
    });
    await this.#distributor.states(service, [], { revision, instance: null });
  }

  /** Newest first. */
  async active(service: ServiceRef): Promise<Override[]> {
    const where = { ...serviceRef(service), ...activeNow() };
    return this.present(await this.core.db.override.findMany({ where, orderBy: { revision: "desc" } }));
  }

  /** @throws HttpProblem 404, also for one that the caller may not see. */
  async find(id: string, caller: Caller): Promise<OverrideRow> {
    const row = await this.core.db.override.findUnique({ where: { id } });
    if (!row || !caller.may("viewer", row)) throw new HttpProblem(404, "There is no such override.");
    return row;
  }

  /** Adds to each active one the state of its instances. */
  async present(rows: OverrideRow[]): Promise<Override[]> {
    const states = new Map<OverrideRow, Override["instances"] | undefined>();
    const byService = groupBy(
      rows.filter(({ endedAt }) => !endedAt),
      serviceKey,
    );
    await Promise.all(
      [...byService.values()].map(async (group) => {
        const answers = await this.#distributor.states(group[0], group);
        for (const [index, row] of group.entries()) states.set(row, answers[index]);
      }),
    );
    return rows.map((row) => toOverride(row, states.get(row)));
  }

  async #confirmed(row: OverrideRow, revision: number): Promise<Override> {
    const [states] = await this.#distributor.states(row, [row], { revision, instance: row.instance });
    return toOverride(row, states);
  }

  async #masked(service: ServiceRef, config: Component): Promise<Component> {
    const agent = this.core.agents.presence.of(service).at(-1);
    const reply = agent && (await this.core.agents.ask(agent, "catalog", {}, CATALOG_MS));
    const described = reply?.ok ? reply.value.appenders : [];
    return maskAppender(
      config,
      described.find(({ type }) => type.toLowerCase() === config.type.toLowerCase())?.options,
    );
  }

  async #changeOne<Result>(id: string, caller: Caller, work: (change: Change, row: OverrideRow) => Promise<Result>) {
    const found = await this.find(id, caller);
    caller.require("operator", found);
    return this.#change(found, caller.name, (change) => {
      const row = change.active.find((active) => active.id === id);
      if (!row) throw new HttpProblem(404, "This override has already ended.");
      return work(change, row);
    });
  }

  async #change<Result>(service: ServiceRef, actor: string, work: (change: Change) => Promise<Result>) {
    const outcome = await audited(this.core, async (tx, audit): Promise<[Result, revision: number]> => {
      const change = await Change.begin(tx, audit, this.hooks, service, actor);
      return [await work(change), change.revision];
    });
    this.#distributor.announce(service);
    for (const topic of ["overrides", "services"] as const)
      this.core.consoles.notify({ topic, ...serviceRef(service) });
    return outcome;
  }
}
