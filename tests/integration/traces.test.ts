import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startApp } from "../support/app.ts";
import { params } from "../support/logging-app.ts";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { startShop } from "../support/shop.ts";
import { connectAgent } from "../support/sockets.ts";
import { waitFor } from "../support/wait.ts";

const VECTORS = JSON.parse(readFileSync(new URL("../../shared/vectors/traces.json", import.meta.url), "utf8"));
const LIBRARIES = ["own", "pino", "winston", "log4js", "debug"];

/** A service on the real OpenTelemetry SDK, with no exporter. It logs through every library, then calls `NEXT`. */
const SERVICE = `
  import { createRequire } from "node:module";
  import { context, propagation, trace } from "@opentelemetry/api";
  import { HttpInstrumentation } from "@opentelemetry/instrumentation-http";
  import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
  import { configure, getLogger, withContext } from "logtiller";
  const require = createRequire(import.meta.url);
  new NodeTracerProvider().register();
  new HttpInstrumentation();
  const http = require("http");

  configure({
    appenders: { out: { type: "Console", layout: { type: "Json" } } },
    root: { level: "INFO", appenders: ["out"] },
  });
  const winston = require("winston");
  const slow = new winston.Transport({ log: (info, done) => setImmediate(done) });
  const loggers = {
    own: getLogger("own"),
    pino: require("pino")({ name: "pino" }, process.stdout),
    winston: winston.createLogger({ defaultMeta: { module: "winston" }, transports: [new winston.transports.Console(), slow] }),
    log4js: require("log4js").configure({
      appenders: { out: { type: "stdout", layout: { type: "basic" } } },
      categories: { default: { appenders: ["out"], level: "info" } },
    }).getLogger("log4js"),
    debug: { info() {}, debug: require("debug")("debug") },
  };
  const server = http.createServer(async (request, response) => {
    await new Promise(setImmediate);
    console.log("console saw " + request.url);
    for (const [name, log] of Object.entries(loggers)) {
      log.info(name + " saw " + request.url);
      log.debug(name + " detail " + request.url);
    }
    if (process.env.NEXT) await new Promise((done) => http.get(process.env.NEXT + request.url, (it) => done(it.resume())));
    response.end();
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));

  function within({ baggage = {}, ...ids }, work) {
    const entries = Object.fromEntries(Object.entries(baggage).map(([name, value]) => [name, { value }]));
    const withSpan = ids.traceId ? trace.setSpanContext(context.active(), { ...ids, traceFlags: 0 }) : context.active();
    return context.with(propagation.setBaggage(withSpan, propagation.createBaggage(entries)), work);
  }`;

let server;
let front;
let back;

async function startService(name, env = {}) {
  const app = await startApp(SERVICE, {
    server,
    service: name,
    nodeArgs: ["--import", "logtiller/register"],
    env: { LOGTILLER_SERVICE: "", OTEL_SERVICE_NAME: name, LOGTILLER_LAST_WORDS_FOLDER: "false", ...env },
  });
  return Object.assign(app, { url: `http://127.0.0.1:${await app.run("server.address().port")}` });
}

beforeAll(async () => {
  server = await startServer();
  back = await startService("back");
  front = await startService("front", { NEXT: back.url });
});
afterAll(stopAll);

const traceId = (n) => n.toString(16).padStart(32, "a");
const visit = (path, n, headers = {}) =>
  fetch(front.url + path, { headers: { traceparent: `00-${traceId(n)}-00f067aa0ba902b7-00`, ...headers } });
const search = async (q) => (await server.api.get(`/environments/prod/events?${params({ q, limit: 1000 })}`)).events;
const lines = async (q) => (await search(q)).map(({ service, message }) => `${service}: ${message}`).sort();
const details = (path) =>
  ["front", "back"].flatMap((service) => LIBRARIES.map((name) => `${service}: ${name} detail ${path}`)).sort();

async function debugWhen(when, more = {}, app = front) {
  const request = { logger: null, level: "DEBUG", consoleOnly: true, when, ...more };
  const override = await server.api.post(`${app.path}/overrides`, request);
  onTestFinished(() => server.api.delete(`${app.path}/overrides`));
  return override;
}

test("every library's events have the request's trace in both services, and no output has it", async () => {
  await visit("/first", 1, { baggage: "customer=private-one" });
  await expect.poll(() => search(`trace_id:${traceId(1)}`)).toHaveLength(10);
  const events = await search("/first");
  expect(new Set(events.map(({ properties }) => properties.trace_id))).toEqual(new Set([traceId(1)]));
  expect(new Set(events.map(({ service, properties }) => `${service} ${properties.span_id.length}`)).size).toBe(2);
  expect(new Set(events.map(({ properties }) => properties.span_id)).size).toBe(2);
  expect(JSON.stringify(events)).not.toContain("private-one");
  for (const app of [front, back]) {
    await expect.poll(() => app.output.match(/ saw \/first/g)).toHaveLength(5);
    expect(app.output).not.toMatch(/trace_id|span_id|aaaaaaaa|private-one|detail/);
  }
});

test("a request's DEBUG follows it by its trace id, and a header alone enables nothing", async () => {
  // The root's level does not reach the namespaces of debug.
  for (const logger of [null, "debug"]) {
    for (const app of [front, back]) await debugWhen({ trace_id: traceId(2) }, { logger }, app);
  }
  await Promise.all([visit("/by-id/wanted", 2), visit("/by-id/other", 3, { baggage: `trace_id=${traceId(2)}` })]);
  await expect.poll(() => lines("detail /by-id")).toEqual(details("/by-id/wanted"));
});

test("one customer's DEBUG is set on the environment in one step, follows the request, and ends in one", async () => {
  const request = { level: "DEBUG", when: { "baggage.customer": "Zoë, Ltd" } };
  const { id, overrides } = await server.api.post("/environments/prod/overrides", request);
  expect(overrides).toMatchObject(
    ["back", "front"].map((service) => ({ service, group: id, logger: null, instances: [{ state: "applied" }] })),
  );
  const baggage = `other=1,customer=${encodeURIComponent("Zoë, Ltd")};kind=x`;
  await Promise.all([
    visit("/by-name/wanted", 6, { baggage }),
    visit("/by-name/other", 7, { baggage: "customer=Zoe" }),
  ]);
  await server.api.delete(`/environments/prod/overrides/${id}`);
  await visit("/by-name/late", 8, { baggage });

  for (const app of [front, back]) {
    await expect.poll(() => app.output.match(/ saw \/by-name\/late/g)).toHaveLength(5);
    const written = ["log4js", "own", "pino", "winston"].map((name) => `${name} detail /by-name/wanted`);
    expect(app.output.match(/(?:log4js|own|pino|winston) detail [\w/-]+/g).sort()).toEqual(written);
    expect(app.output).not.toMatch(/trace_id|Ltd/);
  }
});

test.each(VECTORS.cases)("$name", async ({ name, when, properties = {}, trace = {}, enabled, ids }) => {
  await debugWhen(when);
  const [span, own, message] = [trace, properties, name].map((value) => JSON.stringify(value));
  await front.run(
    `within(${span}, () => withContext(${own}, () => [loggers.own.debug(${message}), loggers.own.info(${message})]))`,
  );
  const events = await search(message);
  expect(events.map(({ level }) => level)).toEqual(enabled ? ["INFO", "DEBUG"] : ["INFO"]);
  expect([events[0].properties.trace_id ?? null, events[0].properties.span_id ?? null]).toEqual(ids);
});

test("an entry that winston has queued keeps its own trace", async () => {
  await debugWhen({ "baggage.n": 77 });
  await front.run(`Array.from({ length: 100 }, (_, n) => {
    const span = { traceId: String(n).padStart(32, "b"), spanId: "c".repeat(16), baggage: { n: String(n) } };
    within(span, () => [loggers.winston.info("queued " + n), loggers.winston.debug("queued " + n)]);
  })`);
  await expect.poll(() => search("queued level:info")).toHaveLength(100);
  for (const { message, properties } of await search("queued")) {
    expect(properties.trace_id).toBe(message.slice("queued ".length).padStart(32, "b"));
  }
  expect(await lines("queued level:debug")).toEqual(["front: queued 77"]);
});

test("a huge event keeps its ids, and a span that throws costs no event", async () => {
  await front.run(`within({ traceId: "${traceId(4)}", spanId: "c".repeat(16) }, () =>
    loggers.own.info("huge " + "x".repeat(5e6), { rows: Array(500).fill("y".repeat(5000)) }))`);
  expect(await search(`trace_id:${traceId(4)}`)).toMatchObject([{ truncated: true }]);
  await front.run(`context.with(trace.setSpan(context.active(), {}), () => loggers.own.info("broken span"))`);
  expect(await lines('"broken span"')).toEqual(["front: broken span"]);
});

test("a flight recorder for one customer captures the failing trace alone", async () => {
  await debugWhen({ "baggage.customer": "ada" }, { flightRecorder: true });
  await front.run(`[["ada", "d"], ["bob", "e"], ["ada", "f"]].map(([customer, digit]) =>
    within({ traceId: digit.repeat(32), spanId: "c".repeat(16), baggage: { customer } }, () => {
      loggers.pino.debug("step " + digit);
      if (digit !== "d") loggers.own.error("failed " + digit);
    }))`);
  const [capture, ...others] = await waitFor("a capture", async () => {
    const { captures } = await server.api.get("/captures");
    return captures.length > 0 && captures;
  });
  const { events } = await server.api.get(`/captures/${capture.id}/events`);
  expect([events.map(({ message }) => message), others]).toEqual([["failed f", "step f"], []]);
});

test("an instance that cannot see the trace says so", async () => {
  const plain = await startShop({ server, environment: "plain" });
  const { instances } = await debugWhen({ "baggage.customer": "ada" }, { logger: "shop.payments" }, plain);
  expect(instances).toMatchObject([{ state: "applied", warnings: [expect.stringContaining("OpenTelemetry is not")] }]);

  const { socket, sets } = await connectAgent(server, { environment: "old", capabilities: ["level", "when"] });
  onTestFinished(() => void socket.close());
  socket.on("overrides", ({ revision, overrides }) => {
    socket.emit(
      "report",
      { status: { revision, results: overrides.map(({ id }) => ({ id, state: "applied" })) } },
      () => {},
    );
  });
  const old = { path: "/services/old/shop" };
  expect((await debugWhen({ "baggage.customer": "ada" }, {}, old)).instances).toMatchObject([
    { state: "failed", reason: expect.stringContaining("Upgrade the agent") },
  ]);
  expect(sets.flatMap(({ overrides }) => overrides)).toEqual([]);
  // It may be the application's own property, as it was before agents read traces.
  expect((await debugWhen({ trace_id: traceId(5) }, {}, old)).instances).toMatchObject([
    { state: "applied", warnings: [expect.stringContaining("Upgrade the agent")] },
  ]);
});
