import type { Core } from "../../core.ts";
import { groupBy } from "../../lib/collections.ts";
import { activeNow } from "../../storage/active-overrides.ts";
import type { Overrides } from "../overrides/overrides.ts";
import { KEEP_ENDED_MS } from "../overrides/upkeep.ts";

const CHECK_MS = 30_000;

/** Gives an environment's conditional levels to the services that have first connected since they were set. */
export function scheduleLateArrivals({ db, agents, jobs }: Core, overrides: Overrides): void {
  const job = jobs.every(CHECK_MS, "give new services their environment's overrides", async () => {
    // After that, a service on which it was reset could no longer be told from one that never had it.
    const createdAt = { gt: new Date(Date.now() - KEEP_ENDED_MS) };
    const active = await db.override.findMany({ where: { groupId: { not: null }, createdAt, ...activeNow() } });
    for (const [model] of groupBy(active, ({ groupId }) => String(groupId)).values()) {
      const { environment, groupId } = model;
      const members = await db.override.findMany({ where: { environment, groupId } });
      // Extending it on one service does not extend it for the environment.
      const end = Math.min(...members.map(({ expiresAt }) => expiresAt?.getTime() ?? Number.POSITIVE_INFINITY));
      const lacking = new Set(agents.list({ environment }).map(({ service }) => service));
      for (const { service } of members) lacking.delete(service);
      for (const service of lacking) {
        const leftMs = end - Date.now();
        if (leftMs > 0) await overrides.copy(model, { environment, service }, Number.isFinite(leftMs) ? leftMs : null);
      }
    }
  });
  agents.local.connected.add(job.runSoon);
}
