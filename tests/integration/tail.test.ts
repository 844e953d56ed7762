import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { messages, numbered, startLoggingApp } from "../support/logging-app.ts";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";
import { connectViewer } from "../support/viewer.ts";

let server;
let shop;
let warehouse;

beforeAll(async () => {
  server = await startServer();
  [shop, warehouse] = await Promise.all(
    ["shop", "warehouse"].map((service) =>
      startLoggingApp(server, { service, agent: { buffer: { maxEvents: 3000 } } }),
    ),
  );
});
afterAll(stopAll);

/** An agent that accepts every tail, and sends only what the test has it send. */
async function scriptedAgent(options) {
  const starts = [];
  const stops = [];
  const listen = (socket) => {
    socket.on("search", (_request, reply) =>
      reply({ ok: true, value: { events: [], more: false, lastSeq: 0, oldestTime: null, completeSince: null } }),
    );
    socket.on("tail.stop", ({ id }) => stops.push(id));
    socket.on("tail.start", (request, reply) => {
      starts.push(request);
      reply({ ok: true, value: { afterSeq: request.afterSeq ?? 0 } });
    });
  };
  const agent = { ...(await connectAgent(server, { ...options, listen })), starts, stops };
  onTestFinished(() => void agent.socket.close());
  const send = (seq, message = `event ${seq}`) => {
    const event = { seq, time: 1, level: "INFO", levelValue: 40_000, logger: "a", message, properties: {} };
    const batch = { id: agent.starts.at(-1).id, events: [event], afterSeq: seq - 1, throughSeq: seq, skipped: 0 };
    agent.socket.emit("tail.batch", batch, () => {});
  };
  return { ...agent, send };
}

test("a tail gets the new events that match, in order", async () => {
  await shop.run(`log.warn("live before")`);
  const viewer = await connectViewer(server);
  expect(await viewer.start({ q: "live level>=warn" })).toEqual({ ok: true });
  await shop.run(`(log.warn("live 1", { a: 1 }), log.info("live quiet"), log.error("live 2"))`);
  await expect.poll(() => messages(viewer)).toEqual(["live 1", "live 2"]);
  expect(viewer.events[0]).toMatchObject({ instance: shop.id, service: "shop", properties: { a: 1 }, error: null });
});

test("history and tail join with no gap and no duplicate", async () => {
  await shop.run(`many("joined early", 5)`);
  const history = await server.api.get(`${shop.path}/events?q=joined`);
  await shop.run(`many("joined between", 5)`);
  const viewer = await connectViewer(server);
  await viewer.start({ q: "joined", after: { [shop.id]: history.instances[0].lastSeq } });
  await shop.run(`many("joined late", 5)`);
  await expect
    .poll(() => [...messages(history).reverse(), ...messages(viewer)])
    .toEqual(["early", "between", "late"].flatMap((part) => numbered(`joined ${part}`, 5)));
});

test("a tail of an environment covers only the services that the caller may see", async () => {
  const grants = [{ role: "viewer", environment: "prod", service: "warehouse" }];
  const { token } = await server.api.post("/tokens", { kind: "api", name: "limited", grants });
  const [all, limited] = await Promise.all([connectViewer(server), connectViewer(server, token)]);
  expect((await limited.start({ service: "shop" })).problem.status).toBe(403);
  for (const viewer of [all, limited]) await viewer.start({ service: undefined, q: "across" });
  await shop.run(`log.info("across shop")`);
  await expect.poll(() => messages(all)).toEqual(["across shop"]);
  await warehouse.run(`log.info("across warehouse")`);
  await expect.poll(() => messages(all)).toEqual(["across shop", "across warehouse"]);
  await expect.poll(() => messages(limited)).toEqual(["across warehouse"]);
  expect(limited.batches.filter(({ instance }) => instance !== warehouse.id)).toEqual([]);
});

test("an instance that starts later joins from its first event", async () => {
  const viewer = await connectViewer(server);
  await viewer.start({ service: "latecomer" });
  const app = await startLoggingApp(server, { service: "latecomer" });
  await expect.poll(() => messages(viewer)).toEqual(["agent started"]);
  await app.stop();
});

test("a viewer that stops reading gets a counted gap, and costs another viewer nothing", async () => {
  const [stalled, healthy] = await Promise.all([connectViewer(server), connectViewer(server)]);
  stalled.stalled = true;
  for (const viewer of [stalled, healthy]) await viewer.start();
  for (let round = 1; round <= 8; round++) {
    await shop.run(`many("flood", 1000)`);
    await expect.poll(() => healthy.events.length).toBe(round * 1000);
  }
  expect(healthy.skipped).toBe(0);
  expect(stalled.batches.filter(({ events }) => events.length > 0).length).toBeLessThanOrEqual(2);

  stalled.catchUp();
  await expect.poll(() => stalled.events.length + stalled.skipped).toBe(8000);
  expect(stalled.skipped).toBeGreaterThan(0);
  expect(new Set(stalled.events.map(({ seq }) => seq)).size).toBe(stalled.events.length);
});

test("an event of 5 MB arrives truncated, and the tail goes on", async () => {
  const viewer = await connectViewer(server);
  await viewer.start();
  await shop.run(`(log.info("x ".repeat(2.5e6)), log.info("after"))`);
  await expect.poll(() => viewer.events.map(({ truncated }) => truncated)).toEqual([true, undefined]);
});

test("an instance that reconnects, or whose batch was lost, resumes where the viewer is", async () => {
  const first = await scriptedAgent({ id: "flaky", service: "flaky" });
  const viewer = await connectViewer(server);
  await viewer.start({ service: "flaky" });
  first.send(1);
  first.send(3);
  await expect.poll(() => first.starts[1]?.afterSeq).toBe(1);
  first.send(2);
  await expect.poll(() => messages(viewer)).toEqual(["event 1", "event 2"]);

  first.socket.close();
  const second = await scriptedAgent({ id: "flaky", service: "flaky" });
  await expect.poll(() => second.starts[0]?.afterSeq).toBe(2);
});

test("what a stalled viewer is owed by many instances waits in them, not in the server", async () => {
  const agents = await Promise.all(Array.from({ length: 12 }, () => scriptedAgent({ service: "fleet" })));
  const viewer = await connectViewer(server);
  viewer.stalled = true;
  await viewer.start({ service: "fleet" });
  await expect.poll(() => agents.every(({ starts }) => starts.length === 1)).toBe(true);
  for (const agent of agents) agent.send(1, "x".repeat(1024 * 1024));
  const paused = () => agents.filter(({ stops }) => stops.length > 0);
  await expect.poll(() => [viewer.events.length, paused().length]).toEqual([8, 4]);

  viewer.catchUp();
  await expect.poll(() => paused().map(({ starts }) => starts[1]?.afterSeq)).toEqual([0, 0, 0, 0]);
});

test("stopping a tail, or closing its socket, stops it in the agent", async () => {
  const agent = await scriptedAgent({ service: "stopped" });
  const viewer = await connectViewer(server);
  for (const id of ["a", "b"]) await viewer.start({ id, service: "stopped" });
  viewer.socket.emit("tail.stop", { id: "a" });
  await expect.poll(() => agent.stops).toEqual([agent.starts[0].id]);
  viewer.socket.close();
  await expect.poll(() => agent.stops).toEqual(agent.starts.map(({ id }) => id));
});

test("a mistake in the query, and a tail past a limit, are refused with the reason", async () => {
  const viewers = await Promise.all(Array.from({ length: 5 }, () => connectViewer(server)));
  const last = viewers.pop();
  expect((await last.start({ q: "(a OR b" })).problem.errors).toMatchObject([{ field: "q", start: 0, end: 1 }]);

  for (const viewer of viewers) {
    for (let n = 0; n < 8; n++) expect(await viewer.start({ id: `t${n}`, service: "warehouse" })).toEqual({ ok: true });
  }
  expect((await viewers[0].start({ id: "ninth" })).problem).toMatchObject({
    status: 429,
    detail: expect.stringContaining("at most 8"),
  });
  await last.start({ service: "warehouse" });
  await expect
    .poll(() => last.refusals)
    .toEqual([{ id: "t", instance: warehouse.id, reason: expect.stringContaining("32") }]);
});
