import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { getRequestTrace, traceRequests } from "../../index.ts";
import { LINES, open, pattern } from "../test-support/appenders.ts";
import { inspectorPeer } from "../test-support/peers.ts";

test("Trace publishes the category, the text and the event", () => {
  const published = [];
  const listen = (message) => published.push(message);
  subscribe("shop:log", listen);
  onTestFinished(() => void unsubscribe("shop:log", listen));
  open({ type: "Trace", channel: "shop:log", category: "%level", layout: LINES }).log("one");
  expect(published).toMatchObject([{ category: "INFO", text: "one\n", event: { logger: "shop" } }]);
});

test("the debugger gets each event at its severity, from Debug after the logger's name", () => {
  const calls = inspectorPeer();
  open({ type: "Debug", layout: LINES }).log("one", { level: "WARN" });
  open({ type: "OutputDebugString", layout: LINES }).log("two", { level: "FATAL" });
  expect(calls).toEqual([
    { type: "warning", text: "shop: one" },
    { type: "error", text: "two" },
  ]);
});

test("concurrent requests each get their own trace, their body's events included", async () => {
  const { log } = open({ type: "AspNetTrace", layout: pattern("%m") });
  const middleware = traceRequests();
  const waiting = [];
  const server = createServer((request, response) =>
    middleware(request, response, () => {
      log(`${request.url} began`);
      request.resume().on("end", async () => {
        await new Promise((resolve) => waiting.push(resolve) === 2 && waiting.map((release) => release()));
        log(`${request.url} ended`, { level: "WARN" });
        response.end(JSON.stringify(getRequestTrace()));
      });
    }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  log("outside any request");
  const ask = async (path) =>
    (await fetch(`http://127.0.0.1:${server.address().port}${path}`, { method: "POST", body: "x" })).json();
  const expected = (path) => ({
    dropped: 0,
    entries: [
      { text: `${path} began`, warning: false, category: "shop" },
      { text: `${path} ended`, warning: true },
    ],
  });
  expect(await Promise.all([ask("/a"), ask("/b")])).toMatchObject([expected("/a"), expected("/b")]);
  expect(getRequestTrace()).toBeUndefined();
});

test("a request's trace is bounded, and counts the rest", () => {
  const { log, slot } = open({ type: "AspNetTrace" });
  const request = new EventEmitter();
  traceRequests()(request, new EventEmitter(), () => {
    for (let count = 0; count < 1005; count++) log("x");
  });
  const { entries, dropped } = getRequestTrace(request);
  expect([entries.length, dropped, slot.dropped]).toEqual([1000, 5, 5]);
});
