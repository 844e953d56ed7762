import { type ServiceRef, serviceKey, serviceLabel } from "@logtiller/shared/service-ref";
import type { Core } from "../../core.ts";
import { groupBy } from "../../lib/collections.ts";
import { logger } from "../../lib/log.ts";
import { SYSTEM } from "../audit/record.ts";
import type { Registry } from "../services/registry.ts";
import type { Deadlines } from "./deadlines.ts";
import type { Distributor } from "./distributor.ts";
import type { Endings } from "./endings.ts";
import type { EndCause, OverrideRow } from "./stored.ts";
import type { OverrideTransaction } from "./transaction.ts";

const log = logger("overrides");

const CHECK_MS = 500;
/** After that, only the audit trail tells of them. */
export const KEEP_ENDED_MS = 30 * 86_400_000;
/** An override that runs out this long before its stored time shows that a clock was wrong. */
const CLOCK_ERROR_MS = 2000;

interface Parts {
  readonly registry: Registry;
  readonly distributor: Distributor;
  readonly deadlines: Deadlines;
  readonly endings: Endings;
  change(service: ServiceRef, actor: string, work: (change: OverrideTransaction) => Promise<void>): Promise<unknown>;
  /** Lets an override replace others, or withdraws it, if its instances have answered by now. */
  settle(row: OverrideRow): Promise<unknown>;
}

function noteWrongClock(row: Pick<OverrideRow, "id" | "environment" | "service" | "expiresAt">): void {
  const earlyMs = Number(row.expiresAt) - Date.now();
  if (earlyMs < CLOCK_ERROR_MS) return;
  const message = `An override of ${serviceLabel(row)} has had its time, though not by this server's clock, which may have been set back. It is ended now.`;
  log.warn(message, { id: row.id, earlyMs });
}

/** Makes the changes that nobody asks for. Of servers that race to make one, only the first finds it still to do. */
export function scheduleUpkeep({ db, jobs }: Core, parts: Parts): void {
  const { registry, distributor, deadlines, endings } = parts;
  const end = (target: OverrideRow, cause: EndCause, detail?: string) =>
    parts.change(target, SYSTEM, async (change) => {
      const row = change.find(target.id);
      if (!row || (cause === "expired" && Number(row.expiresAt) !== Number(target.expiresAt))) return;
      // An override that has used up its budget was in force, and so has replaced what it was meant to.
      if (cause === "budget") await change.replaceOthers(row);
      await change.end(row, cause, detail);
    });

  jobs
    .every(CHECK_MS, "record expired overrides", async () => {
      const select = { id: true, environment: true, service: true, expiresAt: true, ttlMs: true };
      const timed = await db.override.findMany({ where: { endedAt: null, expiresAt: { not: null } }, select });
      const due = timed.filter((row) => deadlines.remainingMs(row) === 0);
      // Every change begins by ending what has expired.
      for (const [row] of groupBy(due, serviceKey).values()) await parts.change(row, SYSTEM, async () => {});
      due.forEach(noteWrongClock);
    })
    .runSoon();

  jobs.every(CHECK_MS, "settle replacements", async () => {
    const waiting = await db.override.findMany({ where: { endedAt: null, replacing: true } });
    await Promise.all(waiting.map((row) => parts.settle(row)));
  });

  const ranOut = new Map<string, { row: OverrideRow; cause: EndCause; detail?: string }>();
  const endRanOut = jobs.every(1000, "end the overrides that ran out on an instance", async () => {
    for (const { row, cause, detail } of ranOut.values()) {
      await end(row, cause, detail);
      ranOut.delete(row.id);
      if (cause === "expired") noteWrongClock(row);
    }
  });
  distributor.ranOut.add((row, { state, reason = "Its budget ran out" }, agent) => {
    if (ranOut.has(row.id)) return;
    if (state === "exhausted") ranOut.set(row.id, { row, cause: "budget", detail: `On ${agent.id}: ${reason}` });
    // The check above ends one whose time is up on this server too.
    else if (deadlines.remainingMs(row)) ranOut.set(row.id, { row, cause: "expired" });
    endRanOut.runSoon();
  });

  jobs.every(registry.upkeepIntervalMs, "end the overrides of gone instances", async () => {
    deadlines.forgetOld();
    for (const row of await db.override.findMany({ where: { endedAt: null, instance: { not: null } } })) {
      if (!(await registry.knows({ ...row, id: String(row.instance) }))) await end(row, "instance-gone");
    }
    await endings.forgetGone();
    await db.override.deleteMany({ where: { endedAt: { lt: new Date(Date.now() - KEEP_ENDED_MS) } } });
  });
}
