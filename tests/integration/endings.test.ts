import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startFaultyServer } from "../support/faulty-server.ts";
import { stopAll, TestProcess } from "../support/process.ts";
import { startRelay } from "../support/relay.ts";
import { CLI } from "../support/server.ts";
import { levelIn, startShop } from "../support/shop.ts";
import { connectAgent } from "../support/sockets.ts";

const SHOP = "/services/prod/shop";
const DEBUG = { logger: "shop.payments", level: "DEBUG" };

let server;
let shop;

beforeAll(async () => {
  server = await startFaultyServer();
  shop = await startShop({ server });
});
afterEach(() => server.api.delete(`${SHOP}/overrides`));
afterAll(stopAll);

const set = (body, path = SHOP) => server.api.post(`${path}/overrides`, body);
const activeIds = async () => (await server.api.get(`${SHOP}/overrides`)).overrides.map(({ id }) => id);
const unconfirmed = async () => (await server.api.get("/overrides?state=unconfirmed")).overrides;
const level = (app = shop) => levelIn(app, "shop.payments");
const left = (app) =>
  expect.poll(async () => (await server.api.get(SHOP)).instances.find(({ id }) => id === app.id).connected).toBe(false);

async function logtiller(args) {
  const env = { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: server.adminToken };
  const command = new TestProcess(process.execPath, [CLI, ...args.split(" ")], { env });
  return { code: await command.exited, output: command.output };
}

/** A socket that answers each set with the results that `answer` gives for it. */
async function scriptedAgent(options, answer = (overrides) => overrides.map(({ id }) => ({ id, state: "applied" }))) {
  const listen = (socket) =>
    socket.on("overrides", ({ revision, overrides }) =>
      socket.emit("report", { status: { revision, results: answer(overrides) } }),
    );
  const agent = await connectAgent(server, { ...options, listen });
  onTestFinished(() => void agent.socket.disconnect());
  return agent;
}

describe("an ending", () => {
  test("names an instance that is cut off, until it confirms", async () => {
    const relay = await startRelay(server);
    const far = await startShop({ server, env: { LOGTILLER_URL: relay.url } });
    const { id, expiresAt } = await set(DEBUG);
    await server.api.post(`${SHOP}/actuator/loggers/other`, { configuredLevel: "DEBUG" });
    const both = await set({ logger: "third", level: "DEBUG", attach: "spare" });
    relay.cut();
    await left(far);

    const reset = await logtiller("reset prod/shop shop.payments");
    expect(reset).toMatchObject({
      code: 5,
      output: expect.stringContaining(`${far.id} may still hold DEBUG on shop.payments`),
    });
    expect([await level(), await level(far)]).toEqual(["WARN", "DEBUG"]);
    const { instances } = await server.api.get(`/overrides/${id}`);
    expect(instances).toContainEqual({ id: shop.id, state: "applied" });
    expect(instances).toContainEqual({
      id: far.id,
      state: "pending",
      reason: "It has lost its connection",
      mayHoldUntil: expiresAt,
      lastSeenAt: expect.any(String),
    });

    // The instance has not heard of the shorter time either.
    const [, other] = await activeIds();
    await server.api.patch(`/overrides/${other}`, { ttl: "1ms" });
    await server.api.post(`${SHOP}/actuator/loggers/third`, { configuredLevel: null });
    expect((await unconfirmed()).map(({ logger }) => logger).sort()).toEqual(["other", "shop.payments", "third"]);
    expect(await server.api.get(`/overrides/${both.id}`)).toMatchObject({ attach: ["spare"], ended: null });
    expect(await levelIn(shop, "third")).toBe("INFO");
    expect(
      (await (await server.apiAs("viewer", { environment: "test" })).get("/overrides?state=unconfirmed")).overrides,
    ).toEqual([]);

    relay.mend();
    await expect.poll(unconfirmed).toEqual([]);
    expect(await level(far)).toBe("WARN");
    await far.run("agent.stop()");
  });

  test("does not wait for a process that exited, and one that was killed can be dismissed", async () => {
    const [exits, killed] = await Promise.all([startShop({ server }), startShop({ server })]);
    await set({ ...DEBUG, ttl: "never" });
    await Promise.all([exits.run("process.exit(3)").catch(() => {}), killed.kill()]);
    expect(await exits.exited).toBe(3);
    await Promise.all([left(exits), left(killed)]);

    expect((await logtiller("level prod/shop other debug")).code).toBe(0);
    await server.api.delete(`${SHOP}/overrides`);
    const [{ instances }, ...more] = await unconfirmed();
    expect([instances.filter(({ state }) => state === "pending"), more]).toMatchObject([
      [{ id: killed.id, mayHoldUntil: null }],
      [],
    ]);

    expect(await logtiller("dismiss prod/shop")).toEqual({ code: 0, output: `Dismissed: ${killed.id}\n` });
    expect(await unconfirmed()).toEqual([]);
    expect((await server.api.get("/audit")).entries[0].action).toBe("override.dismissed");
  });

  test("names an instance whose token was revoked, until its time runs out", async () => {
    const { id: tokenId, token } = await server.api.post("/tokens", { kind: "agent", name: "short-lived" });
    const agent = await scriptedAgent({ token });
    const { id } = await set({ ...DEBUG, ttl: "4s" });
    await server.api.delete(`/tokens/${tokenId}`);
    await left(agent);
    await server.api.delete(`/overrides/${id}`);
    expect(await unconfirmed()).toMatchObject([{ id }]);
    await expect.poll(unconfirmed).toEqual([]);
  });
});

describe("a change", () => {
  const filter = (options) => ({ appender: { name: "out", filters: [{ type: "StringMatch", ...options }] } });

  test.each(["15m", "never"])("that every instance refuses leaves the working one in force: %s", async (ttl) => {
    const working = await set(filter({ stringToMatch: "noisy", acceptOnMatch: false }));
    const refused = await set({ ...filter({ regexToMatch: "noisy(" }), ttl });
    expect(refused).toMatchObject({ instances: [{ state: "failed" }], ended: { cause: "refused" } });
    expect((await server.api.get(`/overrides/${refused.id}`)).instances).toEqual(refused.instances);
    expect(await activeIds()).toEqual([working.id]);
    await shop.run(`(log.error("noisy ${ttl}"), log.error("quiet ${ttl}"))`);
    await shop.waitForOutput(new RegExp(`quiet ${ttl}`));
    expect(shop.stdout).not.toContain("noisy");
    await server.api.delete(`/overrides/${refused.id}`);
  });

  test("replaces the working one when a slow instance accepts it at last", async () => {
    const working = await set(DEBUG);
    shop.freeze();
    const { id } = await set({ ...DEBUG, level: "ERROR" }).finally(() => shop.thaw());
    await expect.poll(activeIds).toEqual([id]);
    expect((await server.api.get(`/overrides/${working.id}`)).ended.cause).toBe("replaced");
  });

  test("that an older agent would misread is kept from it, and answered in its place", async () => {
    const old = await scriptedAgent({ capabilities: ["level", "when", "consoleOnly"] });
    const when = { user: "u7" };
    const first = await set({ ...DEBUG, when });
    const { instances } = await set({ ...DEBUG, when, consoleOnly: true });
    expect(instances).toContainEqual({
      id: old.id,
      state: "failed",
      reason: expect.stringContaining("Upgrade the agent"),
    });
    expect(instances).toContainEqual({ id: shop.id, state: "applied" });
    expect(old.sets.at(-1).overrides.map(({ id }) => id)).toEqual([first.id]);
  });

  test("with a key that would be dropped is refused", async () => {
    const when = '{"__proto__":"x","u":"1"}';
    const { body } = await server.api.request(
      "POST",
      `${SHOP}/overrides`,
      `{"logger":"a","level":"DEBUG","when":${when}}`,
    );
    expect(body.errors).toMatchObject([{ field: "when" }]);
    expect((await server.api.request("GET", `${SHOP}/route?level=DEBUG&context=${when}`)).status).toBe(400);
  });
});

describe("a difference is repaired and logged:", () => {
  test("an agent that reports other overrides than are stored", async () => {
    const stray = [{ id: "stray", state: "applied" }];
    const agent = await scriptedAgent({ service: "stray" }, () => stray.splice(0));
    await expect.poll(() => agent.sets.length).toBe(2);
    expect(server.process.output).toContain(`${agent.id} of prod/stray reports other overrides`);
  });

  test("a database from before a permanent level", async () => {
    await server.backUp();
    await set({ ...DEBUG, ttl: "never" });
    await server.restore();
    await expect.poll(level).toBe("WARN");
    await server.process.waitForOutput(/The database has other overrides for prod\/shop/);
    expect((await set(DEBUG)).instances).toEqual([{ id: shop.id, state: "applied" }]);
  });

  test("a clock that is set back", async () => {
    const { id } = await set({ ...DEBUG, ttl: "1500ms" });
    await server.stepClock(-3_600_000);
    await set({ logger: "other", level: "DEBUG" });
    await expect.poll(activeIds).not.toContain(id);
    await set({ logger: "other", level: "TRACE" });
    expect(await level()).toBe("WARN");
    await server.process.waitForOutput(/may have been set back/);
  });
});
