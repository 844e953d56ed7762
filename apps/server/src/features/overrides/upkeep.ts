import type { ServiceRef } from "@logtiller/shared/service-ref";
import type { Core } from "../../core.ts";
import { SYSTEM } from "../audit/record.ts";
import type { Registry } from "../services/registry.ts";
import type { Change } from "./change.ts";
import type { Distributor } from "./distributor.ts";
import type { EndCause, OverrideRow } from "./stored.ts";

const EXPIRY_CHECK_MS = 500;
/** The audit trail keeps their story after that. */
const KEEP_ENDED_MS = 30 * 86_400_000;

type Changer = (service: ServiceRef, actor: string, work: (change: Change) => Promise<void>) => Promise<unknown>;

/** Records the endings that nobody asks for. Of servers that race to record one, only the first finds it active. */
export function scheduleEndings(
  { db, jobs }: Core,
  registry: Registry,
  distributor: Distributor,
  changer: Changer,
): void {
  const end = (target: OverrideRow, cause: EndCause, detail?: string) =>
    changer(target, SYSTEM, async (change) => {
      const row = change.active.find(({ id }) => id === target.id);
      if (row) await change.end(row, cause, detail);
    });

  jobs
    .every(EXPIRY_CHECK_MS, "record expired overrides", async () => {
      const due = { endedAt: null, expiresAt: { lte: new Date() } };
      // Every change begins by ending what has expired.
      for (const service of await db.override.groupBy({ by: ["environment", "service"], where: due })) {
        await changer(service, SYSTEM, async () => {});
      }
    })
    .runSoon();

  const exhausted = new Map<string, { row: OverrideRow; detail: string }>();
  const endExhausted = jobs.every(1000, "end exhausted overrides", async () => {
    for (const { row, detail } of exhausted.values()) {
      await end(row, "budget", detail);
      exhausted.delete(row.id);
    }
  });
  distributor.exhausted.add((row, detail) => {
    if (exhausted.has(row.id)) return;
    exhausted.set(row.id, { row, detail });
    endExhausted.runSoon();
  });

  jobs.every(registry.upkeepIntervalMs, "end the overrides of gone instances", async () => {
    for (const row of await db.override.findMany({ where: { endedAt: null, instance: { not: null } } })) {
      if (!(await registry.knows({ ...row, id: String(row.instance) }))) await end(row, "instance-gone");
    }
    await db.override.deleteMany({ where: { endedAt: { lt: new Date(Date.now() - KEEP_ENDED_MS) } } });
  });
}
