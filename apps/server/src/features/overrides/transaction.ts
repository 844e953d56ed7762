import { randomUUID } from "node:crypto";
import type { Override } from "@logtiller/shared/api/overrides";
import { LIMITS } from "@logtiller/shared/limits";
import { supersede, without } from "@logtiller/shared/rules/supersede";
import { type ServiceRef, serviceLabel } from "@logtiller/shared/service-ref";
import { HttpProblem } from "../../errors/problem.ts";
import { sumOf } from "../../lib/collections.ts";
import type { Transaction } from "../../storage/database.ts";
import { type Audit, type AuditRecord, SYSTEM } from "../audit/record.ts";
import type { Deadlines } from "./deadlines.ts";
import { describeOverride, describeTtl } from "./describe.ts";
import { type EndCause, levelPartId, type OverrideRow, settingsOf, toLayer, toOverride, toSnapshot } from "./stored.ts";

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

export type Draft = Pick<
  OverrideRow,
  "instance" | "settings" | "privateConfig" | "triggerQuery" | "budget" | "reason" | "groupId" | "mcpCaller"
>;

const ENDINGS: Record<EndCause, { action: string; say(what: string): string }> = {
  expired: { action: "override.expired", say: (what) => `Expired: ${what}` },
  reset: { action: "override.reset", say: (what) => `Reset ${what}` },
  replaced: { action: "override.replaced", say: (what) => `Replaced ${what}` },
  refused: { action: "override.refused", say: (what) => `Withdrawn, because every instance refused it: ${what}` },
  budget: { action: "override.exhausted", say: (what) => `Ended by its budget: ${what}` },
  "instance-gone": { action: "override.abandoned", say: (what) => `Ended with its instance: ${what}` },
};

/** Keeps a service's whole set well within one socket message. */
const MAX_SET_CHARACTERS = LIMITS.messageBytes / 4;

function expiry(ttlMs: number | null): Date | null {
  return ttlMs === null ? null : new Date(Date.now() + ttlMs);
}

export interface TransactionScope {
  readonly tx: Transaction;
  readonly audit: Audit;
  readonly hooks: readonly OverrideHook[];
  readonly service: ServiceRef;
  readonly actor: string;
}

/** One transaction's work on a service's overrides. The service is locked meanwhile, on every server. */
export class OverrideTransaction {
  readonly tx: Transaction;
  readonly revision: number;
  /** Oldest first. */
  active: OverrideRow[];
  readonly #scope: TransactionScope;

  /** Takes the service's next revision, and ends what has expired. */
  static async begin(scope: TransactionScope, deadlines: Deadlines): Promise<OverrideTransaction> {
    const { tx, service } = scope;
    const key = { environment: service.environment, name: service.service };
    const { revision } = await tx.service.upsert({
      where: { environment_name: key },
      create: { ...key, revision: 1, lastSeenAt: new Date() },
      update: { revision: { increment: 1 } },
    });
    const rows = await tx.override.findMany({ where: { ...service, endedAt: null }, orderBy: { revision: "asc" } });
    const change = new OverrideTransaction(scope, revision, rows);
    for (const row of rows) if (deadlines.remainingMs(row) === 0) await change.end(row, "expired");
    return change;
  }

  constructor(scope: TransactionScope, revision: number, active: OverrideRow[]) {
    this.#scope = scope;
    this.tx = scope.tx;
    this.revision = revision;
    this.active = active;
  }

  find(id: string): OverrideRow | undefined {
    return this.active.find((row) => row.id === id);
  }

  /**
   * @param before What the instances had, for the audit trail.
   * @param awaitAcceptance Leaves what it replaces in force beneath it, until `replaceOthers` is called.
   */
  async start(draft: Draft, ttlMs: number | null, before: object, awaitAcceptance: boolean): Promise<OverrideRow> {
    const row: OverrideRow = {
      ...this.#scope.service,
      ...draft,
      id: randomUUID(),
      revision: this.revision,
      createdBy: this.#scope.actor,
      createdAt: new Date(),
      expiresAt: expiry(ttlMs),
      ttlMs,
      replacing: false,
      endedAt: null,
      endCause: null,
      endDetail: null,
    };
    const replaced = this.#replacedBy(row).map(({ earlier }) => toSnapshot(earlier));
    this.active.push(row);
    // At the limit there is no room for both.
    if (awaitAcceptance && this.#isWithinLimits()) row.replacing = replaced.length > 0;
    else await this.#replace(row);
    if (!this.#isWithinLimits()) {
      const limit = `${LIMITS.overridesPerService} active overrides, of ${MAX_SET_CHARACTERS / 1024 / 1024} MiB together`;
      throw new HttpProblem(409, `${serviceLabel(row)} is at the limit of ${limit}. Reset some first.`);
    }
    await this.tx.override.createMany({ data: row });
    await this.#record("started", row, {
      action: "override.created",
      summary: `Set ${describeOverride(row)} ${describeTtl(ttlMs)}`,
      before: { ...before, replaced: replaced.length > 0 ? replaced : undefined },
      after: toSnapshot(row),
      reason: row.reason,
    });
    return row;
  }

  async extend(earlier: OverrideRow, ttlMs: number | null, reason: string | null): Promise<OverrideRow> {
    const term = { expiresAt: expiry(ttlMs), ttlMs };
    // Once permanent, it no longer lies over a permanent one but replaces it.
    const madePermanent = ttlMs === null && earlier.expiresAt !== null;
    const replacing = earlier.replacing || (madePermanent && this.#replacedBy({ ...earlier, ...term }).length > 0);
    const row = await this.#update(earlier, { ...term, replacing, reason, mcpCaller: null });
    await this.#record("extended", row, {
      action: "override.extended",
      summary: `Extended ${describeOverride(row)} ${describeTtl(ttlMs)}`,
      before: toSnapshot(earlier),
      after: toSnapshot(row),
      reason,
    });
    return row;
  }

  /** Carries out the replacement that an override has been waiting to make, if it has. */
  async replaceOthers(row: OverrideRow): Promise<void> {
    if (row.replacing) await this.#replace(await this.#update(row, { replacing: false }));
  }

  /** Ends an override's plain level. Its other settings go on, and the level is recorded as an ended override. */
  async resetLevel(row: OverrideRow, reason?: string): Promise<void> {
    const { logger, level } = settingsOf(row);
    const left = without(settingsOf(row), { logger, level });
    if (!left) return this.end(row, "reset", reason);
    await this.#update(row, { settings: JSON.stringify(left) });
    const part = { ...row, id: levelPartId(row.id), settings: JSON.stringify({ logger, level }) };
    await this.tx.override.createMany({ data: part });
    await this.end(part, "reset", reason);
  }

  async end(earlier: OverrideRow, cause: EndCause, detail: string | null = null): Promise<void> {
    const endedAt = new Date(Math.min(Date.now(), cause === "expired" ? Number(earlier.expiresAt) : Infinity));
    const row = await this.#update(earlier, { endedAt, endCause: cause, endDetail: detail, privateConfig: null });
    const { action, say } = ENDINGS[cause];
    const entry = { action, summary: say(describeOverride(row)), before: toSnapshot(row), reason: detail };
    await this.#record("ended", row, entry, cause === "expired" ? SYSTEM : this.#scope.actor);
  }

  /** The earlier overrides that this one takes settings from, each with what would be left of it. */
  #replacedBy(later: OverrideRow) {
    const layer = toLayer(later);
    return this.active
      .filter(({ revision }) => revision < later.revision)
      .flatMap((earlier) => {
        const before = toLayer(earlier);
        const left = supersede(before, layer);
        return left === before.settings ? [] : { earlier, left };
      });
  }

  async #replace(later: OverrideRow): Promise<void> {
    for (const { earlier, left } of this.#replacedBy(later)) {
      const privateConfig = left?.create ? earlier.privateConfig : null;
      if (left) await this.#update(earlier, { settings: JSON.stringify(left), privateConfig });
      else await this.end(earlier, "replaced", `By ${describeOverride(later)}`);
    }
  }

  async #update(earlier: OverrideRow, data: Partial<OverrideRow>): Promise<OverrideRow> {
    await this.tx.override.updateMany({ where: { id: earlier.id }, data });
    const row = { ...earlier, ...data };
    this.active = this.active.map((other) => (other.id === row.id ? row : other)).filter(({ endedAt }) => !endedAt);
    return row;
  }

  #isWithinLimits(): boolean {
    const size = sumOf(this.active, (row) => row.settings.length + (row.privateConfig?.length ?? 0));
    return this.active.length <= LIMITS.overridesPerService && size <= MAX_SET_CHARACTERS;
  }

  async #record(
    type: OverrideEvent["type"],
    row: OverrideRow,
    entry: Omit<AuditRecord, "actor">,
    actor = this.#scope.actor,
  ) {
    await this.#scope.audit({ ...entry, ...this.#scope.service, actor });
    for (const hook of this.#scope.hooks)
      await hook(this.tx, { type, override: toOverride(row), actor, summary: entry.summary });
  }
}
