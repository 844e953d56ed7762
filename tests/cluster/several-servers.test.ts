import { afterAll, beforeAll, expect, test } from "vitest";
import type { TestApp } from "../support/app.ts";
import { createDatabase } from "../support/postgres.ts";
import { stopAll, temporaryFolder } from "../support/process.ts";
import { ADMIN, startServer, type TestServer } from "../support/server.ts";
import { levelIn, startShop } from "../support/shop.ts";
import { connectAgent, connectConsole } from "../support/sockets.ts";
import { startPair } from "./test-support/pair.ts";
import { runToEnd, type Service } from "./test-support/services.ts";

const SHOP = "/services/prod/shop";

let a: TestServer;
let b: TestServer;
let postgres: Service;
let redis: Service;
let onA: TestApp;
let onB: TestApp;

const connected = async (server: TestServer, path = SHOP) =>
  (await server.api.get(path)).instances
    .filter(({ connected }) => connected)
    .map(({ id }) => id)
    .sort();
const both = () => [onA.id, onB.id].sort();
const redisUp = async ({ url, api }: TestServer) =>
  /^logtiller_redis_up (\d)$/m.exec(await (await fetch(`${url}/metrics`, { headers: api.headers })).text())?.[1];

/** The messages that a tail on this server has delivered so far. */
async function tail(server: TestServer, q: string): Promise<string[]> {
  const messages: string[] = [];
  const socket = await connectConsole(server, { token: server.adminToken });
  socket.on("tail.batch", ({ events }, acknowledge) => {
    messages.push(...events.map(({ message }) => message));
    acknowledge();
  });
  const subscription = { id: "t", environment: "prod", service: "shop", q, after: {} };
  expect(await socket.emitWithAck("tail.start", subscription)).toEqual({ ok: true });
  return messages;
}

beforeAll(async () => {
  ({ a, b, postgres, redis } = await startPair());
  [onA, onB] = await Promise.all([startShop({ server: a }), startShop({ server: b })]);
});
afterAll(stopAll);

test("each server lists the other's instances", async () => {
  for (const server of [a, b]) await expect.poll(() => connected(server)).toEqual(both());
});

test("each server has the libraries and the warnings of the other's instances", async () => {
  for (const server of [a, b]) {
    const libraries = async () => (await server.api.get(SHOP)).instances.map(({ libraries }) => libraries[0]?.name);
    await expect.poll(libraries).toEqual(["logtiller", "logtiller"]);
  }
  const { id } = await a.api.post(`${SHOP}/overrides`, { logger: "shop.payment", level: "DEBUG" });
  const warned = { warnings: [expect.stringContaining('Did you mean "shop.payments"')] };
  expect((await b.api.get(`/overrides/${id}`)).instances).toMatchObject([warned, warned]);
  await b.api.delete(`/overrides/${id}`);
});

test("the two set-up links, used at once, make one admin", async () => {
  const setUp = (server: TestServer, username: string) =>
    server.api.request("POST", "/setup", { ...ADMIN, username, secret: server.link.split("#secret=")[1] });
  const answers = await Promise.all([setUp(a, "first"), setUp(b, "second")]);
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 409]);
});

test("an operator on one server controls the agents of both, and the other's consoles hear of it", async () => {
  const heard: unknown[] = [];
  (await connectConsole(b, { token: b.adminToken })).on("changed", (change) => heard.push(change));
  const { instances } = await a.api.post(`${SHOP}/overrides`, { logger: "shop.payments", level: "DEBUG" });
  expect(instances).toMatchObject(both().map((id) => ({ id, state: "applied" })));
  await a.api.post(`${SHOP}/overrides`, { logger: "shop.payments", level: "TRACE", instance: onB.id });

  const { loggers } = await a.api.get(`${SHOP}/loggers`);
  expect(loggers.find(({ name }) => name === "shop.payments")).toMatchObject({
    effectiveLevel: "DEBUG",
    differences: [{ effectiveLevel: "TRACE", instances: [onB.id] }],
  });
  await expect.poll(() => a.api.get(`${SHOP}/stats`)).toMatchObject({ instances: 2 });
  await expect.poll(() => heard).toContainEqual({ topic: "audit", environment: "prod", service: "shop" });
});

test("a search on one server finds the events of the other's agents", async () => {
  await onB.run("log.error('a needle')");
  expect(await a.api.get(`${SHOP}/events?q=needle`)).toMatchObject({ events: [{ instance: onB.id }], unanswered: [] });
});

test("a tail follows the other server's agent, and misses and repeats nothing when Redis restarts", async () => {
  const messages = await tail(a, "tailed");
  await onB.run("log.error('tailed before')");
  await expect.poll(() => messages).toEqual(["tailed before"]);

  await redis.crash();
  await expect.poll(() => redisUp(a)).toBe("0");
  expect(await (await fetch(`${a.url}/readyz`)).json()).toEqual({ status: "ok" });
  await onB.run("log.error('tailed during')");
  // The other server finds a change in the database.
  const { instances } = await a.api.post(`${SHOP}/overrides`, { logger: "without.redis", level: "DEBUG" });
  expect(instances).toContainEqual(expect.objectContaining({ id: onB.id, state: "pending" }));
  await expect.poll(() => levelIn(onB, "without.redis")).toBe("DEBUG");

  await redis.start();
  await onB.run("log.error('tailed after')");
  await expect.poll(() => messages).toEqual(["tailed before", "tailed during", "tailed after"]);
  for (const server of [a, b]) await expect.poll(() => redisUp(server)).toBe("1");
});

test("changes made on both at once leave one override", async () => {
  const change = (level: string, index: number) =>
    [a, b][index % 2].api.post(`${SHOP}/overrides`, { logger: "contested", level });
  await Promise.all(["TRACE", "DEBUG", "WARN", "ERROR", "FATAL", "DEBUG"].map(change));
  const left = (await b.api.get("/overrides")).overrides.filter(({ logger }) => logger === "contested");
  expect(left).toHaveLength(1);
  for (const app of [onA, onB]) await expect.poll(() => levelIn(app, "contested")).toBe(left[0].level);
});

test("each expiry is audited once", async () => {
  const ids: string[] = [];
  for (let n = 0; n < 8; n++) {
    ids.push((await a.api.post(`${SHOP}/overrides`, { logger: `brief${n}`, level: "DEBUG", ttl: "400ms" })).id);
  }
  const expired = async () =>
    (await b.api.get("/audit?action=override.expired")).entries.map(({ before }) => before.id).sort();
  await expect.poll(async () => new Set(await expired()).size).toBe(ids.length);
  expect(await expired()).toEqual(ids.sort());
});

test("revoking a token on one server closes its sockets on the other", async () => {
  const { id, token } = await a.api.post("/tokens", { kind: "agent", name: "revoked" });
  const { socket } = await connectAgent(b, { token, service: "other" });
  await a.api.delete(`/tokens/${id}`);
  await expect.poll(() => socket.connected).toBe(false);
});

test("an instance that moves to the other server is listed once", async () => {
  const old = await connectAgent(a, { service: "moving", id: "one" });
  await connectAgent(b, { service: "moving", id: "one" });
  await expect.poll(() => old.socket.connected).toBe(false);
  for (const server of [a, b]) await expect.poll(() => connected(server, "/services/prod/moving")).toEqual(["one"]);
});

test("a frozen server holds up no change, and is taken back when it thaws, with its tails", async () => {
  const messages = await tail(b, "meanwhile");
  b.process.freeze();
  try {
    const { instances } = await a.api.post(`${SHOP}/overrides`, { logger: "frozen", level: "DEBUG" });
    expect(instances).toContainEqual(expect.objectContaining({ id: onA.id, state: "applied" }));
    await expect.poll(() => connected(a)).toEqual([onA.id]);
    await onA.run("log.error('meanwhile')");
  } finally {
    b.process.thaw();
  }
  await expect.poll(() => connected(a)).toEqual(both());
  await expect.poll(() => levelIn(onB, "frozen")).toBe("DEBUG");
  await expect.poll(() => messages).toEqual(["meanwhile"]);
});

test("a server restored from pg_dump has the overrides, and goes on with the audit trail", async () => {
  const [dump, restored] = [`${temporaryFolder()}/logtiller.dump`, await createDatabase(postgres.url)];
  await runToEnd("pg_dump", ["--format=custom", `--file=${dump}`, postgres.url]);
  await runToEnd("pg_restore", ["--no-owner", `--dbname=${restored}`, dump]);
  const server = await startServer({ env: { LOGTILLER_DATABASE_URL: restored } });
  const ids = async ({ api }: TestServer) => (await api.get("/overrides")).overrides.map(({ id }) => id);
  expect(await ids(server)).toEqual(await ids(a));
  await server.api.delete(`${SHOP}/overrides`);
  expect((await server.api.get("/audit")).entries[0].action).toBe("override.reset");
});

test("a server that stops takes its instances off the other's list, and neither logged an error", async () => {
  expect(await b.kill("SIGTERM")).toBe(0);
  await expect.poll(() => connected(a)).toEqual([onA.id]);
  expect(a.process.output + b.process.output).not.toContain("ERROR");
});
