import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { Redis } from "ioredis";
import { findProgram, startPostgres, startRedis } from "../../tests/cluster/test-support/services.ts";
import { freePort } from "../../tests/support/ports.ts";
import { stopAll } from "../../tests/support/process.ts";
import type { Program, Scope } from "./processes.ts";
import { Unavailable } from "./row.ts";
import { apiOf } from "./server.ts";

/** What some work cost, in milliseconds, on whichever server had the most of each. */
export interface Strain {
  readonly cpu: number;
  readonly longestPause: number;
  readonly slowestHealthz: number;
}

/** One of several servers, with a probe on its `/healthz`. */
class Member {
  readonly url: string;
  readonly #start: () => Program;
  readonly #probe: Program;
  #program!: Program;
  #cpu = 0;

  constructor(scope: Scope, port: number, env: Record<string, string>) {
    this.url = `http://127.0.0.1:${port}`;
    this.#start = () => scope.start("server", { port, dataDir: scope.folder(), env, watchPauses: true });
    this.#probe = scope.start("probe", { url: this.url });
  }

  async start(): Promise<void> {
    this.#program = this.#start();
    await this.#program.next();
    await this.#read();
  }

  kill(): Promise<void> {
    return this.#program.stop();
  }

  /** Since it started, or since this was last called. */
  async strain(): Promise<Strain> {
    const { failures, ...strain } = await this.#read();
    assert.equal(failures, 0, "/healthz failed");
    return strain;
  }

  /** This forces a collection, which is left out of the next strain. */
  async memory(): Promise<{ heap: number; resident: number }> {
    const memory = await this.#program.ask<{ heap: number; resident: number }>({});
    await this.#read();
    return memory;
  }

  async #read() {
    const [{ cpu, longestPause }, { slowest, failures }] = await Promise.all([
      this.#program.ask<{ cpu: number; longestPause: number }>({ cpu: true }),
      this.#probe.ask<{ slowest: number; failures: number }>({}),
    ]);
    const before = this.#cpu;
    this.#cpu = cpu;
    return { cpu: cpu - before, longestPause, slowestHealthz: slowest, failures };
  }
}

/** Two servers on PostgreSQL and Redis. `api` asks the first. */
export async function startCluster(scope: Scope) {
  try {
    for (const program of ["postgres", "redis-server"]) findProgram(program);
  } catch {
    throw new Unavailable("it needs PostgreSQL and Redis installed");
  }
  scope.defer(stopAll);
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
  scope.defer(() => postgres.crash());
  const [adminToken, token] = [randomUUID(), randomUUID()];
  const env = {
    LOGTILLER_ADMIN_TOKEN: adminToken,
    LOGTILLER_AGENT_TOKEN: token,
    LOGTILLER_DATABASE_URL: postgres.url,
    LOGTILLER_REDIS_URL: redis.url,
  };
  const first = new Member(scope, await freePort(), env);
  await first.start();
  const second = new Member(scope, await freePort(), env);
  await second.start();

  return {
    servers: [first, second],
    token,
    api: apiOf(first.url, adminToken),
    /** The most bytes that either server sends to the other during `work`. */
    async bytesMoved(work: () => Promise<unknown>): Promise<number> {
      const listener = new Redis(redis.url);
      const sent = new Map<string, number>();
      listener.on("pmessage", (_pattern, _channel, text: string) => {
        const { from } = JSON.parse(text);
        sent.set(from, (sent.get(from) ?? 0) + Buffer.byteLength(text));
      });
      try {
        await listener.psubscribe("logtiller:0:server:*");
        await work();
        await listener.ping();
      } finally {
        listener.disconnect();
      }
      assert.equal(sent.size, 2, "The servers' messages were not seen");
      return Math.max(...sent.values());
    },
  };
}
