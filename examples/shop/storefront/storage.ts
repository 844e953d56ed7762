import { getLogger } from "logtiller";
import { between, chance, work } from "../chance.ts";

const cacheLog = getLogger("infra.cache");
const poolLog = getLogger("infra.db.pool");
const queryLog = getLogger("infra.db.query");

export async function query(sql: string): Promise<void> {
  poolLog.trace("connection taken", { idle: between(2, 9) });
  const slow = chance(0.01);
  const tookMs = await (slow ? work(300, 700) : work(1, 9));
  queryLog.debug(sql, { tookMs });
  if (slow) queryLog.warn("slow query", { sql, tookMs });
}

export async function cached(key: string, load: () => Promise<void>): Promise<void> {
  const hit = chance(0.8);
  cacheLog.debug(hit ? "cache hit" : "cache miss", { key });
  if (!hit) await load();
}
