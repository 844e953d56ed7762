import { runInNewContext } from "node:vm";
import { errorText } from "@logtiller/shared/values";
import fc from "fast-check";
import { expect, test } from "vitest";
import { getLogger } from "../index.ts";
import { jsonLayout } from "../layouts/json.ts";
import { VALUE_LIMITS } from "./bounds.ts";
import { freezeError, freezeProperties, freezeValue } from "./freeze.ts";
import { recordEvents } from "./test-support/recording.ts";

const { events, faults } = recordEvents();
const log = getLogger("values");

test("changing an object after logging it does not change the event", () => {
  const order = { id: 1, lines: [{ sku: "a" }] };
  const flat = { id: 1 };
  log.info("nested", { order });
  log.info("flat", flat);
  order.lines[0].sku = "changed";
  flat.id = 2;
  expect(events().map((event) => event.properties)).toEqual([{ order: { id: 1, lines: [{ sku: "a" }] } }, { id: 1 }]);
});

test("inherited fields are not among an event's properties", () => {
  expect(freezeProperties(Object.assign(Object.create({ inherited: 1 }), { own: 2 }))).toEqual({ own: 2 });
});

test("an object from another realm is a readable message", () => {
  log.info(runInNewContext("({ id: 1 })"));
  expect(events()).toMatchObject([{ message: '{"id":1}' }]);
});

test("an error after the properties is still the event's error", () => {
  log.error("failed", { id: 1 }, new Error("declined"));
  expect(events()).toMatchObject([{ properties: { id: 1 }, error: { message: "declined" } }]);
});

test("a method that is passed as a callback never throws: it logs, or says why not", async () => {
  await Promise.reject(new Error("declined")).catch(log.error);
  await Promise.resolve("lost").then(log.info);
  for (const method of [log.trace, log.debugFormat, log.errorFormat, log.log]) method.call({}, "lost");
  expect(events()).toMatchObject([{ logger: "values", message: "declined" }]);
  expect(faults).toMatchObject([{ message: expect.stringContaining("without its logger") }]);
});

test("a value under a symbol is not kept", () => {
  expect(Reflect.ownKeys(freezeProperties({ id: 1, [Symbol("request")]: {} }))).toEqual(["id"]);
});

test.each([
  ["a BigInt", 2n ** 70n, "1180591620717411303424"],
  ["NaN", Number.NaN, "NaN"],
  ["a symbol", Symbol("s"), "Symbol(s)"],
  ["a function", function charge() {}, "[Function charge]"],
  ["a date", new Date(0), "1970-01-01T00:00:00.000Z"],
  ["an invalid date", new Date(Number.NaN), "Invalid Date"],
  ["a URL", new URL("https://example.com/a"), "https://example.com/a"],
  ["a Map", new Map([["k", 1]]), { k: 1 }],
  ["a Map with other keys", new Map([[1, 2]]), [[1, 2]]],
  ["a Set", new Set([1]), [1]],
  ["another realm's collections", runInNewContext("[new Map([['k', 1]]), new Set([1])]"), [{ k: 1 }, [1]]],
  ["the headers of a fetch", new Headers({ Accept: "*/*" }), { accept: "*/*" }],
  ["a Buffer", Buffer.from("hi"), "[2 bytes: 6869]"],
])("%s is readable", (_kind, value, frozen) => {
  expect(freezeValue(value)).toEqual(frozen);
});

test("a cycle is marked, but a value that merely appears twice is not", () => {
  const shared = { n: 1 };
  const loop = { a: shared, b: shared };
  loop.self = loop;
  expect(freezeValue(loop)).toEqual({ a: { n: 1 }, b: { n: 1 }, self: "[Circular]" });
});

test("a getter that throws spoils only its own field", () => {
  const properties = {
    good: 1,
    get bad() {
      throw new Error("no");
    },
  };
  expect(freezeProperties(properties)).toEqual({ good: 1, bad: "[unreadable: no]" });
});

test("a key called __proto__ stays a key", () => {
  const frozen = freezeProperties(JSON.parse('{"__proto__":{"admin":true}}'));
  expect(JSON.stringify(frozen)).toBe('{"__proto__":{"admin":true}}');
  expect(frozen.admin).toBeUndefined();
});

test("huge, deep and endlessly branching values are cut, visibly", () => {
  let deep = {};
  let wide = {};
  for (let level = 0; level < 100_000; level++) deep = { deep };
  for (let level = 0; level < 9; level++) wide = Array(50).fill(wide);
  expect(JSON.stringify(freezeValue(deep))).toContain("[Too deep]");
  expect(JSON.stringify(freezeValue(wide)).length).toBeLessThan(100_000);
  expect(freezeValue(new Array(1e9)).at(-1)).toBe("[999999000 more items]");
  const texts = freezeValue(Array(100).fill("x".repeat(1e6)));
  expect(JSON.stringify(texts).length).toBeLessThan(VALUE_LIMITS.characters + 10_000);
  expect(texts.at(-1)).toMatch(/more characters]$/);
});

test("every link of an error's causes and members keeps its name, message and stack", () => {
  const members = [new RangeError("first"), runInNewContext("new TypeError('second')")];
  const error = Object.assign(new Error("outer", { cause: new AggregateError(members, "all failed") }), {
    code: "E_PAY",
  });
  const info = freezeError(error);
  expect(info).toMatchObject({
    properties: { code: "E_PAY" },
    cause: { name: "AggregateError", errors: [{ name: "RangeError" }, { name: "TypeError", stack: members[1].stack }] },
  });
  expect(errorText(info)).toMatch(
    /Error: outer\n +at .*Caused by: AggregateError: all failed.*\[0] RangeError: first.*\[1] /s,
  );
});

test("an error that is its own cause ends", () => {
  const error = new Error("again");
  error.cause = error;
  expect(freezeError(error).cause).toEqual({ name: "", message: "[Circular]" });
});

test("any value at all can be logged, is left unchanged, and makes one line of valid JSON", () => {
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const layout = jsonLayout.create({});
  const anything = fc.anything({
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    stringUnit: "binary",
  });
  const check = (value) => {
    const before = events().length;
    log.info(value);
    log.info("as properties", value);
    log.info("as a property", { value });
    log.error("as an error", value, {});
    const lines = events()
      .slice(before)
      .map((event) => layout.format(event));
    expect(lines.map((line) => JSON.parse(line).level)).toEqual(["INFO", "INFO", "INFO", "ERROR"]);
    expect(lines.join("").split("\n")).toHaveLength(5);
  };
  check(revoked.proxy);
  fc.assert(
    fc.property(anything, (value) => {
      const before = fc.stringify(value);
      check(value);
      expect(fc.stringify(value)).toBe(before);
    }),
    { seed: 21, numRuns: 200 },
  );
  expect(faults).toEqual([]);
});
