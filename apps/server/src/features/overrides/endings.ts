import { type ServiceRef, serviceRef } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import { BEHIND_FIRST_RELEASE } from "../../agents/presence.ts";
import type { Core } from "../../core.ts";
import { compareText, groupBy } from "../../lib/collections.ts";
import { pace } from "../../lib/time-slices.ts";
import { audited } from "../audit/record.ts";
import type { Registry } from "../services/registry.ts";
import { describeOverride } from "./describe.ts";
import type { Holdings } from "./holdings.ts";
import { type Held, type InstanceState, type OverrideRow, toSnapshot } from "./stored.ts";

/** For this long after an ending, the instances that have confirmed it are listed too. */
const LIST_CONFIRMED_MS = 3_600_000;
const ROWS_PER_QUERY = 500;

/** An ended override, and the instances that may still have it in force. */
export interface UnconfirmedEnding {
  readonly row: OverrideRow;
  readonly holders: InstanceState[];
}

const isRunning = (until: number | null | undefined) => until === null || (until ?? 0) > Date.now();

/** Which instances have confirmed that an override has ended, and which may still hold it. */
export class Endings {
  readonly #core: Core;
  readonly #registry: Registry;
  readonly #holdings: Holdings;

  constructor(core: Core, registry: Registry, holdings: Holdings) {
    this.#core = core;
    this.#registry = registry;
    this.#holdings = holdings;
  }

  /** Newest first. */
  async unconfirmed({ environment, service }: Partial<ServiceRef>): Promise<UnconfirmedEnding[]> {
    const { db } = this.#core;
    const where = { environment, service };
    await this.#holdings.flushAll();
    // Most instances hold the same, so this reads a few rows for a whole fleet.
    const kinds = (await db.holding.groupBy({ by: ["overrides"], where })).map(({ overrides }) => ({
      overrides,
      held: JSON.parse(overrides) as Held,
    }));
    const ids = new Set(kinds.flatMap(({ held }) => Object.keys(held).filter((id) => isRunning(held[id]))));
    if (ids.size === 0) return [];
    const rows = await db.override.findMany({ where: { id: { in: [...ids] }, endedAt: { not: null } } });

    const holders = new Map(rows.map(({ id }) => [id, [] as InstanceState[]]));
    for (const { overrides, held } of kinds) {
      const ended = rows.filter(({ id }) => isRunning(held[id]));
      if (!ended[0]) continue;
      for (const state of await this.#holdersOf(ended[0], overrides)) {
        for (const { id } of ended) {
          const until = held[id];
          holders.get(id)?.push({ ...state, mayHoldUntil: until ? new Date(until).toISOString() : null });
        }
      }
    }
    return rows
      .map((row) => ({ row, holders: holders.get(row.id) ?? [] }))
      .filter((ending) => ending.holders.length > 0)
      .sort((a, b) => Number(b.row.endedAt) - Number(a.row.endedAt));
  }

  /** An ended override's instances: its `holders`, and for a while the connected ones that no longer have it. */
  states(row: OverrideRow, holders: readonly InstanceState[] = []): InstanceState[] {
    const endedAt = Number(row.endedAt);
    const listed = holders.length > 0 || Date.now() - endedAt < LIST_CONFIRMED_MS;
    const states = new Map<string, InstanceState>();
    const filter = { ...serviceRef(row), instance: row.instance ?? undefined };
    const { agents } = this.#core;
    for (const { id, serverId, startedAt, connectedAt } of listed ? agents.list(filter) : []) {
      if (row.endCause !== "refused" && startedAt <= endedAt) {
        // Such a server does not record what its instances hold, so the lack of a record proves nothing.
        const unknown = agents.presence.isFirstRelease(serverId);
        states.set(id, unknown ? { id, state: "pending", reason: BEHIND_FIRST_RELEASE } : { id, state: "applied" });
      }
      // Only the first instance's reason is stored, and only those that were connected then have refused.
      if (row.endCause === "refused" && connectedAt <= endedAt)
        states.set(id, { id, state: "failed", reason: row.endDetail ?? undefined });
    }
    for (const holder of holders) states.set(holder.id, holder);
    return [...states.values()].sort((a, b) => compareText(a.id, b.id));
  }

  /** Takes the caller's word that the disconnected instances which may hold an ended override are gone. */
  async dismiss(row: OverrideRow, caller: Caller, { instance, reason }: { instance?: string; reason?: string }) {
    const { agents, consoles } = this.#core;
    const service = serviceRef(row);
    await this.#holdings.flushAll();
    await audited(this.#core, async (tx, audit) => {
      const gone = (await tx.holding.findMany({ where: { ...service, instance } })).filter(
        (holding) =>
          isRunning(JSON.parse(holding.overrides)[row.id]) &&
          !agents.presence.find({ ...service, id: holding.instance }),
      );
      if (gone.length === 0) return;
      for (const [overrides, group] of groupBy(gone, (holding) => holding.overrides)) {
        await tx.holding.updateMany({
          where: { ...service, instance: { in: group.map((holding) => holding.instance) } },
          data: { overrides: JSON.stringify({ ...JSON.parse(overrides), [row.id]: undefined }) },
        });
      }
      const instances = gone.map((holding) => holding.instance);
      const who = instances.length === 1 ? instances[0] : `${instances.length} instances`;
      const summary = `Stopped waiting for ${who} to confirm the end of ${describeOverride(row)}`;
      const before = { ...toSnapshot(row), instances };
      await audit({ ...service, actor: caller.name, action: "override.dismissed", summary, before, reason });
    });
    consoles.notify({ topic: "overrides", ...service });
  }

  /** Deletes the records of instances that have been forgotten. */
  async forgetGone(): Promise<void> {
    const { db } = this.#core;
    for (const service of await db.holding.groupBy({ by: ["environment", "service"] })) {
      for (let after: string | undefined = ""; after !== undefined; await pace()) {
        const page: { instance: string }[] = await db.holding.findMany({
          where: { ...service, instance: { gt: after } },
          select: { instance: true },
          orderBy: { instance: "asc" },
          take: ROWS_PER_QUERY,
        });
        after = page[ROWS_PER_QUERY - 1]?.instance;
        await this.#forgetUnknown(
          service,
          page.map(({ instance }) => instance),
        );
      }
    }
  }

  async #forgetUnknown({ environment, service }: ServiceRef, ids: string[]): Promise<void> {
    const { db, agents } = this.#core;
    const isAway = (id: string) =>
      !agents.presence.find({ environment, service, id }) && !this.#registry.leftAt({ environment, service, id });
    const away = ids.filter(isAway);
    if (away.length === 0) return;
    const stored = await db.instance.findMany({
      where: { environment, service, id: { in: away } },
      select: { id: true },
    });
    const known = new Set(stored.map(({ id }) => id));
    const gone = away.filter((id) => !known.has(id) && isAway(id));
    if (gone.length > 0) await db.holding.deleteMany({ where: { environment, service, instance: { in: gone } } });
  }

  /** The instances whose record is this text, without those that are known to have crashed. */
  async #holdersOf(target: ServiceRef, overrides: string): Promise<InstanceState[]> {
    const { db, agents } = this.#core;
    const service = serviceRef(target);
    const holdings = await db.holding.findMany({ where: { ...service, overrides }, select: { instance: true } });
    const ids = holdings.map(({ instance }) => instance);
    const away = ids.filter((id) => !agents.presence.find({ ...service, id }));
    const select = { id: true, crashCaptureId: true, lastSeenAt: true };
    const rows = await db.instance.findMany({ where: { ...service, id: { in: away } }, select });
    // The record of a connected instance may be out of date, if it comes from a backup.
    if (away.length < ids.length) this.#holdings.compareSoon(service);
    const known = new Map(rows.map((row) => [row.id, row]));
    return ids.flatMap((id): InstanceState[] => {
      if (agents.presence.find({ ...service, id })) return [{ id, state: "pending", reason: "It has not answered" }];
      if (known.get(id)?.crashCaptureId) return [];
      const lastSeenAt = (this.#registry.leftAt({ ...service, id }) ?? known.get(id)?.lastSeenAt)?.toISOString();
      return [{ id, state: "pending", reason: "It has lost its connection", lastSeenAt }];
    });
  }
}
