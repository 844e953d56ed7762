import { chunksOf } from "../lib/collections.ts";
import { pace } from "../lib/time-slices.ts";

/** Prisma compiles each insert afresh on the main thread, which takes longer with every value. */
const VALUES_PER_INSERT = 300;

/** Inserts any number of rows without holding up the server. Outside a transaction, a failure may leave some inserted. */
export async function insertInSlices<Row extends object>(
  table: { createMany(insert: { data: Row[] }): Promise<unknown> },
  rows: readonly Row[],
): Promise<void> {
  const columns = Object.keys(rows[0] ?? {}).length;
  for (const data of chunksOf(rows, Math.ceil(VALUES_PER_INSERT / columns))) {
    await pace();
    await table.createMany({ data });
  }
}
