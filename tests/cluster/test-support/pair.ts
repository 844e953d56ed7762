import { startServer } from "../../support/server.ts";
import { startPostgres, startRedis } from "./services.ts";

/** Two servers that start at the same moment on one empty database. */
export async function startPair(env: Record<string, string> = {}) {
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
  const options = {
    env: { ...env, LOGTILLER_DATABASE_URL: postgres.url, LOGTILLER_REDIS_URL: redis.url },
    adminToken: `admin-${crypto.randomUUID()}`,
    agentToken: `agent-${crypto.randomUUID()}`,
  };
  const [a, b] = await Promise.all([startServer(options), startServer(options)]);
  return { postgres, redis, a, b };
}
