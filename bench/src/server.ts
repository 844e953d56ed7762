import { randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { freePort } from "../../testing/ports.ts";
import { summarise } from "./compare.ts";
import type { Scope } from "./processes.ts";

export const SERVICE = "/services/prod/shop";

/** What an agent needs to reach a server. */
export interface Connection {
  readonly url: string;
  readonly token: string;
  readonly service: string;
  readonly environment: string;
}

export interface BenchServer {
  readonly connection: Connection;
  readonly adminToken: string;
  api<Answer>(path: string, body?: object): Promise<Answer>;
  memory(): Promise<{ heap: number; resident: number }>;
}

export async function startServer(scope: Scope): Promise<BenchServer> {
  const [port, adminToken, token] = [await freePort(), randomUUID(), randomUUID()];
  const env = { LOGTILLER_ADMIN_TOKEN: adminToken, LOGTILLER_AGENT_TOKEN: token };
  const program = scope.start("server", { port, dataDir: scope.folder(), env });
  await program.next();
  const url = `http://127.0.0.1:${port}`;
  return {
    connection: { url, token, service: "shop", environment: "prod" },
    adminToken,
    memory: () => program.ask({}),
    async api<Answer>(path: string, body?: object) {
      const response = await fetch(`${url}/api/v1${path}`, {
        method: body ? "POST" : "GET",
        headers: { authorization: `Bearer ${adminToken}`, "content-type": "application/json" },
        body: JSON.stringify(body),
      });
      if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
      return (await response.json()) as Answer;
    },
  };
}

/** Looks often, since the wait may be part of a timing. */
export async function until(what: string, condition: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = performance.now() + 60_000;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await pause(2);
  }
}

/** The median of several timings of `action`, in milliseconds, after some that warm it up. */
export async function medianTime(runs: number, action: (run: number) => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < runs + Math.ceil(runs / 2); run++) {
    const started = performance.now();
    await action(run);
    times.push(performance.now() - started);
  }
  return summarise(times.slice(-runs)).median;
}
