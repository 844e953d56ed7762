import { randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { freePort } from "../../tests/support/ports.ts";
import { summarise } from "./compare.ts";
import type { Scope } from "./processes.ts";

/** What an agent needs to reach a server. */
export interface Connection {
  readonly url: string;
  readonly token: string;
  readonly service: string;
  readonly environment: string;
}

/** How to start a program under `logtiller/register`. */
export function registered({ url, token, service, environment }: Connection, env = {}) {
  const variables = {
    LOGTILLER_URL: url,
    LOGTILLER_TOKEN: token,
    LOGTILLER_SERVICE: service,
    LOGTILLER_ENVIRONMENT: environment,
  };
  return { nodeArgs: ["--import", import.meta.resolve("logtiller/register")], env: { ...variables, ...env } };
}

export interface BenchServer {
  readonly connection: Connection;
  /** The path of its service, in the API and in the console. */
  readonly service: string;
  readonly adminToken: string;
  api<Answer>(path: string, body?: object): Promise<Answer>;
  memory(): Promise<{ heap: number; resident: number }>;
}

async function launch(scope: Scope) {
  const [port, adminToken, token] = [await freePort(), randomUUID(), randomUUID()];
  const env = { LOGTILLER_ADMIN_TOKEN: adminToken, LOGTILLER_AGENT_TOKEN: token };
  const program = scope.start("server", { port, dataDir: scope.folder(), env });
  await program.next();
  return { url: `http://127.0.0.1:${port}`, adminToken, token, program };
}

let shared: Awaited<ReturnType<typeof launch>> | undefined;
let services = 0;

/** From now on one server, which ends with `scope`, serves every measurement. Its memory then says little. */
export async function shareServer(scope: Scope): Promise<void> {
  shared = await launch(scope);
}

export async function startServer(scope: Scope): Promise<BenchServer> {
  const { url, adminToken, token, program } = shared ?? (await launch(scope));
  const service = `shop${++services}`;
  return {
    connection: { url, token, service, environment: "prod" },
    service: `/services/prod/${service}`,
    adminToken,
    memory: () => program.ask({}),
    api: apiOf(url, adminToken),
  };
}

/** A request with a body is a POST. */
export function apiOf(url: string, adminToken: string): BenchServer["api"] {
  return async <Answer>(path: string, body?: object) => {
    const response = await fetch(`${url}/api/v1${path}`, {
      method: body ? "POST" : "GET",
      headers: { authorization: `Bearer ${adminToken}`, "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
    return (await response.json()) as Answer;
  };
}

/** Looks often by default, since the wait may be part of a timing. */
export async function until(what: string, condition: () => boolean | Promise<boolean>, everyMs = 2): Promise<void> {
  const deadline = performance.now() + 60_000;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await pause(everyMs);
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
