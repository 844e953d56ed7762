import { once } from "node:events";
import { devNull } from "node:os";
import fc from "fast-check";
import pino10 from "pino";
import pino9 from "pino9";
import { describe, expect, test } from "vitest";
import { withContext } from "../../core/context.ts";
import { MAX_NODES } from "../common/tree.ts";
import { attach } from "../test-support/attach.ts";
import { pinoBridge } from "./index.ts";

const sink = () => {
  const lines = [];
  return { lines, write: (line) => lines.push(line), messages: () => lines.map((line) => JSON.parse(line).msg) };
};

describe.each([
  ["pino 10", pino10],
  ["pino 9", pino9],
])("%s", (_, pino) => {
  function setUp(options = {}, bridgeOptions = {}) {
    const out = sink();
    const root = pino({ timestamp: false, ...options }, out);
    return { out, root, ...attach(pinoBridge(root, bridgeOptions)) };
  }

  test("any program writes the same bytes with the bridge, and after it has stopped", () => {
    const level = fc.constantFrom("trace", "debug", "info", "error");
    const step = fc.record({
      on: fc.nat(),
      action: fc.constantFrom("child", "child", "level", "log", "log", "log"),
      name: fc.constantFrom(undefined, "a", "a.b", "c"),
      level,
      pin: fc.boolean(),
    });
    const run = (steps, startAt, stopAt) => {
      const out = sink();
      const loggers = [pino({ timestamp: false, mixin: () => ({ n: out.lines.length }) }, out)];
      loggers[0].on("level-change", (...change) => out.write(`${change.slice(0, 4)}`));
      let bridge;
      steps.forEach(({ on, action, name, level, pin }, index) => {
        if (index === startAt) bridge = attach(pinoBridge(loggers[0]));
        if (index === startAt + 5) bridge.override({ level: "TRACE", consoleOnly: true });
        if (index === stopAt) bridge?.source.stop();
        const logger = loggers[on % loggers.length];
        if (action === "child") loggers.push(logger.child({ module: name }, pin ? { level } : undefined));
        else if (action === "level") logger.level = level;
        else logger[level]({ index }, "at %s", logger.level);
      });
      return out.lines;
    };
    const program = fc.array(step, { minLength: 30, maxLength: 60 });
    fc.assert(
      fc.property(program, fc.nat(10), (steps, start) => {
        expect(run(steps, start, start + 18)).toEqual(run(steps, Number.NaN, Number.NaN));
      }),
      { seed: 6, numRuns: 60 },
    );
  });

  test("stopping leaves the root with exactly the properties that it had", () => {
    const root = pino({ hooks: { streamWrite: (line) => line } }, sink());
    const before = Object.getOwnPropertyDescriptors(root);
    const { source, override } = attach(pinoBridge(root));
    override({ level: "TRACE" });
    source.stop();
    expect(Object.getOwnPropertyDescriptors(root)).toStrictEqual(before);
  });

  test("a second agent controls the children that the first one saw, but not while the first runs", () => {
    const { root, out, source } = setUp();
    const child = root.child({ module: "a" });
    expect(() => attach(pinoBridge(child))).toThrow("already bridged");
    source.stop();
    attach(pinoBridge(root)).override({ logger: "a", level: "DEBUG" });
    child.debug("again");
    expect(out.messages()).toEqual(["again"]);
  });

  test("nested names form a path, and unnamed children belong to their named parent", () => {
    const { root, names, events } = setUp({ name: "app" });
    const shop = root.child({ name: "shop" });
    shop.child({ reqId: 1 }).child({ component: "cart" }).child({ component: "cart" }).child({ user: 2 }).info("x");
    shop.child({ module: "shop.payments" });
    root.child({ module: 7 });
    expect(names()).toEqual([null, "shop", "shop.cart", "shop.payments"]);
    expect(events).toMatchObject([{ logger: "shop.cart", properties: { reqId: 1, user: 2 } }]);
  });

  test("a call's context names its event, unless it looks like data or is redacted", () => {
    const { root, out, override, events, names } = setUp({ redact: ["label"] });
    override({ logger: "Orders", level: "DEBUG" });
    for (const context of ["Orders", "Users", "3f2a9c1e-77", "ann@example.com"]) root.debug({ context }, context);
    root.info({ label: "Secret" }, "redacted");
    expect(out.messages()).toEqual(["Orders", "redacted"]);
    expect(events.map(({ logger }) => logger)).toEqual(["Orders", null]);
    expect(names()).toEqual([null, "Orders", "Users"]);
    expect([root.isLevelEnabled("debug"), root.isLevelEnabled("trace")]).toEqual([true, false]);
  });

  test("a label names a child, and leaves the names of its own children as they were", () => {
    const { root, names } = setUp();
    root.child({ context: "Orders" }).child({ module: "db" });
    expect(names()).toEqual([null, "Orders", "db"]);
  });

  test("a condition matches the mixin's fields and the call's own, but none that pino redacts", () => {
    let trace_id;
    const { root, out, override } = setUp({ mixin: () => ({ trace_id, pin: 1 }), redact: ["pin"] });
    const debugWhen = (when) => ({ level: "DEBUG", when });
    override(debugWhen({ trace_id: "t1" }), debugWhen({ userId: 7 }), debugWhen({ pin: 1 }));
    for (trace_id of ["t1", "t2"]) root.debug(trace_id);
    root.debug({ userId: 7 }, "own");
    expect(out.messages()).toEqual(["t1", "own"]);
  });

  test("the cost estimate counts a few disabled calls exactly, and a flood by sampling", () => {
    const { root, source } = setUp();
    const [a, b] = ["a", "b"].map((module) => root.child({ module }));
    const counted = (calls) => {
      for (let count = 0; count < calls; count++) (count % 4 === 0 ? a : b).debug("x");
      return source.takeCounts().loggers.map(({ suppressed }) => suppressed.DEBUG);
    };
    expect(counted(80)).toEqual([20, 60]);
    const [few, many] = counted(400_000);
    expect((few + many) / 400_000).toBeCloseTo(1, 1);
    expect(few).toBeLessThan(many);
  });

  test("the naming binding can be chosen", () => {
    const { root, names } = setUp({}, { nameKeys: ["area"] });
    root.child({ area: "a", name: "Ann" });
    expect(names()).toEqual([null, "a"]);
  });

  test("redact, serializers and streamWrite all cover the console, console-only events and names included", () => {
    const { root, events, override, names } = setUp({
      redact: ["card.number", "name"],
      serializers: { user: ({ id }) => ({ id }) },
      hooks: { streamWrite: (line) => line.replaceAll("s3cret", "***") },
    });
    override({ level: "DEBUG", consoleOnly: true });
    for (const level of ["info", "debug"]) {
      root.child({ name: "Ann" })[level]({ card: { number: "4242" }, user: { id: 1, email: "a@b" } }, "key s3cret");
    }
    const properties = { card: { number: "[Redacted]" }, user: { id: 1 }, name: "[Redacted]" };
    expect(events.map((event) => [event.message, event.properties])).toEqual(Array(2).fill(["key ***", properties]));
    expect(names()).not.toContain("Ann");
  });

  test("an error, a custom message key and the context all reach the console", () => {
    const { root, events, out } = setUp({ messageKey: "text" });
    withContext({ requestId: "r1" }, () => root.error(Object.assign(new TypeError("bad"), { code: "E1" })));
    const error = { name: "TypeError", message: "bad", stack: expect.stringContaining("pino.test") };
    expect(events).toMatchObject([{ message: "bad", properties: { requestId: "r1" }, error }]);
    expect(events[0].error.properties).toEqual({ code: "E1" });
    expect(out.lines[0]).not.toContain("r1");
  });

  test("a line logged from a serializer or a stream does not take the place of the outer one", () => {
    const write = (line) => line.includes("outer") && root.info("from stream");
    const root = pino({ serializers: { a: () => root.info("from serializer") } }, { write });
    const { messages } = attach(pinoBridge(root));
    root.info({ a: 1 }, "outer");
    expect(messages()).toEqual(["from serializer", "from stream", "outer"]);
  });

  test("a condition matches a child's bindings, and an opened level runs the application's logMethod hook", () => {
    const logMethod = function (parameters, method) {
      method.call(this, `hooked ${parameters[0]}`);
    };
    const { root, out, override } = setUp({ hooks: { logMethod } });
    override({ level: "DEBUG", when: { "user.id": 7 } });
    for (const id of [6, 7]) root.child({ user: { id } }, { level: "" }).debug(`user ${id}`);
    expect(out.messages()).toEqual(["hooked user 7"]);
  });

  test("custom levels, a child's too, sit in order and can be chosen", () => {
    const { root, source, override, events } = setUp({ customLevels: { http: 25, audit: 70 } });
    const child = root.child({ module: "a" }, { customLevels: { wire: 5 } });
    const names = source.levels().map(({ name }) => name);
    expect(names.join(" ")).toBe("WIRE TRACE DEBUG HTTP INFO WARN ERROR FATAL AUDIT SILENT");
    override({ logger: "a", level: "HTTP" });
    for (const level of ["wire", "debug", "http", "audit"]) child[level]("x");
    expect(events.map(({ level }) => level)).toEqual(["HTTP", "AUDIT"]);
  });

  test("levels that count downwards keep their order of severity", () => {
    const customLevels = { error: 1, info: 2, debug: 3 };
    const { root, out, override } = setUp({ customLevels, useOnlyCustomLevels: true, levelComparison: "DESC" });
    root.debug("before");
    override({ level: "DEBUG" });
    root.debug("after");
    expect(out.messages()).toEqual(["after"]);
  });

  test("a child's own level stops an ancestor's override, but not one on itself", () => {
    const { root, out, override, logger } = setUp();
    const child = root.child({ module: "a" }, { level: "warn" });
    override({ level: "DEBUG" });
    child.info("hidden");
    override({ logger: "a", level: "DEBUG" });
    child.debug("shown");
    expect(out.messages()).toEqual(["shown"]);
    expect(logger("a")).toMatchObject({ configuredLevel: "WARN", effectiveLevel: "DEBUG" });
  });

  test("a child from before the agent joins once it is used", () => {
    const out = sink();
    const root = pino({}, out);
    const early = root.child({ module: "a" }).child({ module: "b" });
    const { override, names } = attach(pinoBridge(root));
    override({ logger: "a", level: "DEBUG" });
    early.debug("first call");
    early.info("seen");
    early.debug("opened");
    expect(names()).toEqual([null, "a", "a.b"]);
    // pino 9 gives each child its own empty function for a disabled level.
    expect(out.messages()).toEqual([...(pino === pino10 ? ["first call"] : []), "seen", "opened"]);
  });

  test("a proxy around a logger logs as that logger", () => {
    const { root, events, override } = setUp();
    override({ level: "DEBUG", consoleOnly: true });
    const proxy = new Proxy(root, {});
    proxy.debug("a");
    new Proxy(proxy.child({ module: "shop" }), {}).debug("b");
    expect(events.map(({ logger }) => logger)).toEqual([null, "shop"]);
  });

  test("a disabled method can still be called without its logger", () => {
    const { debug } = setUp().root;
    expect(debug("x")).toBeUndefined();
  });

  test("a multistream's levels show as thresholds, and can be lowered for one stream", () => {
    const [plain, errors] = [sink(), sink()];
    const streams = pino.multistream([{ stream: plain }, { stream: errors, level: "error" }]);
    const root = pino({}, streams);
    const { thresholds, override } = attach(pinoBridge(root));
    expect(thresholds()).toEqual({ stream: "INFO", "stream-2": "ERROR" });
    override({ level: "DEBUG" });
    root.debug("hidden");
    override({ level: "DEBUG" }, { appender: { name: "stream-2", threshold: "DEBUG" } });
    root.debug("lowered");
    override({ detach: ["stream"] });
    root.error("detached");
    expect([plain.messages(), errors.messages()]).toEqual([[], ["lowered", "detached"]]);
    const late = sink();
    streams.add({ stream: late, level: "warn" });
    root.warn("added");
    expect(late.messages()).toEqual(["added"]);
    expect(thresholds()).toEqual({ stream: "INFO", "stream-2": "ERROR", "stream-3": "WARN" });
  });

  test("a transport's targets show their levels, and routing is declared missing", async () => {
    const target = { target: "pino/file", options: { destination: devNull } };
    const transport = { targets: [target, { ...target, level: "debug" }] };
    const stream = pino.transport(transport);
    const root = pino({}, stream);
    const told = attach(pinoBridge(root, { transport }));
    expect(told.thresholds()).toEqual({ file: "INFO", "file-2": "DEBUG" });
    expect(told.source.capabilities).not.toContain("attach");
    told.source.stop();
    expect(attach(pinoBridge(root)).thresholds()).toEqual({ transport: pino === pino10 ? "INFO" : undefined });
    await once(stream, "ready");
    stream.end();
  });

  test("a new name for each request fills the tree only to its limit, and overrides still reach the rest", () => {
    const { root, source, override, events } = setUp();
    for (let id = 0; id < MAX_NODES + 50; id++) root.child({ module: `job.${id}` });
    override({ logger: "job", level: "DEBUG" });
    root.child({ module: "job.late" }).debug("x");
    expect(source.describe()).toMatchObject({ loggers: { length: MAX_NODES }, omittedLoggers: 53 });
    expect(events).toMatchObject([{ logger: "job.late" }]);
  });
});

test("anything but a pino logger is refused by name", () => {
  for (const value of [undefined, pino10, console]) expect(() => pinoBridge(value)).toThrow("made by pino 7 to 10");
  expect(() => pinoBridge(pino10(), { nameKeys: "module" })).toThrow("nameKeys");
});
