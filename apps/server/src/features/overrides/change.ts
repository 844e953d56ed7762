import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Override } from "@logtiller/shared/api/overrides";
import { LIMITS } from "@logtiller/shared/limits";
import { supersede } from "@logtiller/shared/rules/supersede";
import { type ServiceRef, serviceLabel, serviceRef } from "@logtiller/shared/service-ref";
import { HttpProblem } from "../../errors/problem.ts";
import { sumOf } from "../../lib/collections.ts";
import type { Transaction } from "../../storage/database.ts";
import { type Audit, type AuditRecord, SYSTEM } from "../audit/record.ts";
import { describeOverride, describeTtl } from "./describe.ts";
import { type EndCause, type OverrideRow, settingsOf, toLayer, toOverride, toSnapshot } from "./stored.ts";

export interface OverrideEvent {
  readonly type: "started" | "extended" | "ended";
  /** With secrets masked, and without `instances`. */
  readonly override: Override;
  readonly actor: string;
  /** The audit entry's sentence. */
  readonly summary: string;
}

/** Runs inside the change's transaction, so what it writes is committed with the change or not at all. */
export type OverrideHook = (tx: Transaction, event: OverrideEvent) => Promise<void>;

export type Draft = Pick<OverrideRow, "instance" | "settings" | "privateConfig" | "budget" | "reason">;

const ENDINGS: Record<EndCause, { action: string; say(what: string): string }> = {
  expired: { action: "override.expired", say: (what) => `Expired: ${what}` },
  reset: { action: "override.reset", say: (what) => `Reset ${what}` },
  replaced: { action: "override.replaced", say: (what) => `Replaced ${what}` },
  budget: { action: "override.exhausted", say: (what) => `Ended by its budget: ${what}` },
  "instance-gone": { action: "override.abandoned", say: (what) => `Ended with its instance: ${what}` },
};

/** Keeps a service's whole set well within one socket message. */
const MAX_SET_CHARACTERS = LIMITS.messageBytes / 4;

function expiry(ttlMs: number | null): Date | null {
  return ttlMs === null ? null : new Date(Date.now() + ttlMs);
}

/** One transaction's work on a service's overrides. The service is locked meanwhile, on every server. */
export class Change {
  private constructor(
    readonly tx: Transaction,
    private readonly audit: Audit,
    private readonly hooks: readonly OverrideHook[],
    private readonly service: ServiceRef,
    private readonly actor: string,
    readonly revision: number,
    /** Oldest first. */
    public active: OverrideRow[],
  ) {}

  static async begin(tx: Transaction, audit: Audit, hooks: readonly OverrideHook[], target: ServiceRef, actor: string) {
    const service = serviceRef(target);
    const key = { environment: service.environment, name: service.service };
    const { revision } = await tx.service.upsert({
      where: { environment_name: key },
      create: { ...key, revision: 1, lastSeenAt: new Date() },
      update: { revision: { increment: 1 } },
    });
    const rows = await tx.override.findMany({ where: { ...service, endedAt: null }, orderBy: { revision: "asc" } });
    const change = new Change(tx, audit, hooks, service, actor, revision, rows);
    for (const row of rows) {
      if (row.expiresAt && row.expiresAt <= new Date()) await change.end(row, "expired");
    }
    return change;
  }

  /** `before` is what the instances had, for the audit trail. */
  async start(draft: Draft, ttlMs: number | null, before: object): Promise<OverrideRow> {
    const row: OverrideRow = {
      ...this.service,
      ...draft,
      id: randomUUID(),
      revision: this.revision,
      createdBy: this.actor,
      createdAt: new Date(),
      expiresAt: expiry(ttlMs),
      endedAt: null,
      endCause: null,
      endDetail: null,
    };
    const replaced = await this.#supersede(row);
    this.active.push(row);
    this.#checkLimits();
    await this.tx.override.createMany({ data: row });
    await this.#record("started", row, {
      action: "override.created",
      summary: `Set ${describeOverride(row)} ${describeTtl(ttlMs)}`,
      before: { ...before, replaced: replaced.length > 0 ? replaced.map(toSnapshot) : undefined },
      after: toSnapshot(row),
      reason: row.reason,
    });
    return row;
  }

  async extend(earlier: OverrideRow, ttlMs: number | null, reason: string | null): Promise<OverrideRow> {
    const row = await this.#update(earlier, { expiresAt: expiry(ttlMs), reason });
    // Once permanent, it no longer lies over a permanent one but replaces it.
    if (ttlMs === null && earlier.expiresAt !== null) await this.#supersede(row);
    await this.#record("extended", row, {
      action: "override.extended",
      summary: `Extended ${describeOverride(row)} ${describeTtl(ttlMs)}`,
      before: toSnapshot(earlier),
      after: toSnapshot(row),
      reason,
    });
    return row;
  }

  async end(earlier: OverrideRow, cause: EndCause, detail: string | null = null): Promise<void> {
    const endedAt = cause === "expired" ? earlier.expiresAt : new Date();
    const row = await this.#update(earlier, { endedAt, endCause: cause, endDetail: detail, privateConfig: null });
    const { action, say } = ENDINGS[cause];
    const entry = { action, summary: say(describeOverride(row)), before: toSnapshot(row), reason: detail };
    await this.#record("ended", row, entry, cause === "expired" ? SYSTEM : this.actor);
  }

  /** Takes from the other overrides what this one sets. Returns those that it touched, as they were. */
  async #supersede(later: OverrideRow): Promise<OverrideRow[]> {
    const touched: OverrideRow[] = [];
    const layer = toLayer(later);
    for (const earlier of this.active.filter(({ id }) => id !== later.id)) {
      const left = supersede(toLayer(earlier), layer);
      if (isDeepStrictEqual(left, settingsOf(earlier))) continue;
      touched.push(earlier);
      const privateConfig = left?.create ? earlier.privateConfig : null;
      if (left) await this.#update(earlier, { settings: JSON.stringify(left), privateConfig });
      else await this.end(earlier, "replaced", `By ${describeOverride(later)}`);
    }
    return touched;
  }

  async #update(earlier: OverrideRow, data: Partial<OverrideRow>): Promise<OverrideRow> {
    await this.tx.override.updateMany({ where: { id: earlier.id }, data });
    const row = { ...earlier, ...data };
    this.active = this.active.map((other) => (other.id === row.id ? row : other)).filter(({ endedAt }) => !endedAt);
    return row;
  }

  #checkLimits(): void {
    const size = sumOf(this.active, (row) => row.settings.length + (row.privateConfig?.length ?? 0));
    if (this.active.length <= LIMITS.overridesPerService && size <= MAX_SET_CHARACTERS) return;
    const limit = `${LIMITS.overridesPerService} active overrides, of ${MAX_SET_CHARACTERS / 1024 / 1024} MiB together`;
    throw new HttpProblem(409, `${serviceLabel(this.service)} is at the limit of ${limit}. Reset some first.`);
  }

  async #record(type: OverrideEvent["type"], row: OverrideRow, entry: Omit<AuditRecord, "actor">, actor = this.actor) {
    await this.audit({ ...entry, ...this.service, actor });
    for (const hook of this.hooks)
      await hook(this.tx, { type, override: toOverride(row), actor, summary: entry.summary });
  }
}
