import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import type { TestApp } from "../support/app.ts";
import { stopAll } from "../support/process.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { levelIn, startShop } from "../support/shop.ts";
import { connectAgent, connectConsole } from "../support/sockets.ts";

const SHOP = "/services/prod/shop";
const DEBUG = { logger: "shop.payments", level: "DEBUG" };

let server: TestServer;
let first: TestApp;
let second: TestApp;

beforeAll(async () => {
  server = await startServer();
  [first, second] = await Promise.all([startShop({ server }), startShop({ server })]);
});
afterEach(() => server.api.delete(`${SHOP}/overrides`));
afterAll(stopAll);

const set = (body: object) => server.api.post(`${SHOP}/overrides`, body);
const levels = (logger = "shop.payments") => Promise.all([levelIn(first, logger), levelIn(second, logger)]);
const activeIds = async () => (await server.api.get("/overrides")).overrides.map(({ id }) => id);
const audit = async (query = "") => (await server.api.get(`/audit?${query}`)).entries;
const logger = async (name: string | null, query = "") =>
  (await server.api.get(`${SHOP}/loggers${query}`)).loggers.find((logger) => logger.name === name);

describe("an override", () => {
  test("is confirmed by each instance, lasts 15 minutes, and shows in the tree at once", async () => {
    const override = await set({ logger: "shop.payments", level: "debug", reason: "failed charges" });
    expect(override.instances).toEqual([first.id, second.id].sort().map((id) => ({ id, state: "applied" })));
    expect(Date.parse(override.expiresAt) - Date.parse(override.createdAt)).toBeCloseTo(900_000, -3);
    expect(await logger("shop.payments")).toMatchObject({ configuredLevel: "WARN", effectiveLevel: "DEBUG" });
    expect(await levels()).toEqual(["DEBUG", "DEBUG"]);
    expect((await audit())[0]).toMatchObject({
      actor: "LOGTILLER_ADMIN_TOKEN (token)",
      action: "override.created",
      summary: "Set DEBUG on shop.payments for 15m",
      before: { level: "WARN" },
      after: { id: override.id, level: "DEBUG" },
      reason: "failed charges",
    });
  });

  test.each([
    ["shop.payments", "WARN"],
    [null, "INFO"],
  ])("once reset on %s, leaves the configured %s", async (name, configured) => {
    const { id } = await set({ logger: name, level: "TRACE" });
    await server.api.delete(`/overrides/${id}`);
    expect(await logger(name)).toMatchObject({ effectiveLevel: configured });
    expect(await levels(name ?? "other")).toEqual([configured, configured]);
    expect((await server.api.get(`/overrides/${id}`)).ended.cause).toBe("reset");
    expect((await server.api.request("DELETE", `/overrides/${id}`)).status).toBe(404);
  });

  test("for one instance lies over the service's, and the tree says who differs", async () => {
    await set({ ...DEBUG, level: "TRACE", instance: second.id });
    await set(DEBUG);
    expect(await levels()).toEqual(["DEBUG", "TRACE"]);
    expect(await logger("shop.payments")).toMatchObject({
      effectiveLevel: "DEBUG",
      differences: [{ effectiveLevel: "TRACE", instances: [second.id] }],
    });
    expect(await logger("shop.payments", `?instance=${second.id}`)).toMatchObject({ effectiveLevel: "TRACE" });
  });

  test("replaces an earlier one, but a timed one lies over a permanent one until it is made permanent", async () => {
    const permanent = await set({ ...DEBUG, level: "ERROR", ttl: "never" });
    await set({ ...DEBUG, level: "INFO" });
    const timed = await set(DEBUG);
    expect(await activeIds()).toEqual([timed.id, permanent.id]);
    await server.api.delete(`/overrides/${timed.id}`);
    expect(await levels()).toEqual(["ERROR", "ERROR"]);

    const { id } = await set(DEBUG);
    expect(await server.api.patch(`/overrides/${id}`, { ttl: "never" })).toMatchObject({ expiresAt: null });
    expect(await activeIds()).toEqual([id]);
  });

  test("sent many times at once leaves exactly one, which is the one in force", async () => {
    await Promise.all(["TRACE", "DEBUG", "INFO", "ERROR", "FATAL", "DEBUG"].map((level) => set({ ...DEBUG, level })));
    const { overrides } = await server.api.get("/overrides");
    expect(overrides).toHaveLength(1);
    await expect.poll(levels).toEqual([overrides[0].level, overrides[0].level]);
  });

  test("expires by itself, and that is audited once", async () => {
    const { id } = await set({ ...DEBUG, ttl: "300ms" });
    const expiries = async () => (await audit("action=override.expired")).filter(({ before }) => before.id === id);
    await expect.poll(expiries).toMatchObject([{ actor: "system" }]);
    await expect.poll(levels).toEqual(["WARN", "WARN"]);
    await set(DEBUG);
    expect(await expiries()).toHaveLength(1);
  });

  test("that one instance exhausts ends on all of them, and the trail says why", async () => {
    const { id } = await set({ ...DEBUG, budget: { events: 5 } });
    await first.run("Array.from({ length: 20 }, () => log.debug('flood'))");
    await expect.poll(levels).toEqual(["WARN", "WARN"]);
    expect((await server.api.get(`/overrides/${id}`)).ended).toMatchObject({ cause: "budget" });
    expect(await audit("action=override.exhausted")).toMatchObject([{ reason: expect.stringContaining(first.id) }]);
  });

  test("has a default budget, with no total when it is meant to run on", async () => {
    expect((await set(DEBUG)).budget.events).toBeGreaterThan(15 * 60 * 20_000);
    expect((await set({ threshold: "ALL", budget: { events: 9 } })).budget).toEqual({ events: 9 });
    expect((await set({ ...DEBUG, ttl: "never" })).budget).toEqual({ perSecond: 100_000 });
    const recorder = await set({ logger: "shop", flightRecorder: true });
    expect([recorder.level, recorder.budget]).toEqual(["DEBUG", { perSecond: 100_000 }]);
  });

  test("attaches an appender, and one that an instance lacks fails there with the reason", async () => {
    await set({ logger: "shop.payments", attach: "spare" });
    const { appenders } = await server.api.get(`${SHOP}/appenders`);
    expect(appenders.find(({ name }) => name === "spare").attachedTo).toEqual(["security", "shop.payments"]);
    const { instances } = await set({ logger: "shop", attach: "missing" });
    expect(instances[0]).toMatchObject({ state: "failed", reason: expect.stringContaining("missing") });
  });

  test("never gives back a created appender's secrets, though agents get them", async () => {
    const config = { type: "Smtp", smtpHost: "127.0.0.1", password: "hunter2", pasword: "hunter2" };
    const created = await set({ create: { name: "mail", config } });
    expect(created.create.config).toEqual({ ...config, password: "********", pasword: "********" });
    const agent = await connectAgent(server);
    await expect.poll(() => JSON.stringify(agent.sets)).toContain("hunter2");
    agent.socket.disconnect();
    for (const path of ["/overrides", "/audit", "/audit/export", `${SHOP}/appenders`]) {
      expect(JSON.stringify(await server.api.get(path))).not.toContain("hunter2");
    }
  });
});

test("a frozen instance delays no other, is named, and catches up", async () => {
  second.freeze();
  try {
    const answer = set(DEBUG);
    await expect.poll(() => levelIn(first, "shop.payments")).toBe("DEBUG");
    expect((await answer).instances).toContainEqual({ id: second.id, state: "pending" });
    await expect.poll(() => server.api.get(`${SHOP}/stats`)).toMatchObject({ instances: 1, unanswered: [second.id] });
  } finally {
    second.thaw();
  }
  await expect.poll(levels).toEqual(["DEBUG", "DEBUG"]);
});

test.each([
  ["level", { ...DEBUG, level: "LOUD" }],
  ["level", { logger: "shop" }],
  ["logger", { level: "DEBUG" }],
  ["logger", { ...DEBUG, logger: 7 }],
  ["ttl", { ...DEBUG, ttl: "soon" }],
  ["ttl", { ...DEBUG, ttl: "0s" }],
  ["ttl", { ...DEBUG, ttl: "999999999d" }],
  ["ttl", { ...DEBUG, ttl: 60 }],
  ["instanse", { ...DEBUG, instanse: "a" }],
  ["instance", { ...DEBUG, instance: "nobody" }],
  ["when", { ...DEBUG, when: {} }],
  ["consoleOnly", { logger: "shop", additivity: false, consoleOnly: true }],
  ["budget.events", { ...DEBUG, budget: { events: -1 } }],
  ["detach", { logger: "shop", attach: "out", detach: ["out"] }],
  ["appender.threshold", { appender: { name: "out", threshold: "LOUD" } }],
  ["body", "[]"],
])("a bad %s gets a 400 that names it: %j", async (field, request) => {
  const { status, body } = await server.api.request("POST", `${SHOP}/overrides`, request);
  expect({ status, ...body }).toMatchObject({
    status: 400,
    errors: [{ field }],
    detail: expect.stringContaining(field),
  });
  expect(await activeIds()).toEqual([]);
});

test("a condition that would be dropped is refused, rather than widening the change", async () => {
  const body = '{"logger":"shop","level":"DEBUG","when":{"__proto__":"x"}}';
  expect((await server.api.request("POST", `${SHOP}/overrides`, body)).status).toBe(400);
});

test("an environment can require a reason and cap durations", async () => {
  await server.api.put("/environments/prod/policy", { requireReason: true, maxTtlMs: 300_000 });
  try {
    const refused = async (body) => (await server.api.request("POST", `${SHOP}/overrides`, body)).body.errors[0].field;
    expect(await refused({ ...DEBUG, reason: " " })).toBe("reason");
    expect(await refused({ ...DEBUG, reason: "x", ttl: "never" })).toBe("ttl");
    const { id, remainingMs } = await set({ ...DEBUG, reason: "x" });
    expect(remainingMs).toBeLessThanOrEqual(300_000);
    expect((await server.api.request("PATCH", `/overrides/${id}`, { ttl: "6m" })).status).toBe(400);
  } finally {
    await server.api.put("/environments/prod/policy", { requireReason: false, maxTtlMs: null });
  }
});

test("grants limit what is listed, changed and announced", async () => {
  await connectAgent(server, { environment: "staging" });
  const grants = [{ role: "operator", environment: "staging" }];
  const { token } = await server.api.post("/tokens", { kind: "api", name: "staging", grants });
  const [staging, viewer] = [server.api.as(token), await server.apiAs("viewer")];
  const heard: { environment: string }[] = [];
  (await connectConsole(server, { token })).on("changed", (change) => heard.push(change));
  const { id } = await set(DEBUG);

  expect((await staging.get("/services")).services).toMatchObject([{ environment: "staging", role: "operator" }]);
  expect((await staging.get("/overrides")).overrides).toEqual([]);
  expect((await staging.get("/audit")).entries).toEqual([]);
  expect((await staging.request("GET", `${SHOP}/loggers`)).status).toBe(403);
  expect((await staging.request("DELETE", `/overrides/${id}`)).status).toBe(404);
  expect((await viewer.request("DELETE", `/overrides/${id}`)).status).toBe(403);
  expect((await viewer.get("/audit?action=token")).entries).toEqual([]);
  expect((await viewer.get("/audit?action=override")).entries).not.toEqual([]);

  await server.api.put("/environments/staging/policy", { requireReason: false, maxTtlMs: null });
  await expect.poll(() => heard).toContainEqual({ topic: "audit", environment: "staging" });
  expect(heard.filter(({ environment }) => environment === "prod")).toEqual([]);
});

describe("the audit trail", () => {
  beforeAll(async () => {
    for (const reason of ["Ärger 100%", "ärger 100 times", "=1+1", "nul\0byte", "half \ud83d a pair"])
      await set({ ...DEBUG, reason });
  });

  test("is searched in any letter case, taking % as itself", async () => {
    const reasons = async (q) => (await audit(`q=${encodeURIComponent(q)}`)).map(({ reason }) => reason);
    expect(await reasons("ÄRGER")).toEqual(["ärger 100 times", "Ärger 100%"]);
    expect(await reasons("100%")).toEqual(["Ärger 100%"]);
    expect(await reasons("byte")).toEqual(["nul\uFFFDbyte"]);
    expect(await reasons("a pair")).toEqual(["half \uFFFD a pair"]);
    expect(await audit("to=0000-01-01T00:00:00Z")).toEqual([]);
  });

  test("takes dates alone, and counts an empty parameter as left out", async () => {
    expect(await audit("from=2000-01-01&to=9000-01-01&limit=&actor=&environment=")).toEqual(await audit());
    expect(await audit("to=2000-01-01")).toEqual([]);
  });

  test("gives the same entries in pages as in one export", async () => {
    const paged = [];
    for (let cursor = ""; cursor !== "&cursor=null"; ) {
      const page = await server.api.get(`/audit?limit=7${cursor}`);
      paged.push(...page.entries);
      cursor = `&cursor=${page.nextCursor}`;
    }
    const lines = (await server.api.get("/audit/export?format=jsonl")).trim().split("\n");
    expect(paged.length).toBeGreaterThan(7);
    expect(lines.map((line) => JSON.parse(line))).toEqual(paged);
  });

  test("exports no cell that is a formula", async () => {
    expect(await server.api.get("/audit/export?format=csv")).toContain(`,"'=1+1",`);
  });
});
