import fc from "fast-check";
import pg from "pg";
import { afterAll, beforeAll, expect, test } from "vitest";
import type { TestApp } from "../support/app.ts";
import { stopAll } from "../support/process.ts";
import type { TestServer } from "../support/server.ts";
import { levelIn, startShop } from "../support/shop.ts";
import { waitFor } from "../support/wait.ts";
import { startFleet } from "./test-support/fleet.ts";
import { startPair } from "./test-support/pair.ts";
import type { Service } from "./test-support/services.ts";

/** Decides the order of the faults and the changes. `FAULT_SEED=n npm run test:cluster` tries another. */
const SEED = Number(process.env.FAULT_SEED ?? 1);
const SHOP = "/services/prod/shop";
const FLEET_SIZE = 1000;
/** Each answer lists the whole fleet, so asking often would take the processor from the agents. */
const FLEET_POLL = { interval: 1000, timeout: 150_000 };

let a: TestServer;
let b: TestServer;
let postgres: Service;
let redis: Service;
let apps: TestApp[];

beforeAll(async () => {
  ({ a, b, postgres, redis } = await startPair());
  apps = await Promise.all([a, b, b].map((server) => startShop({ server })));
  for (const app of apps)
    await app.run("void (globalThis.ticks = 0, setInterval(() => log.warn('tick ' + ++ticks), 20))");
});
afterAll(stopAll);

const choices = fc.sample(fc.noBias(fc.nat(1_000_000)), { seed: SEED, numRuns: 10_000 });
let lastChoice = 0;
const pick = <Item>(items: Item[]) => items[choices[lastChoice++ % choices.length] % items.length];

/** Operators who keep making and resetting overrides on either server, and note what they were told. */
class Operators {
  readonly created = new Set<string>();
  readonly resetAsked = new Set<string>();
  readonly reset = new Set<string>();
  readonly loggers: string[] = [];
  readonly surprises: unknown[] = [];
  attempts = 0;
  #working = true;
  readonly #finished = Promise.all([this.#work(), this.#work(), this.#work()]);

  async #work() {
    while (this.#working) {
      const { api } = pick([a, b]);
      const open = [...this.created].filter((id) => !this.resetAsked.has(id));
      const id = open.length > 10 && pick(open);
      const logger = `logger${this.loggers.length}`;
      if (id) this.resetAsked.add(id);
      else this.loggers.push(logger);
      const request = id
        ? api.request("DELETE", `/overrides/${id}`)
        : api.request("POST", `${SHOP}/overrides`, { logger, level: pick(["DEBUG", "ERROR"]), ttl: "1h" });
      // No answer at all is what a killed server gives.
      const answer = await request.catch(() => undefined);
      if (answer?.status === 201) this.created.add(answer.body.id);
      else if (id && answer?.status === 204) this.reset.add(id);
      else if (answer && answer.status !== 503) this.surprises.push(answer.body);
      this.attempts++;
      await new Promise((resolve) => setTimeout(resolve, pick([0, 20, 100])));
    }
  }

  async tryMore(count: number) {
    const goal = this.attempts + count;
    await waitFor("more changes", () => this.attempts >= goal);
  }

  stop() {
    this.#working = false;
    return this.#finished;
  }
}

async function expectLogging(running: TestApp[]) {
  for (const app of running) await app.waitForOutput(new RegExp(`tick ${(await app.run<number>("ticks")) + 5}\\b`));
}

test(`no acknowledged change is lost and every agent converges, through every fault (seed ${SEED})`, async () => {
  const operators = new Operators();
  const during = async (running = apps) => {
    await operators.tryMore(6);
    await expectLogging(running);
  };
  const crash = async (stop: () => Promise<unknown>, start: () => Promise<unknown>) => {
    await stop();
    await during();
    await start();
  };
  const faults = [
    ...[a, b].map(
      (server) => () =>
        crash(
          () => server.kill(),
          () => server.restart(),
        ),
    ),
    ...[redis, postgres].map((service) => () => crash(service.crash, service.start)),
    async () => {
      const frozen = pick(apps);
      frozen.freeze();
      await during(apps.filter((app) => app !== frozen));
      frozen.thaw();
    },
  ];
  for (const left = [...faults, ...faults]; left.length > 0; ) {
    const acknowledged = operators.created.size;
    await waitFor("changes to succeed", () => operators.created.size > acknowledged + 2);
    await left.splice(pick([...left.keys()]), 1)[0]();
  }
  await operators.stop();
  expect(operators.surprises).toEqual([]);
  expect([a.process.running, b.process.running]).toEqual([true, true]);

  const { overrides } = await waitFor("the database", () => a.api.get("/overrides"));
  const active = overrides.map(({ id }) => id);
  expect(active).toEqual(expect.arrayContaining([...operators.created].filter((id) => !operators.resetAsked.has(id))));
  expect(active.filter((id) => operators.reset.has(id))).toEqual([]);
  expect(operators.reset.size).toBeGreaterThan(0);

  // The trail tells the same story as the overrides, acknowledged or not: nothing is missing, and nothing doubled.
  const trail = (await a.api.get("/audit/export?format=jsonl"))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const audited = (action: string) =>
    trail.filter((entry) => entry.action === action).map((entry) => (entry.after ?? entry.before).id);
  expect(audited("override.created").sort()).toEqual([...active, ...audited("override.reset")].sort());
  expect(audited("override.created")).toEqual(expect.arrayContaining([...operators.created]));
  expect(audited("override.reset")).toEqual(expect.arrayContaining([...operators.reset]));

  const wanted = operators.loggers.map((name) => overrides.find(({ logger }) => logger === name)?.level ?? "INFO");
  for (const app of apps) {
    await expect
      .poll(async () => {
        const levels = [];
        for (const name of operators.loggers) levels.push(await levelIn(app, name));
        return levels;
      })
      .toEqual(wanted);
  }
  const confirmed = apps
    .map(({ id }) => id)
    .sort()
    .map((id) => ({ id, state: "applied" }));
  for (const { api } of [a, b])
    await expect.poll(async () => (await api.get(`/overrides/${active[0]}`)).instances).toMatchObject(confirmed);
}, 240_000);

test("a database outage is a clear 503, during which overrides stay in force and events can be searched", async () => {
  await a.api.post(`${SHOP}/overrides`, { logger: "outage", level: "DEBUG" });
  const stored = await a.apiAs("operator");
  await postgres.crash();

  for (const answer of [
    await a.api.request("POST", `${SHOP}/overrides`, { logger: "outage", level: "ERROR" }),
    await a.api.request("GET", "/services"),
    await a.api.request("GET", "/audit/export"),
    await stored.request("GET", `${SHOP}/loggers`),
  ]) {
    expect(answer).toMatchObject({ status: 503, body: { detail: expect.stringContaining("database is unavailable") } });
  }
  expect((await fetch(`${a.url}/healthz`)).status).toBe(200);
  const readiness = await fetch(`${a.url}/readyz`);
  expect([readiness.status, (await readiness.json()).detail]).toEqual([503, "The server is not ready."]);
  await expect.poll(() => Promise.all(apps.map((app) => levelIn(app, "outage")))).toEqual(["DEBUG", "DEBUG", "DEBUG"]);
  expect((await a.api.get(`${SHOP}/events?q=tick&limit=1`)).events).toHaveLength(1);

  await postgres.start();
  for (const { url } of [a, b]) await expect.poll(async () => (await fetch(`${url}/readyz`)).status).toBe(200);
});

test("a database that hangs in the middle of a change is a 503 too, and none of the change remains", async () => {
  const blocker = new pg.Client(postgres.url);
  await blocker.connect();
  await blocker.query('BEGIN; LOCK TABLE "AuditEntry"');
  const { status } = await a.api.request("POST", `${SHOP}/overrides`, { logger: "hung", level: "DEBUG" });
  await blocker.end();
  expect(status).toBe(503);

  await a.api.post(`${SHOP}/overrides`, { logger: "afterwards", level: "DEBUG" });
  const loggers = (await b.api.get("/overrides")).overrides.map(({ logger }) => logger);
  expect([loggers.includes("hung"), loggers.includes("afterwards")]).toEqual([false, true]);
});

test(`${FLEET_SIZE} agents that reconnect at once all get the change made while they were away`, async () => {
  const fleet = "/services/prod/fleet";
  const connected = async () => (await b.api.get(fleet)).instances.filter(({ connected }) => connected).length;
  await startFleet(a, FLEET_SIZE);
  await expect.poll(connected, FLEET_POLL).toBe(FLEET_SIZE);

  await a.kill();
  const { id, instances } = await b.api.post(`${fleet}/overrides`, { logger: "logger1", level: "DEBUG" });
  expect(instances.filter(({ state }) => state === "pending")).toHaveLength(FLEET_SIZE);
  await a.restart();

  const applied = async () =>
    (await b.api.get(`/overrides/${id}`)).instances.filter(({ state }) => state === "applied").length;
  await expect.poll(applied, FLEET_POLL).toBe(FLEET_SIZE);
  expect((await b.api.get(fleet)).instances).toHaveLength(FLEET_SIZE);
  expect((await b.api.get(`${fleet}/loggers`)).loggers).toHaveLength(40);
  await expectLogging(apps);
});
