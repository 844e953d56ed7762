import type { Core } from "../../core.ts";
import { deleteCaptures } from "./store.ts";

const BATCH = 200;

/** Removes the oldest captures until none is too old and the rest fit. Servers that do so at once pick the same. */
export async function applyRetention({ db, settings, consoles }: Core): Promise<void> {
  const oldestKept = Date.now() - settings.captureRetention;
  for (;;) {
    // Read before the total, so that another server's deletions cannot make this one remove too much.
    const oldest = await db.capture.findMany({
      select: { id: true, bytes: true, createdAt: true },
      orderBy: [{ createdAt: "asc" }, { id: "asc" }],
      take: BATCH,
    });
    let total = (await db.capture.aggregate({ _sum: { bytes: true } }))._sum.bytes ?? 0;
    const doomed: string[] = [];
    for (const { id, bytes, createdAt } of oldest) {
      if (total <= settings.captureStorage && createdAt.getTime() >= oldestKept) break;
      doomed.push(id);
      total -= bytes;
    }
    if (doomed.length === 0) return;
    await db.$transaction((tx) => deleteCaptures(tx, doomed));
    consoles.notify({ topic: "captures" });
    consoles.notify({ topic: "services" });
  }
}
