import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import {
  configure,
  getAppender,
  getLogger,
  registerAppender,
  registerLevel,
  registerRenderer,
  setGlobalContext,
  shutdown,
  withContext,
  withNestedContext,
} from "../index.ts";
import { repository } from "./repository.ts";
import { recordEvents } from "./test-support/recording.ts";

const { events, messages, faults } = recordEvents();
const log = getLogger("shop.payments");

function alsoAppendWith(type, append, options = {}) {
  registerAppender({ type, create: () => ({ append, ...options }) });
  configure({ appenders: { [type]: { type }, memory: { type: "Memory" } }, root: { appenders: [type, "memory"] } });
}

describe("a log call", () => {
  test.each(["trace", "debug", "info", "warn", "error", "fatal"])(
    "%s logs at its level, as does its Format",
    (method) => {
      log[method]("plain");
      log[`${method}Format`]("{0} of {1}", 1, 3);
      const level = method.toUpperCase();
      expect(events()).toMatchObject([
        { level: { name: level }, logger: "shop.payments", message: "plain" },
        { level: { name: level }, message: "1 of 3" },
      ]);
    },
  );

  test("takes properties, an error, or both", () => {
    const error = new TypeError("no card");
    log.info("a", { orderId: 42 });
    log.error("b", error);
    log.error("c", error, { orderId: 42 });
    log.error(error, { orderId: 42 });
    log.error("d", "a thrown string", {});
    log.info("e", 7);
    expect(events().map((event) => [event.message, event.error?.message, event.properties])).toEqual([
      ["a", undefined, { orderId: 42 }],
      ["b", "no card", {}],
      ["c", "no card", { orderId: 42 }],
      ["no card", "no card", { orderId: 42 }],
      ["d", "a thrown string", {}],
      ["e", undefined, { value: 7 }],
    ]);
  });

  test("logs at a registered level, and at INFO with a report for an unknown one", () => {
    registerLevel("audit", 45_000);
    log.log("Audit", "kept");
    log.log("LOUD", "kept too");
    expect(events().map((event) => event.level.name)).toEqual(["AUDIT", "INFO"]);
    expect(faults[0].message).toContain('"LOUD" is not a level');
    expect(() => registerLevel("AUDIT", 1)).toThrow("already has the value 45000");
  });

  test("is counted when it is disabled", () => {
    configure({ root: { level: "ERROR" } });
    const quiet = repository.getLogger("quiet");
    quiet.debug("a");
    quiet.debugFormat("b");
    quiet.warn("c");
    expect(quiet.isTraceEnabled).toBe(false);
    expect(quiet.takeCounts()).toEqual({ events: 0, suppressed: { DEBUG: 2, WARN: 1 }, guarded: true });
    expect(quiet.takeCounts()).toBeUndefined();
  });

  test("reaches the other appenders when one throws, which is reported once", () => {
    alsoAppendWith("Broken", () => {
      throw new Error("out of ink");
    });
    for (let count = 0; count < 100; count++) log.info("page");
    expect(events()).toHaveLength(100);
    expect(faults).toMatchObject([{ appender: "Broken", message: "out of ink" }]);
  });

  test("does not recur through an appender that logs", () => {
    alsoAppendWith("Chatty", (event) => log.info(`wrote ${event.message}`));
    log.info("once");
    expect(messages()).toEqual(["wrote once", "once"]);
  });

  test("does not recur through a value that logs itself", () => {
    const value = {
      toJSON() {
        log.info("reading", { value });
        return 1;
      },
    };
    log.info("outer", { value });
    expect(messages()).toEqual(["reading", "reading", "outer"]);
  });

  test("knows its caller when an appender asks", () => {
    alsoAppendWith("Curious", () => {}, { needsLocation: true });
    class Till {
      ring() {
        log.info("here");
      }
    }
    new Till().ring();
    expect(events()[0].location).toMatchObject({ className: "Till", method: "ring", file: import.meta.filename });
  });

  test("is harmless after shutting down twice", async () => {
    let closes = 0;
    alsoAppendWith("Closing", () => {}, { close: () => nextTurn().then(() => closes++) });
    const memory = getAppender("memory");
    void shutdown();
    await shutdown();
    log.fatal("late");
    expect([closes, memory.getEvents(), faults]).toEqual([1, [], []]);
  });
});

describe("contexts", () => {
  test("concurrent requests each keep their own, across awaits", async () => {
    const handle = (userId) =>
      withContext({ userId }, async () => {
        await nextTurn();
        log.info(userId);
      });
    await Promise.all([handle("u1"), handle("u2")]);
    log.info("outside");
    expect(events().map((event) => event.properties)).toEqual([{ userId: "u1" }, { userId: "u2" }, {}]);
  });

  test("a call's properties lie over the scope's, and those over the global ones", () => {
    withContext({ b: "scope", c: "scope" }, () => {
      setGlobalContext({ a: "global", b: "global" });
      log.info("layered", { c: "call" });
      setGlobalContext({ a: undefined, b: undefined });
      log.info("without the global ones");
    });
    expect(events().map((event) => event.properties)).toEqual([
      { a: "global", b: "scope", c: "call" },
      { b: "scope", c: "scope" },
    ]);
  });

  test("nested contexts stack, and end with their call", () => {
    withNestedContext("outer", () => {
      withNestedContext("inner", () => log.info("deep"));
      log.info("back");
    });
    expect(events().map((event) => event.properties.NDC)).toEqual(["outer inner", "outer"]);
  });
});

describe("renderers", () => {
  class Fruit {}
  class Orange extends Fruit {}
  class Lemon extends Fruit {}
  registerRenderer(Fruit, () => "a fruit");
  registerRenderer(Orange, () => "an orange");

  test("the nearest one up the class hierarchy renders messages and properties", () => {
    log.info(new Orange(), { side: new Lemon() });
    expect(events()).toMatchObject([{ message: "an orange", properties: { side: "a fruit" } }]);
  });

  test("the Format methods do not use them", () => {
    log.infoFormat("{0}", new Orange());
    expect(messages()[0]).not.toContain("an orange");
  });

  test("one that logs its own argument does not recur, and one that throws loses no event", () => {
    class Echo {}
    class Rotten {
      days = 9;
    }
    registerRenderer(Echo, (value) => {
      log.info(value);
      return "echo";
    });
    registerRenderer(Rotten, () => {
      throw new Error("mould");
    });
    log.info(new Echo());
    log.info(new Rotten());
    expect(messages()).toEqual(["{}", "echo", '{"days":9}']);
    expect(faults[0].message).toContain("mould");
  });
});

test("a new logger name for each request is reported as the cause of growth", () => {
  for (let request = 0; request < 50_000; request++) getLogger(`request.${request}`);
  expect(faults.map((fault) => fault.message)).toEqual([expect.stringContaining("Name loggers after code")]);
});

test("two objects after the message are both properties, and anything else there was thrown", () => {
  const log = getLogger("shop");
  log.info("m", { a: 1, b: 1 }, { b: 2 });
  log.info("m", "timed out", { b: 2 });
  log.info("m", { message: "far away", stack: "at worker" }, {});
  expect(events().map(({ properties, error }) => [properties, error?.message])).toEqual([
    [{ a: 1, b: 2 }, undefined],
    [{ b: 2 }, "timed out"],
    [{}, expect.stringContaining("far away")],
  ]);
});

test("a logger works through a Proxy", () => {
  new Proxy(getLogger("shop"), {}).info("m");
  expect(events()).toHaveLength(1);
});
