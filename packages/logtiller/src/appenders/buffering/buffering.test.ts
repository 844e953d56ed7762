import { setImmediate as tick } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { recordEvents } from "../../core/test-support/recording.ts";
import { configure, getAppender, getLogger, shutdown, withContext } from "../../index.ts";

const { events, messages } = recordEvents();
const log = getLogger("shop");
afterEach(() => vi.useRealTimers());

function buffer(options, memory = {}) {
  configure({
    appenders: {
      buffer: { type: "BufferingForwarding", appenders: ["memory"], ...options },
      memory: { type: "Memory", ...memory },
    },
    root: { appenders: ["buffer"] },
  });
}

test("events of concurrent requests keep their own context through a buffer", async () => {
  buffer({ bufferSize: 3 });
  const serve = (user) =>
    withContext({ user }, async () => {
      log.info(user);
      await tick();
      log.info(user);
    });
  await Promise.all([serve("ann"), serve("bob")]);
  expect(events().map(({ message, properties }) => `${message}=${properties.user}`)).toEqual([
    "ann=ann",
    "bob=bob",
    "ann=ann",
    "bob=bob",
  ]);
});

test("shutdown sends a buffer before its target closes", async () => {
  buffer({});
  const memory = getAppender("memory");
  log.info("held");
  await shutdown();
  expect(memory.getEvents()).toMatchObject([{ message: "held" }]);
});

test("a lossy buffer keeps its context when its target is replaced", () => {
  const lossy = { lossy: true, evaluator: { type: "Level", threshold: "ERROR" } };
  buffer(lossy);
  log.info("context");
  buffer(lossy, { maxEvents: 5 });
  log.error("trigger");
  expect(messages()).toEqual(["context", "trigger"]);
});

test("a buffer of large events is full by its bytes", () => {
  const large = "x".repeat(1_000_000);
  buffer({ bufferSize: 1_000_000 }, { maxBytes: "1GB" });
  for (let count = 0; count < 10; count++) log.info(large);
  expect(events()).toHaveLength(9);

  buffer({ bufferSize: 1_000_000, lossy: true, evaluator: { type: "Level", threshold: "ERROR" } }, { maxBytes: "2GB" });
  for (let count = 0; count < 50; count++) log.info(large);
  log.error("trigger");
  expect(events()).toHaveLength(9);
});

test.each([
  [{}, ["plain", "type"]],
  [{ exceptionType: "TypeError" }, ["type"]],
  [{ exceptionType: "Error" }, ["plain"]],
  [{ exceptionType: "System.Exception, mscorlib", triggerOnSubclass: true }, ["plain", "type"]],
])("the Exception evaluator with %o triggers on %o", (options, expected) => {
  buffer({ bufferSize: 1, lossy: true, evaluator: { type: "ExceptionEvaluator", ...options } });
  log.error("none");
  log.error("plain", new Error());
  log.error("type", new TypeError());
  expect(messages()).toEqual(expected);
});

test("the Time evaluator triggers on the first event after each interval", () => {
  vi.setSystemTime(0);
  buffer({ evaluator: { type: "Time", interval: 10 } });
  const sent = [5, 10, 11, 20, 22].map((second) => {
    vi.setSystemTime(second * 1000);
    log.info("tick");
    return events().length;
  });
  expect(sent).toEqual([0, 0, 3, 3, 5]);
});
