import { inspect } from "node:util";
import log4js from "log4js";
import { expect, test } from "vitest";
import { attach } from "../test-support/attach.ts";
import { log4jsBridge } from "./index.ts";

function configure(categories = {}, rest = {}) {
  const lines = { out: [], audit: [] };
  const list = (name) => ({
    type: {
      configure: (_, layouts) => {
        const layout = layouts.patternLayout("%p %c %f{1}:%l %m");
        return (event) => lines[name].push(layout(event));
      },
    },
  });
  log4js.configure({
    appenders: {
      out: list("out"),
      audit: list("audit"),
      warnings: { type: "logLevelFilter", appender: "audit", level: "warn" },
    },
    categories: { default: { appenders: ["out"], level: "info" }, ...categories },
    ...rest,
  });
  return lines;
}

test("the output is the same with the bridge and after it, callers' locations and log4js's own inheritance included", () => {
  const run = (prepare) => {
    const lines = configure({ shop: { appenders: ["out", "warnings"], level: "info", enableCallStack: true } });
    const stop = prepare();
    const [early, shop] = [log4js.getLogger("shop.early"), log4js.getLogger("shop")];
    shop.level = "debug";
    shop.level = "no such level";
    for (const logger of [early, shop, log4js.getLogger("shop.late"), log4js.getLogger()]) {
      for (const level of ["debug", "info", "error", "mark"]) logger[level]("a %d", 1, { b: 2 });
    }
    stop?.();
    return lines;
  };
  const expected = run(() => {});
  expect(expected.audit[0]).toMatch(/^ERROR shop.early log4js.test.ts:\d+ a 1/);
  expect(run(() => attach(log4jsBridge(log4js)).source.stop)).toEqual(expected);
  expect(run(() => attach(log4jsBridge()).source.stop())).toEqual(expected);
});

test("categories show their own levels and appenders, and an override reaches the copies that log4js made", () => {
  const lines = configure({
    shop: { appenders: ["out"], level: "warn" },
    "shop.cards": { appenders: ["audit"] },
    "shop.alone": { appenders: ["audit"], level: "error", inherit: false },
  });
  const copy = log4js.getLogger("shop.cards.visa");
  const { logger, override } = attach(log4jsBridge());
  expect(logger("shop")).toMatchObject({ configuredLevel: "WARN", additivity: false, appenders: ["out"] });
  expect(logger("shop.cards")).toMatchObject({ configuredLevel: null, additivity: true, appenders: ["audit"] });
  expect(logger("shop.alone")).toMatchObject({ configuredLevel: "ERROR", additivity: false, appenders: ["audit"] });
  override({ logger: "shop", level: "DEBUG" }, { logger: "shop.cards.visa", additivity: false, attach: ["audit"] });
  copy.debug("a");
  log4js.getLogger("shop.cards").debug("b");
  log4js.getLogger("shop.alone").debug("c");
  expect([lines.out.length, lines.audit.length]).toEqual([1, 2]);
});

test("a logLevelFilter shows as a threshold, and can be lowered", () => {
  const lines = configure({ shop: { appenders: ["warnings"], level: "debug" } });
  const { thresholds, override } = attach(log4jsBridge());
  expect(thresholds()).toEqual({ out: undefined, audit: undefined, warnings: "WARN" });
  override({ appender: { name: "warnings", threshold: "DEBUG" } });
  log4js.getLogger("shop").debug("low");
  expect(lines.audit).toEqual([expect.stringMatching(/^DEBUG shop .*low$/)]);
  expect(() => override({ appender: { name: "audit", threshold: "ERROR" } })).toThrow("only through another appender");
});

test("overrides stay on top of configure(), which may bring new levels", () => {
  configure();
  const { override, source, events, logger } = attach(log4jsBridge());
  log4js.getLogger("shop.a").level = "error";
  override({ logger: "shop", level: "DEBUG" });
  const lines = configure({}, { levels: { AUDIT: { value: 25_000, colour: "blue" } } });
  log4js.getLogger("shop.a").debug("on");
  const names = source.levels().map(({ name }) => name);
  expect(names.join(" ")).toBe("ALL TRACE DEBUG INFO AUDIT WARN ERROR FATAL MARK OFF");
  expect([lines.out.length, events.length, logger("shop.a").configuredLevel]).toEqual([1, 1, null]);
});

test("objects become properties, errors stay errors, and a logger's context is shown and matched", () => {
  configure();
  const { override, events } = attach(log4jsBridge());
  override({ level: "DEBUG", when: { userId: "u7" } });
  const logger = log4js.getLogger("shop");
  logger.debug("nobody");
  logger.addContext("userId", "u7");
  logger.debug("order %d failed", 4, { total: 9 }, new RangeError("bad"));
  logger.info("paid", { card: { number: "4242", [inspect.custom]: () => "<card>" } });
  expect(events).toMatchObject([
    { message: "order 4 failed", properties: { userId: "u7", total: 9 }, error: { name: "RangeError" } },
    { message: "paid { card: <card> }" },
  ]);
});

test("no value of a call is lost, and an object alone is also the message", () => {
  configure();
  const { events } = attach(log4jsBridge());
  log4js.getLogger().info("a", { id: 1 }, "b", { id: 2 });
  log4js.getLogger().info({ id: 3 });
  expect(events).toMatchObject([
    { message: "a b { id: 2 }", properties: { id: 1 } },
    { message: "{ id: 3 }", properties: { id: 3 } },
  ]);
});

test("anything but the log4js module is refused", () => {
  expect(() => log4jsBridge(log4js.getLogger())).toThrow("takes the log4js module");
});
