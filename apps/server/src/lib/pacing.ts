import { chunksOf } from "./collections.ts";
import { within } from "./deadline.ts";
import { pace } from "./time-slices.ts";

const CHEAP_ITEMS = 250;
const FIRST_BATCH = 16;
const LARGEST_BATCH = 64;
/** The next batch starts after this long at the latest, so that silent agents cost less than 2 ms each. */
const BATCH_MS = 100;

/** Waiting for half keeps slow agents from being asked faster than they answer, while a few silent ones hold up nobody. */
function halfOf(batch: readonly unknown[]): Promise<void> {
  let left = batch.length / 2;
  return new Promise((resolve) => {
    const ended = () => --left <= 0 && resolve();
    for (const result of batch) Promise.resolve(result).then(ended, ended);
  });
}

/** Like `map`, for work that takes some microseconds an item. A short list is done at once. */
export async function mapInSlices<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const chunk of chunksOf(items, CHEAP_ITEMS)) {
    if (results.length > 0) await pace();
    for (const item of chunk) results.push(map(item));
  }
  return results;
}

/**
 * Starts `work` on the items in batches, with other requests served in between, and resolves when all of it has ended.
 * The first batches are small, so that what they find can narrow the rest. Once `signal` is aborted, no more start.
 */
export async function inBatches<Item>(
  items: readonly Item[],
  work: (item: Item, index: number) => unknown,
  signal?: AbortSignal,
): Promise<void> {
  const started: unknown[] = [];
  let [first, size] = [0, FIRST_BATCH];
  for (const [index, item] of items.entries()) {
    if (index === first + size) {
      await within(BATCH_MS, halfOf(started.slice(first)));
      [first, size] = [index, Math.min(2 * size, LARGEST_BATCH)];
    }
    if (index >= FIRST_BATCH) await pace();
    if (signal?.aborted) break;
    const result = work(item, index);
    // A failure is thrown below, and must not count as unhandled until then.
    if (result instanceof Promise) result.catch(() => {});
    started.push(result);
  }
  await Promise.all(started);
}
