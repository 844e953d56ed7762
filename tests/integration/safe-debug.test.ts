import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { startApp } from "../support/app.ts";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";

const SHOP = `
import { subscribe } from "node:diagnostics_channel";
import { configure, configureFile, getAppender, getLogger, withContext } from "logtiller";
import { startAgent } from "logtiller/agent";
const layout = { type: "Pattern", conversionPattern: "%message%newline" };
configure({
  appenders: {
    disk: { type: "File", file: "app.log", layout, threshold: "DEBUG" },
    vault: { type: "Memory" },
    mail: { type: "Smtp", smtpHost: "127.0.0.1", from: "a@example.test", to: "b@example.test", password: "hunter2" },
  },
  root: { level: "INFO", appenders: ["disk"] },
  loggers: { audit: { additivity: false, appenders: ["vault"] }, pager: { appenders: ["mail"] } },
});
startAgent({ lockedLoggers: ["audit"], allowedFolders: ["extra"] });
const log = getLogger("shop.payments");
let connections = 0;
subscribe("net.client.socket", () => connections++);
let count = 0;
let counter;
`;

let server;
let app;
beforeAll(async () => {
  server = await startServer();
  app = await startApp(SHOP, { server });
});
afterEach(async () => {
  await server.api.delete(`${app.path}/overrides`);
  writeFileSync(join(app.folder, "app.log"), "");
});
afterAll(stopAll);

const get = (path) => server.api.get(app.path + path);
const post = (path, body) => server.api.post(app.path + path, body);
const lines = (file = "app.log") => readFileSync(join(app.folder, file), "utf8").split("\n").slice(0, -1);
const found = async (query) => (await get(`/events?q=${encodeURIComponent(query)}`)).events;

/** @returns What the instance made of it. */
async function override(request) {
  const { id } = await post("/overrides", request);
  const outcome = async () => (await server.api.get(`/overrides/${id}`)).instances[0];
  await expect.poll(async () => (await outcome()).state).not.toBe("pending");
  return { ...(await outcome()), id };
}

test("console-only DEBUG reaches searches, and DEBUG for one customer reaches the file", async () => {
  await override({ logger: "shop", level: "DEBUG", consoleOnly: true });
  await override({ logger: "shop", level: "DEBUG", when: { userId: "u7" } });
  await app.run('["u7", "u8"].map((userId) => withContext({ userId }, () => log.debug("detail " + userId)))');
  expect((await found("detail")).map(({ message }) => message)).toEqual(["detail u8", "detail u7"]);
  expect(lines()).toEqual(["detail u7"]);
});

test("no event is lost or doubled while appenders are created, tuned and removed", async () => {
  await app.run("void (counter = setInterval(() => { for (let n = 0; n < 20; n++) log.info(String(count++)); }, 1))");
  const layout = { type: "Pattern", conversionPattern: "%m%n" };
  const config = { type: "File", file: "extra/moved.log", layout, immediateFlush: false };
  for (let round = 0; round < 3; round++) {
    const moved = await override({
      logger: "shop",
      create: { name: "moved", config },
      attach: ["moved"],
      additivity: false,
    });
    expect(moved.state).toBe("applied");
    await override({ appender: { name: "disk", layout, filters: [{ type: "LevelRange", levelMin: "INFO" }] } });
    await server.api.delete(`${app.path}/overrides`);
  }
  await expect.poll(() => app.run('getAppender("moved") === undefined')).toBe(true);
  const count = await app.run("(clearInterval(counter), count)");
  expect(lines("extra/moved.log").length).toBeGreaterThan(0);
  const all = [...lines(), ...lines("extra/moved.log")].map(Number).sort((a, b) => a - b);
  expect(all).toEqual(Array.from({ length: count }, (_, index) => index));
});

test("the application's limits hold, and name the option to set", async () => {
  const create = (config) => ({ create: { name: "x", config } });
  for (const [request, option] of [
    [create({ type: "File", file: "extra/../elsewhere.log" }), "allowedFolders"],
    [create({ type: "Udp", remoteAddress: "127.0.0.1", remotePort: new URL(server.url).port }), "allowedDestinations"],
    [{ logger: null, level: "OFF" }, "lockedLoggers"],
    [{ appender: { name: "vault", threshold: "OFF" } }, "lockedLoggers"],
  ]) {
    expect(await override(request)).toMatchObject({ state: "failed", reason: expect.stringContaining(option) });
  }
  expect(await app.run('(getLogger("audit").info("kept"), getAppender("vault").getEvents().length)')).toBe(1);
});

test("an event of 5 MB is visibly truncated, and the connection stays up", async () => {
  await app.run('log.info("huge " + "x".repeat(5_000_000), { orderId: 42 })');
  expect(await found("huge")).toMatchObject([{ truncated: true, properties: { orderId: 42 } }]);
  expect(await app.run("connections")).toBe(1);
});

test("the flight recorder saves an error's request as a capture", async () => {
  await override({ logger: "shop", level: "DEBUG", flightRecorder: true });
  await app.run('withContext({ requestId: "r1" }, () => (log.debug("why"), log.error("charge failed")))');
  await expect.poll(async () => (await server.api.get("/captures")).captures).toHaveLength(1);
  const [{ id }] = (await server.api.get("/captures")).captures;
  const { events } = await server.api.get(`/captures/${id}/events`);
  expect(events.map(({ message }) => message)).toEqual(["charge failed", "why"]);
  expect(lines()).toEqual(["charge failed"]);
});

test("the route names each stop, its fixes open the way, and an audited test event proves it", async () => {
  const question = { logger: "shop.payments", level: "TRACE" };
  const route = () => get(`/route?${new URLSearchParams(question)}`);
  const stops = (await route()).steps.filter(({ passes }) => passes === "no");
  expect(stops).toMatchObject([
    { kind: "level", logger: null },
    { appender: "disk", cause: "threshold" },
  ]);
  expect(await post("/test-event", question)).toMatchObject({ buffered: false, delivered: [] });

  for (const { fix } of stops) await override(fix.request);
  expect(await route()).toMatchObject({ instance: app.id, buffered: "yes", written: "yes" });
  const { delivered, message } = await post("/test-event", question);
  expect([delivered, lines()]).toEqual([["disk"], [message]]);
  expect((await server.api.get("/audit")).entries[0].action).toBe("test-event.sent");
});

test("a route's context settles a condition", async () => {
  await override({ logger: "shop", level: "DEBUG", when: { userId: "u7" } });
  const written = async (extra) => (await get(`/route?logger=shop&level=debug${extra}`)).written;
  const verdicts = ["", '&context={"userId":"u7"}', '&context={"userId":"u8"}'].map(written);
  expect(await Promise.all(verdicts)).toEqual(["depends", "yes", "no"]);
});

test("bad questions are refused with their cause, and a viewer sends no test event", async () => {
  const viewer = await server.apiAs("viewer");
  for (const [api, method, path, body, status, detail] of [
    [server.api, "GET", "/route?level=LOUD", undefined, 400, 'no level "LOUD"'],
    [server.api, "GET", "/route?level=INFO&context=u7", undefined, 400, "context"],
    [server.api, "GET", "/configuration?format=yaml", undefined, 400, "format"],
    [server.api, "GET", "/catalog?instance=gone", undefined, 404, "gone"],
    [server.api, "POST", "/preview", { layout: { type: "Patern" } }, 422, 'Did you mean "Pattern"'],
    [server.api, "POST", "/test-event", { logger: "audit", level: "INFO" }, 422, "locked"],
    [viewer, "POST", "/test-event", { logger: "shop", level: "INFO" }, 403, "operator"],
  ]) {
    const answer = await api.request(method, app.path + path, body);
    expect([answer.status, answer.body.detail], path).toEqual([status, expect.stringContaining(detail)]);
  }
});

test("a preview formats a recent, redacted event, and the catalog has the options for a form", async () => {
  await app.run('log.warn("signed in", { password: "hunter2" })');
  const layout = { type: "Pattern", conversionPattern: "%level %message %property{password}" };
  expect(await post("/preview", { layout })).toMatchObject({ text: "WARN signed in [REDACTED]", sample: false });
  const { appenders } = await get("/catalog");
  expect(appenders.find(({ type }) => type === "File").options.file).toMatchObject({ type: "string", required: true });
});

test("an exported configuration makes the overrides permanent", async () => {
  await override({ logger: "shop.payments", level: "DEBUG", additivity: false, attach: ["disk"] });
  const { differences, placeholders } = await get("/differences");
  expect([differences.map(({ setting }) => setting), placeholders]).toEqual([
    ["level", "additivity", "appenders"],
    ["MAIL_PASSWORD"],
  ]);
  const xml = await get("/configuration?format=xml");
  const json = await get("/configuration?format=json");
  expect(xml).not.toContain("hunter2");

  await server.api.delete(`${app.path}/overrides`);
  writeFileSync(join(app.folder, "log4net.config"), xml);
  await app.run('void ((process.env.MAIL_PASSWORD = "hunter2"), configureFile("log4net.config"))');
  const payments = async () => (await get("/loggers")).loggers.find(({ name }) => name === "shop.payments");
  await expect.poll(payments).toMatchObject({ configuredLevel: "DEBUG", additivity: false, appenders: ["disk"] });
  expect(await get("/configuration?format=json")).toEqual(json);
});

test("a budget ends its override with the server down, and the server learns why afterwards", async () => {
  const { id } = await override({ logger: "flood", level: "DEBUG", budget: { events: 10 } });
  await server.kill("SIGKILL");
  await app.run('Array.from({ length: 100 }, () => getLogger("flood").debug("again")).length');
  expect(lines()).toHaveLength(10);

  await server.restart();
  const ended = async () => (await server.api.get(`/overrides/${id}`)).ended;
  await expect.poll(ended).toMatchObject({ cause: "budget", detail: expect.stringContaining("10 events") });
  expect((await server.api.get("/audit")).entries[0].action).toBe("override.exhausted");
  expect(await app.run('getLogger("flood").isDebugEnabled')).toBe(false);
});
