import { expect, onTestFinished, test } from "vitest";
import winston from "winston";
import { withContext } from "../../core/context.ts";
import { attach } from "../test-support/attach.ts";
import { winstonBridge } from "./index.ts";

const { format } = winston;
const MESSAGE = Symbol.for("message");

function list(name, options = {}, finish = (done) => done()) {
  const lines = [];
  const log = (info, done) => finish(done, lines.push(info[MESSAGE]));
  return Object.assign(new winston.Transport({ log, ...options }), { name, lines });
}

function setUp(options = {}) {
  const out = list("out");
  const root = winston.createLogger({ format: format.printf((info) => info.message), transports: [out], ...options });
  return { root, out, ...attach(winstonBridge(root)) };
}

test("every way of logging writes the same bytes with the bridge, and after it has stopped", () => {
  const error = new Error("g");
  const run = (prepare) => {
    let count = 0;
    const counter = format((info) => (info.private ? false : Object.assign(info, { n: count++ })));
    const transports = [list("a"), list("b", { level: "verbose", format: format.combine(counter(), format.simple()) })];
    const formats = format.combine(counter(), format.splat(), format.json());
    const root = winston.createLogger({ format: formats, defaultMeta: { module: "app" }, transports });
    prepare(root);
    const child = root.child({ module: "shop" });
    child.level = "silly";
    for (const logger of [root, child, child.child({ id: 1 })]) {
      logger.info("a %s", "b").verbose({ message: "c", d: 1 }).debug("off").warn("hidden", { private: true });
      logger
        .log({ level: "error", message: "e" })
        .log("http", "f")
        .error(Object.assign(new Error("g"), { stack: error.stack }));
    }
    const { info } = root;
    info("unbound");
    root.level = "debug";
    child.debug("on");
    return [child.isSillyEnabled(), child.isDebugEnabled(), ...transports.map(({ lines }) => lines)];
  };
  const expected = run(() => {});
  expect(run((root) => attach(winstonBridge(root)))).toEqual(expected);
  expect(run((root) => attach(winstonBridge(root)).source.stop())).toEqual(expected);
});

test("stopping leaves the logger and its transports with the properties that they had", () => {
  const out = list("out");
  const root = winston.createLogger({ transports: [out] });
  const snapshot = () => [root, out].map((each) => Object.getOwnPropertyDescriptors(each));
  const before = snapshot();
  attach(winstonBridge(root)).source.stop();
  expect(snapshot()).toStrictEqual(before);
});

test("children are named whenever they were made, whatever defaultMeta and the call's own fields say", () => {
  const root = winston.createLogger({ defaultMeta: { module: "app" }, transports: [list("out")] });
  const early = root.child({ module: "shop" }).child({ requestId: 1 }).child({ component: "cart" });
  const { events, override, names } = attach(winstonBridge(root));
  override({ logger: "shop", level: "DEBUG" });
  early.debug("a", { name: "Ann" });
  root.info("b", { name: "shop" });
  expect(events.map(({ logger }) => logger)).toEqual(["shop.cart", null]);
  expect(names()).toEqual([null, "shop", "shop.cart"]);
});

test("a proxy around a logger logs as that logger", () => {
  const { root, events } = setUp();
  const proxy = new Proxy(root, {});
  expect(proxy.isDebugEnabled()).toBe(false);
  new Proxy(proxy.info("a").child({ module: "shop" }), {}).info("b");
  expect(events.map(({ logger }) => logger)).toEqual([null, "shop"]);
});

test("npm and syslog levels keep their names and order", () => {
  const levelsOf = (levels) => setUp({ levels }).source.levels();
  const names = (levels) => levelsOf(levels).map(({ name }) => name);
  expect(names(undefined).join(" ")).toBe("SILLY DEBUG VERBOSE HTTP INFO WARN ERROR OFF");
  expect(names(winston.config.syslog.levels).join(" ")).toBe("DEBUG INFO NOTICE WARNING ERROR CRIT ALERT EMERG OFF");
  expect(levelsOf(winston.config.syslog.levels)).toContainEqual({ name: "WARNING", value: 60_000 });
});

const maskCard = format((info) => Object.assign(info, { card: "***" }));
const maskLine = format.printf((info) => `${info.message} card=${info.card}`.replace(/4242/g, "***"));
const maskJson = format.json({ replacer: (key, value) => (key === "card" ? "***" : value) });

test.each([
  ["the logger's format", () => ({ format: format.combine(maskCard(), format.json()) })],
  ["a JSON replacer", () => ({ format: maskJson })],
  ["the finished line", () => ({ format: maskLine })],
  ["one transport's format", () => ({ transports: [list("a"), list("b", { format: maskCard() })] })],
  ["a transport's finished line", () => ({ transports: [list("a", { format: maskLine })] })],
])("redaction in %s covers the console, console-only events included", (_, options) => {
  const { root, events, override } = setUp(options());
  override({ level: "DEBUG", consoleOnly: true });
  root.info("paid", { card: "4242", orderId: 7 }).debug("paid", { card: "4242", orderId: 7 });
  expect(events).toMatchObject(Array(2).fill({ message: "paid", properties: { orderId: 7 } }));
  expect(JSON.stringify(events)).not.toContain("4242");
});

test("a message that the line masks is shown masked, and an entry that the formats drop is not shown", () => {
  const dropPrivate = format((info) => !info.private && info);
  const { root, messages } = setUp({ transports: [list("a", { format: format.combine(dropPrivate(), maskLine) })] });
  root.info("card 4242").info("secret", { private: true });
  expect(messages()).toEqual(["card *** card=undefined"]);
});

test.each([
  ["the level", "x", { error: "ECONNRESET" }],
  ["the message", "status: failed", { status: 500 }],
  ["a longer word", "x", { ror: "kept" }],
])("a field whose name occurs in %s is not taken for a masked one", (_, message, fields) => {
  const { root, events } = setUp({ format: format.printf((info) => `${info.level}: ${info.message}`) });
  root.error(message, fields);
  expect(events).toMatchObject([{ message, properties: fields }]);
});

test.each([
  ["the logger", () => ({ format: format.logstash() })],
  ["a transport", () => ({ format: format.json(), transports: [list("a", { format: format.logstash() })] })],
])("a format of %s that renames the message leaves it readable", (_, options) => {
  const { root, events } = setUp(options());
  root.info("paid", { orderId: 7 });
  expect(events).toMatchObject([{ message: "paid", properties: { orderId: 7 } }]);
});

test("fields that a transport's format moves are shown where it puts them", () => {
  const { root, events } = setUp({
    transports: [list("a", { format: format.combine(format.metadata(), format.json()) })],
  });
  root.info("paid", { orderId: 7 });
  expect(events).toMatchObject([{ message: "paid", properties: { metadata: { orderId: 7 } } }]);
});

test("errors keep their stack however they are logged, and colours are removed", () => {
  const { root, events } = setUp({ format: format.json() });
  root.error(new TypeError("a")).error("failed:", new TypeError("b"));
  root.child({}).error(new TypeError("c"));
  expect(events.map(({ message, error }) => [message, error?.name, error?.message])).toEqual([
    ["a", "TypeError", "a"],
    ["failed: b", "TypeError", "b"],
    ["c", "TypeError", "c"],
  ]);
  const coloured = setUp({ format: format.printf((info) => (info.message = `\u001b[32m${info.message}\u001b[39m`)) });
  coloured.root.info("green");
  expect(coloured.messages()).toEqual(["green"]);
});

test("a transport's own level shows as a threshold that hides DEBUG until it is lowered", () => {
  const [all, quiet] = [list("all"), list("quiet", { level: "info" })];
  const { root, override, thresholds } = setUp({ transports: [all, quiet] });
  expect(thresholds()).toEqual({ all: undefined, quiet: "INFO" });
  override({ level: "DEBUG" });
  root.debug("one");
  override({ level: "DEBUG" }, { appender: { name: "quiet", threshold: "DEBUG" } });
  root.debug("two");
  expect([all.lines, quiet.lines, quiet.level]).toEqual([["one", "two"], ["two"], "info"]);
});

test("a transport below its logger's level sets the configured level, and a shared one follows its first logger", () => {
  const shared = list("shared");
  winston.createLogger({ level: "warn", transports: [shared] });
  const { logger, thresholds } = setUp({ transports: [list("plain"), list("deep", { level: "debug" }), shared] });
  expect(logger(null).configuredLevel).toBe("DEBUG");
  expect(thresholds()).toEqual({ plain: "INFO", deep: "DEBUG", shared: "WARN" });
});

test("overrides stay on top after configure() has replaced the transports", () => {
  const { root, override, thresholds } = setUp();
  const next = list("next");
  override({ level: "DEBUG" });
  root.configure({ level: "error", transports: [next] });
  root.debug("still on");
  expect([next.lines, thresholds()]).toEqual([["still on"], { next: undefined }]);
  const added = list("added");
  override({ level: "OFF" });
  root.add(added).error("silenced");
  expect(added.lines).toEqual([]);
});

test("behind a slow transport each entry keeps its own context and its own verdict", async () => {
  const slow = list("slow", {}, (done) => setImmediate(done));
  const { root, override, events } = setUp({ transports: [slow] });
  override({ level: "DEBUG", when: { odd: true } });
  for (let id = 0; id < 100; id++) withContext({ id, odd: id % 2 === 1 }, () => root.debug(`${id}`));
  const odd = Array.from({ length: 50 }, (_, index) => `${2 * index + 1}`);
  await expect.poll(() => slow.lines).toEqual(odd);
  expect(events.map(({ properties }) => `${properties.id}`)).toEqual(odd);
});

test("a condition matches a child's bindings, and an override opens a silent logger", () => {
  const { root, out, override } = setUp({ silent: true });
  override({ level: "DEBUG", when: { userId: "u7" } });
  for (const userId of ["u6", "u7"]) root.child({ userId }).debug(userId);
  expect(out.lines).toEqual(["u7"]);
});

test("the winston module stands for its default logger, and anything else is refused", () => {
  const { messages } = attach(winstonBridge(winston));
  winston.add(list("out"));
  winston.info("default");
  expect(messages()).toEqual(["default"]);
  for (const value of [undefined, {}, process.stdout]) expect(() => winstonBridge(value)).toThrow("made by winston 3");
});

test("a format that changes what is inside an entry leaves a busy transport's lines as they were", async () => {
  const run = async (prepare) => {
    const shorten = format((info) => {
      info.order.card = info.order.card.slice(2);
      return info;
    });
    const slow = list("slow", { format: format.combine(format.splat(), shorten(), format.json()) }, (done) =>
      setImmediate(done),
    );
    const root = winston.createLogger({ format: format((info) => info)(), transports: [slow] });
    prepare(root);
    for (let count = 0; count < 3; count++) root.info("paid %s", "now", { order: { card: "123456" } });
    await expect.poll(() => slow.lines.length).toBe(3);
    return slow.lines;
  };
  expect(await run((root) => attach(winstonBridge(root)))).toEqual(await run(() => {}));
});

test.each(["exception", "rejection"])("an unhandled %s is written whatever the overrides", (kind) => {
  const { root, out, override } = setUp();
  out.handleExceptions = true;
  override({ level: "OFF" });
  root.error("hidden").log({ level: "error", message: "fatal", [kind]: true });
  expect(out.lines).toEqual(["fatal"]);
});

test("handlers of exceptions and rejections are not appenders, and do not reveal what every transport drops", () => {
  const out = list("out", { format: format((info) => !info.private && info)() });
  const handlers = { exceptionHandlers: [list("crashes")], rejectionHandlers: [list("rejections")] };
  const { root, thresholds, messages } = setUp({ transports: [out], ...handlers });
  onTestFinished(() => {
    root.exceptions.unhandle();
    root.rejections.unhandle();
  });
  root.info("secret", { private: true }).info("plain");
  expect([Object.keys(thresholds()), messages()]).toEqual([["out"], ["plain"]]);
});
