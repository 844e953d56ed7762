import { hostname } from "node:os";
import { expect, onTestFinished, test } from "vitest";
import { repository } from "../../core/repository.ts";
import { recordEvents } from "../../core/test-support/recording.ts";
import { configure, getLogger } from "../../index.ts";
import { create, eventOf, open } from "../test-support/appenders.ts";
import { hostilePeer } from "../test-support/peers.ts";
import { startRemotingSink } from "./sink.ts";

const { events, messages, faults } = recordEvents("INFO");

async function startSink(options = {}) {
  const sink = await startRemotingSink({ port: 0, ...options });
  onTestFinished(() => sink.close());
  const post = (body, headers = {}) =>
    fetch(`http://127.0.0.1:${sink.port}/`, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
  return { ...sink, post };
}

async function send(options, ...logged) {
  const remoting = open({ type: "Remoting", ...options });
  for (const [message, rest] of logged) remoting.log(message, rest);
  await remoting.close();
  return remoting;
}

test("an event arrives whole, with its origin, and is subject to the sink's levels", async () => {
  const { url } = await startSink();
  const error = {
    name: "Error",
    message: "outer",
    stack: "Error: outer",
    cause: { name: "TypeError", message: "inner" },
  };
  const details = { time: 1234, error, location: { file: "a.js", line: 7 }, thread: "3" };
  await send({ sink: url }, ["quiet", { level: "DEBUG" }], ["loud", { ...details, properties: { order: { id: 42 } } }]);
  expect(url).toMatch(/^tcp:\/\/127\.0\.0\.1:\d+\/LoggingSink$/);
  expect(events()).toMatchObject([
    {
      ...details,
      message: "loud",
      logger: "shop",
      level: { name: "INFO" },
      properties: { order: { id: 42 }, "log4net:HostName": hostname() },
    },
  ]);
});

test("a sink with a token hears only those who have it", async () => {
  const { url } = await startSink({ token: "right" });
  const refused = await send({ sink: url, token: "wrong" }, ["no"]);
  await send({ sink: url, token: "right" }, ["yes"]);
  expect({ messages: messages(), faults: refused.faults }).toEqual({
    messages: ["yes"],
    faults: ["The sink answered 401 Unauthorized"],
  });
});

const nested = (depth) => ({ name: "", message: "", cause: depth > 0 ? nested(depth - 1) : undefined });

test.each([
  ["{", /JSON/],
  [{}, /the body is not a list/],
  [[eventOf("fine"), null], /an event is not an object/],
  [[eventOf(7)], /message is not text/],
  [[eventOf("a", { time: 9e15 })], /time is not a whole number/],
  [[eventOf("a", { logger: "x".repeat(513) })], /logger is not text of at most 512/],
  [[{ ...eventOf("a"), level: "INFO" }], /level is not an object/],
  [[eventOf("a", { error: nested(50) })], /nested too deeply/],
])("a bad batch is refused whole, with the reason (%#)", async (body, reason) => {
  const response = await (await startSink()).post(body);
  expect({ status: response.status, text: await response.text(), events: events() }).toEqual({
    status: 400,
    text: expect.stringMatching(reason),
    events: [],
  });
});

test("a web page cannot send events", async () => {
  const { post } = await startSink();
  expect((await post([eventOf("a")], { origin: "https://example.com" })).status).toBe(403);
  expect((await post([eventOf("a")], { "content-type": "text/plain" })).status).toBe(415);
});

test("a large batch is split, and only an event that no request could hold is dropped", async () => {
  const { url } = await startSink();
  const logged = [...Array(10).fill(["x".repeat(900_000), { level: "DEBUG" }]), ["x".repeat(7_000_000)], ["last"]];
  const { faults, slot } = await send({ sink: url }, ...logged);
  expect({ faults, dropped: slot.dropped, messages: messages() }).toEqual({
    faults: ["An event is too large to send"],
    dropped: 1,
    messages: ["last"],
  });
});

test("a sink that sends to itself stops", async () => {
  const { url } = await startSink();
  configure({ appenders: { loop: { type: "Remoting", sink: url, bufferSize: 1 } }, root: { appenders: ["loop"] } });
  getLogger("shop").info("round and round");
  await expect.poll(() => faults.map(({ message }) => message)).toEqual(["Sinks are sending events round in a circle"]);
});

test("a broken connection is reported and counted", async () => {
  const { faults, slot } = await send({ sink: `tcp://127.0.0.1:${(await hostilePeer()).port}` }, ["a"], ["b"]);
  expect({ faults: faults.length, dropped: slot.dropped }).toEqual({ faults: 1, dropped: 2 });
});

test("an address that is none, or holds a password, is refused", () => {
  for (const sink of ["nowhere", "ipc://sink", "tcp://user:secret@127.0.0.1:1"]) {
    expect(() => create({ type: "Remoting", sink })).toThrow(/"sink" must be an address/);
  }
});

test("senders cannot grow the sink's tree without limit, and their events still arrive", async () => {
  const batch = Array.from({ length: 10_100 }, (_, index) => eventOf(`${index}`, { logger: `made.${index}` }));
  await (await startSink()).post(batch);
  expect({ loggers: repository.loggers.size, last: messages().at(-1) }).toEqual({ loggers: 10_000, last: "10099" });
});
