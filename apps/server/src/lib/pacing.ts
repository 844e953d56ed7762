import { setImmediate as nextTurn } from "node:timers/promises";
import { within } from "./deadline.ts";

const FIRST_BATCH = 16;
const LARGEST_BATCH = 128;
/** The next batch starts after this long at the latest, so that a slow item holds up no other. */
const BATCH_MS = 25;

/**
 * Starts `work` on the items in batches, with other requests served in between, and resolves when all of it has ended.
 * The first batches are small, so that what they find can narrow the rest. Once `signal` is aborted, no more start.
 */
export async function inBatches<Item>(
  items: readonly Item[],
  work: (item: Item, index: number) => unknown,
  signal?: AbortSignal,
): Promise<void> {
  const batches: Promise<unknown>[] = [];
  let size = FIRST_BATCH;
  for (let next = 0; next < items.length && !signal?.aborted; size = Math.min(2 * size, LARGEST_BATCH)) {
    const batch = Promise.all(items.slice(next, next + size).map((item, offset) => work(item, next + offset)));
    batches.push(batch);
    // A failure is thrown below, and must not count as unhandled until then.
    const ended = batch.catch(() => {});
    next += size;
    if (next < items.length) await within(BATCH_MS, ended).then(() => nextTurn());
  }
  await Promise.all(batches);
}
