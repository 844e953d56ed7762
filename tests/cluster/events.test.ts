import { afterAll, beforeAll, expect, test } from "vitest";
import { messages, numbered, startLoggingApp } from "../support/logging-app.ts";
import { stopAll } from "../support/process.ts";
import { connectViewer } from "../support/viewer.ts";
import { startReceiver } from "../support/webhook-receiver.ts";
import { startPair } from "./test-support/pair.ts";

let receiver;
let a;
let b;
let onB;

beforeAll(async () => {
  receiver = await startReceiver();
  ({ a, b } = await startPair({ LOGTILLER_WEBHOOK_URL: receiver.url }));
  onB = await startLoggingApp(b, { agent: { buffer: { maxEvents: 2000 } } });
  await onB.connected(a);
});
afterAll(async () => {
  await stopAll();
  receiver.close();
});

test("each webhook is sent once, in order, whichever server made the change", async () => {
  receiver.statuses.push(503);
  const made = await Promise.all(
    numbered("logger", 10).map((logger, index) =>
      (index % 2 ? a : b).api.post(`${onB.path}/overrides`, { logger, level: "DEBUG", ttl: "1s" }),
    ),
  );
  const delivered = (override) =>
    receiver.about(override).flatMap(({ status, body }) => (status === 200 ? [body.type] : []));
  const expected = made.map(() => ["override.started", "override.ended"]);
  await expect.poll(() => made.map(delivered)).toEqual(expected);

  const metrics = async () => (await fetch(`${a.url}/metrics`, { headers: a.api.headers })).text();
  await expect.poll(metrics).toContain("logtiller_webhook_pending 0\n");
  expect(made.map(delivered)).toEqual(expected);
});

test("one server saves a capture of the other's agent and clears its Memory appender", async () => {
  await onB.run(String.raw`many("odd \0 \ud800", 1500)`);
  const capture = await a.api.post(`${onB.path}/captures`, { q: "odd" });
  expect(capture).toMatchObject({ eventCount: 1500, unanswered: [] });
  expect(messages(await b.api.get(`/captures/${capture.id}/events?limit=1`))).toEqual(["odd \0 \ud800 1500"]);
  expect((await a.api.delete(`${onB.path}/buffers/recent`)).cleared).toBeGreaterThan(0);
});

test("a stalled viewer on one server holds back only its own tail of the other's agent", async () => {
  const [stalled, healthy] = await Promise.all([connectViewer(a), connectViewer(a)]);
  stalled.stalled = true;
  for (const viewer of [stalled, healthy]) await viewer.start();
  for (let round = 1; round <= 6; round++) {
    await onB.run(`many("flood", 1000)`);
    await expect.poll(() => healthy.events.length).toBe(round * 1000);
  }
  stalled.catchUp();
  await expect.poll(() => stalled.events.length + stalled.skipped).toBe(6000);
  expect([healthy.skipped, stalled.skipped > 0]).toEqual([0, true]);
});

test("a tail misses and repeats nothing when the agent's own server dies and returns", async () => {
  const viewer = await connectViewer(a);
  await viewer.start({ q: "steady" });
  await onB.run(`log.info("steady before")`);
  await expect.poll(() => messages(viewer)).toEqual(["steady before"]);
  await b.kill();
  await onB.run(`log.info("steady meanwhile")`);
  await b.restart();
  await expect.poll(() => messages(viewer)).toEqual(["steady before", "steady meanwhile"]);
});
