import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { startApp } from "../../support/app.ts";
import { stopAll } from "../../support/process.ts";
import { startServer } from "../../support/server.ts";
import { documentedCapabilities } from "./test-support/documented.ts";
import { LIBRARIES, programFor } from "./test-support/libraries.ts";
import { operatorOf } from "./test-support/operator.ts";

let server;
beforeAll(async () => {
  server = await startServer();
});
afterAll(stopAll);

describe.each(LIBRARIES)("$id", (library) => {
  const { appender, sayLevel, quietLevel, off } = library;
  let app;
  let operator;
  const whispers = (name, text = "x") => app.run(`writes(() => whisper("${name}", "${text}"))`);
  const says = (text = "x") => app.run(`writes(() => say("web", "${text}"))`);
  const debugOn = (logger, more = {}) => operator.override({ logger, level: "DEBUG", ...more });

  beforeAll(async () => {
    app = await startApp(programFor(library), { server, service: library.id });
    operator = operatorOf(server, app.path);
  });
  afterEach(() => operator.resetAll());
  afterAll(() => app.stop());

  test("its loggers form a live tree, and its destination is an appender on the root", async () => {
    expect(await operator.logger(null)).toMatchObject({ configuredLevel: quietLevel, appenders: [appender] });
    await app.run(`void make("shop.late")`);
    await expect
      .poll(() => operator.logger("shop.late"))
      .toMatchObject({ configuredLevel: null, effectiveLevel: quietLevel });
  });

  test("it declares the capabilities that the manual lists", async () => {
    const { libraries } = await operator.tree();
    expect(libraries.map(({ name }) => name)).toEqual([library.library]);
    expect(libraries[0].capabilities.toSorted()).toEqual(documentedCapabilities(library.library));
  });

  test("descendants inherit an override, and Reset brings the configured level back", async () => {
    expect(await whispers("shop.payments")).toBe(false);
    await debugOn("shop");
    expect([await whispers("shop.payments"), await app.run(`debugIsOn("shop.orders")`)]).toEqual([true, true]);
    expect(await operator.logger("shop.payments")).toMatchObject({ configuredLevel: null, effectiveLevel: "DEBUG" });
    await operator.resetAll();
    expect([await whispers("shop.payments"), await app.run(`debugIsOn("shop.orders")`)]).toEqual([false, false]);
  });

  test("an override can silence a logger, and a timed one ends by itself", async () => {
    await operator.override({ logger: "web", level: off });
    expect(await says()).toBe(false);
    await operator.resetAll();
    const { id } = await server.api.post(`${app.path}/overrides`, { logger: "web", level: "off", ttl: "1s" });
    await expect
      .poll(async () => (await server.api.get("/overrides")).overrides.some((each) => each.id === id))
      .toBe(false);
    await expect.poll(says).toBe(true);
  });

  test("search and tail find its events with their context, redacted by the agent", async () => {
    const tail = await operator.tail("needle");
    await app.run(`withContext({ requestId: "r1", password: "hunter2" }, () => void say("web", "needle"))`);
    const event = { level: sayLevel, logger: "web", message: "needle", properties: { requestId: "r1" } };
    expect(await operator.search("requestId:r1")).toMatchObject([event]);
    expect(await operator.search("hunter2")).toEqual([]);
    await expect.poll(tail.events).toMatchObject([event]);
    tail.close();
  });

  test("console-only DEBUG reaches the console and not the output", async () => {
    await debugOn("shop", { consoleOnly: true });
    expect(await whispers("shop.orders", "quiet")).toBe(false);
    expect(await operator.search("quiet")).toMatchObject([
      { level: "DEBUG", logger: "shop.orders", consoleOnly: true },
    ]);
  });

  test("DEBUG for one customer holds only in that context, and the level check agrees", async () => {
    await debugOn("shop", { when: { userId: "u7" } });
    const as = (userId) =>
      app.run(`withContext({ userId: "${userId}" }, () => [debugIsOn("shop"), writes(() => whisper("shop", "x"))])`);
    expect(await as("u7")).toEqual([true, true]);
    expect(await as("u8")).toEqual([false, false]);
  });

  test("a budget ends an override after that many events", async () => {
    await debugOn("shop", { budget: { events: 5 } });
    const written = `(writes(() => { for (let n = 0; n < 50; n++) whisper("shop", "x"); }), out.length)`;
    expect(await app.run(written)).toBe(5);
  });

  test("disabled calls are counted for the cost estimate", async () => {
    const rate = async () => {
      await app.run(`void Array.from({ length: 100 }, () => whisper("shop.orders", "x"))`);
      const { loggers } = await server.api.get(`${app.path}/stats`);
      return loggers.find(({ name }) => name === "shop.orders")?.suppressed?.DEBUG ?? 0;
    };
    await expect.poll(rate).toBeGreaterThan(0);
  });

  test("the flight recorder keeps DEBUG in memory only, and saves it on an error", async () => {
    await debugOn("shop", { flightRecorder: true });
    expect(await whispers("shop", "recorded")).toBe(false);
    expect(await operator.search("recorded")).toHaveLength(1);
    if (library.id === "debug") return;
    await app.run(`void loggers["shop.orders"].error("boom")`);
    const captures = async () => (await server.api.get(`/captures?service=${library.id}`)).captures;
    await expect.poll(captures).toMatchObject([{ kind: "flight-recorder", title: "boom" }]);
    const { events } = await server.api.get(`/captures/${(await captures())[0].id}/events?q=recorded`);
    expect(events).toHaveLength(1);
  });

  test("additivity, attach and detach change where events go, while the console still gets them", async () => {
    await operator.override({ logger: "web", additivity: false });
    expect(await says("cut-off")).toBe(false);
    expect(await operator.search("cut-off")).toHaveLength(1);
    await operator.override({ logger: "web", attach: [appender] });
    expect(await says()).toBe(true);
    await operator.resetAll();
    await operator.override({ logger: null, detach: [appender] });
    expect(await says()).toBe(false);
  });

  test("an appender's threshold and the repository's hold events back", async () => {
    for (const settings of [{ appender: { name: appender, threshold: off } }, { threshold: off }]) {
      await operator.override(settings);
      expect(await says()).toBe(false);
      await operator.resetAll();
    }
    expect(await says()).toBe(true);
  });

  test("a test event takes the real route", async () => {
    const request = { instance: app.id, logger: "shop.payments", level: "DEBUG", message: "probe" };
    const send = () => server.api.post(`${app.path}/test-event`, request);
    expect(await send()).toMatchObject({ buffered: false, delivered: [] });
    await debugOn("shop");
    expect(await send()).toMatchObject({ buffered: true, delivered: [appender] });
  });

  test("a level that the application sets lies beneath an override, and stopping the agent uncovers it", async () => {
    await operator.override({ logger: "shop.orders", level: off });
    await app.run(`void setDebug("shop.orders")`);
    expect(await whispers("shop.orders")).toBe(false);
    const changed = library.id === "winston" ? null : "shop.orders";
    await expect.poll(() => operator.logger(changed)).toMatchObject({ configuredLevel: "DEBUG" });
    await operator.override({ logger: "web", level: off });
    await app.run("agent.stop()");
    expect([await whispers("shop.orders"), await says()]).toEqual([true, true]);
    expect(app.stderr).toBe("");
  });
});
