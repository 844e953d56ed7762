import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { messages, numbered, params, startLoggingApp } from "../support/logging-app.ts";
import { stopAll, temporaryFolder } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";
import { waitFor } from "../support/wait.ts";

let server;
let shop;
let warehouse;

const list = async (values = {}, api = server.api) => (await api.get(`/captures?${params(values)}`)).captures;
const within = (capture, values = {}) => server.api.get(`/captures/${capture.id}/events?${params(values)}`);

beforeAll(async () => {
  server = await startServer({ args: ["--capture-storage", "1MB"] });
  [shop, warehouse] = await Promise.all(["shop", "warehouse"].map((service) => startLoggingApp(server, { service })));
});
afterAll(stopAll);

async function uploader(service) {
  const { id, socket } = await connectAgent(server, { service });
  onTestFinished(() => void socket.close());
  const instance = { id, host: "test", pid: 1, startedAt: 1, runtime: "test", agentVersion: "0" };
  const event = { seq: 1, time: 1, level: "ERROR", levelValue: 70_000, logger: "a", message: "failed", properties: {} };
  const capture = { kind: "flight-recorder", instance, time: 1, title: "failed", events: [event], omitted: 0 };
  return (fields) => socket.emitWithAck("capture", { id: randomUUID(), ...capture, ...fields });
}

test("a saved search can be searched, paged and shown in context after its instance has gone", async () => {
  const app = await startLoggingApp(server, { service: "brief" });
  await app.run(`(many("kept", 1200), log.warn("kept warning", { userId: "u7" }), log.info("other"))`);
  const capture = await server.api.post(`${app.path}/captures`, { q: "kept", title: "Incident 7" });
  await app.stop();

  expect(capture).toMatchObject({ kind: "saved", title: "Incident 7", eventCount: 1201, truncated: false });
  expect(await server.api.get(`/captures/${capture.id}`)).toEqual(capture);
  expect(messages(await within(capture, { q: "userId:u7 level>=warn /warn/" }))).toEqual(["kept warning"]);
  const first = await within(capture, { limit: 1000, histogramMs: 1e12 });
  const second = await within(capture, { limit: 1000, cursor: first.nextCursor });
  expect([...messages(first), ...messages(second)].reverse()).toEqual([...numbered("kept", 1200), "kept warning"]);
  expect([first.histogram[0].counts, second.nextCursor]).toEqual([{ INFO: 1200, WARN: 1 }, null]);

  const { instance, time, seq } = first.events[1];
  const around = params({ instance, time, seq, before: 1, after: 3 });
  const context = await server.api.get(`/captures/${capture.id}/events/context?${around}`);
  expect(messages(context)).toEqual(["kept warning", "kept 1200", "kept 1199"]);
});

test("a capture says when it holds only the newest matches, and an empty one is refused", async () => {
  await shop.run(`many("limited", 5)`);
  const capture = await server.api.post(`${shop.path}/captures`, { q: "limited", limit: 2 });
  expect([capture.title, capture.truncated]).toEqual(["limited", true]);
  expect(messages(await within(capture))).toEqual(["limited 5", "limited 4"]);
  expect((await server.api.request("POST", `${shop.path}/captures`, { q: "no-such-text" })).status).toBe(422);
});

test("text with NUL and lone surrogates is stored, and events come back exactly", async () => {
  await shop.run(String.raw`log.info("odd \0 \ud800 text", { "k\0": "\udc00" })`);
  const live = await server.api.get(`${shop.path}/events?q=odd`);
  const capture = await server.api.post(`${shop.path}/captures`, { q: "odd OR \0\ud800", title: "a\0b\ud800c" });
  expect(capture.title).toBe("a\ufffdb\ufffdc");
  expect((await within(capture)).events).toEqual(live.events);
  expect(await (await uploader("odd"))({ title: "\0\udc00" })).toMatchObject({ ok: true });
});

test("a capture of an environment is only for those who may see all its services; deleting is audited", async () => {
  await Promise.all([shop, warehouse].map((app) => app.run(`log.info("shared")`)));
  const operator = await server.apiAs("operator", { environment: "prod", service: "warehouse" });
  const viewer = await server.apiAs("viewer");
  const both = await server.api.post("/environments/prod/captures", { q: "shared" });
  const own = await operator.post("/environments/prod/captures", { q: "shared" });
  expect([both.services, own.services]).toEqual([["shop", "warehouse"], ["warehouse"]]);

  expect(await list({}, operator)).toEqual([own]);
  expect(await list({ service: "warehouse" }, viewer)).toEqual([own, both]);
  for (const path of ["", "/events"])
    expect((await operator.request("GET", `/captures/${both.id}${path}`)).status).toBe(403);
  expect((await viewer.request("POST", `${shop.path}/captures`, {})).status).toBe(403);
  expect((await viewer.request("DELETE", `/captures/${own.id}`)).status).toBe(403);

  await operator.delete(`/captures/${own.id}`);
  expect((await server.api.request("GET", `/captures/${own.id}`)).status).toBe(404);
  const { entries } = await server.api.get("/audit?action=capture.deleted");
  expect(entries).toMatchObject([{ actor: "operator (token)", before: { id: own.id } }]);
});

test("the flight recorder saves the failed request's DEBUG events", async () => {
  await server.api.post(`${shop.path}/overrides`, { logger: "shop.payments", level: "DEBUG", flightRecorder: true });
  await waitFor("the recorder", () => shop.run("log.isDebugEnabled"));
  await shop.run(`withContext({ requestId: "good" }, () => log.debug("step of another request"))`);
  await shop.run(`withContext({ requestId: "bad" }, () => (log.debug("step"), log.error("charge failed")))`);
  const capture = await waitFor(
    "the capture",
    async () => (await list({ kind: "flight-recorder", service: "shop" }))[0],
  );
  expect(capture).toMatchObject({ title: "charge failed", instance: shop.id, createdBy: null });
  expect(messages(await within(capture))).toEqual(["charge failed", "step"]);
});

test("the next start uploads a crashed instance's last words, and it shows as crashed", async () => {
  const options = { service: "fragile", agent: { lastWordsFolder: temporaryFolder() } };
  const doomed = await startLoggingApp(server, options);
  await doomed.run(`(log.info("about to fall"), void setTimeout(() => { throw new Error("out of cheese"); }, 10))`);
  expect(await doomed.exited).toBe(1);
  const next = await startLoggingApp(server, options);

  const crashCapture = async () =>
    (await server.api.get(doomed.path)).instances.find(({ id }) => id === doomed.id).crashCaptureId;
  const id = await waitFor("the crash", crashCapture);
  expect(await server.api.get(`/captures/${id}`)).toMatchObject({ kind: "last-words", title: "out of cheese" });
  expect(messages(await within({ id }, { q: "fall" }))).toEqual(["about to fall"]);
  await server.api.delete(`/captures/${id}`);
  expect(await crashCapture()).toBeNull();
  await next.stop();
});

test("a repeated upload is stored once, and a storm across instances makes a limited number", async () => {
  const upload = await uploader("stormy");
  const id = randomUUID();
  expect(await Promise.all([upload({ id }), upload({ id })])).toMatchObject([{ ok: true }, { ok: true }]);
  expect(await list({ service: "stormy" })).toHaveLength(1);

  const replies = await Promise.all(Array.from({ length: 25 }, () => upload()));
  expect(replies.filter(({ ok }) => ok)).toHaveLength(19);
  const first = await server.api.get("/captures?service=stormy&limit=15");
  const second = await server.api.get(`/captures?service=stormy&limit=15&cursor=${first.nextCursor}`);
  expect(new Set([...first.captures, ...second.captures].map((capture) => capture.id)).size).toBe(20);
  expect(second.nextCursor).toBeNull();
});

test("past the storage limit the oldest captures go, and past the age limit the rest", async () => {
  await shop.run(`many("bulky " + "x ".repeat(20_000), 10)`);
  const saved = [];
  for (let n = 0; n < 3; n++) saved.unshift(await server.api.post(`${shop.path}/captures`, { q: "bulky" }));
  await expect.poll(list).toEqual(saved.slice(0, 2));

  await server.restart();
  expect(await list()).toEqual(saved.slice(0, 2));
  server.options.args.push("--capture-retention", "1ms");
  await server.restart();
  await expect.poll(list).toEqual([]);
});
