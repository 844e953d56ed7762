import { hostname, userInfo } from "node:os";
import { INFO, WARN } from "@logtiller/shared/levels";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { configure, getAppender, getLogger, registerConverter, shutdown } from "../../index.ts";
import { anEvent, create } from "../test-support/layouts.ts";
import { knownConverters } from "./converters.ts";
import { PatternError } from "./parse.ts";

const pattern = (conversionPattern, options = {}) =>
  create("layout", { type: "Pattern", conversionPattern, ...options });

function logThrough(conversionPattern, action) {
  onTestFinished(shutdown);
  const layout = { type: "Pattern", conversionPattern };
  const appenders = { kept: { type: "Memory" }, silent: { type: "Debug", layout } };
  configure({ appenders, root: { appenders: ["kept", "silent"] } });
  action(getLogger("caller"));
  return getAppender("kept").getEvents().at(-1);
}

test("an event of this process shows its thread, user and host", () => {
  expect(pattern("%t %w %P{log4net:HostName}").format(anEvent())).toBe(`main ${userInfo().username} ${hostname()}`);
});

test("nested properties print as JSON, and a dotted key reaches into them", () => {
  const event = anEvent({ properties: { user: { id: 7, tags: ["a"] } } });
  expect(pattern("%P{user} %P{user.id}").format(event)).toBe('{"id":7,"tags":["a"]} 7');
});

test("%exception has every cause, and its options pick a part", () => {
  const stack = "Error: late\n    at send (gateway.ts:1:1)\n    at pay (cart.ts:2:2)";
  const error = { name: "Error", message: "late", stack, cause: { name: "Error", message: "reset" } };
  const format = (text) => pattern(text).format(anEvent({ error }));
  expect(format("%exception")).toBe(`${stack}\nCaused by: Error: reset\n`);
  expect(format("%exception{stacktrace}")).toBe("    at send (gateway.ts:1:1)\n    at pay (cart.ts:2:2)");
  expect(format("%exception{targetsite}")).toBe("send (gateway.ts:1:1)");
});

test("ignoresException false keeps the appender from adding the error", () => {
  expect(pattern("%m").rendersError).toBe(false);
  expect(pattern("%m", { ignoresException: false }).rendersError).toBe(true);
});

test("the caller is found only when the pattern asks", () => {
  expect(logThrough("%m", (log) => log.info("x")).location).toBeUndefined();
  class Cart {
    pay(log) {
      log.info("x");
    }
    checkOut(log) {
      this.pay(log);
    }
  }
  const text = "%C.%M %stacktrace{2} %F";
  const event = logThrough(text, (log) => new Cart().checkOut(log));
  expect(pattern(text).format(event)).toBe(`Cart.pay Cart.checkOut > Cart.pay ${import.meta.filename}`);
});

test("a registered converter takes an option and a width, and can be named by a .NET type", () => {
  registerConverter("tenant", (event, option) => `${option}:${event.properties.tenant}`);
  const event = anEvent({ properties: { tenant: "eu" } });
  expect(pattern("[%6tenant{t}]").format(event)).toBe("[  t:eu]");
  const converters = [{ name: "org", type: "Shop.Logging.TenantPatternConverter, Shop" }];
  expect(pattern("%org{o}", { converters }).format(event)).toBe("o:eu");
  expect(() => pattern("%org", { converters: [{ name: "org", type: "Other" }] })).toThrow(/No converter.*"org"/);
  expect(() => registerConverter("5x", String)).toThrow(TypeError);
});

test("no converter reads the environment", () => {
  onTestFinished(vi.unstubAllEnvs);
  vi.stubEnv("SHOP_SECRET", "hunter2");
  for (const name of [...knownConverters().keys(), "env", "appsetting"]) {
    expect(pattern(`%${name}{SHOP_SECRET} \${SHOP_SECRET}`).format(anEvent())).not.toContain("hunter2");
  }
});

test.each([
  ["%1001m", /pads to at most 1000/],
  ["%m".repeat(101), /at most 100 converters/],
  ["x".repeat(10_001), /at most 10000 characters/],
])("a pattern past a limit is refused (%#)", (text, reason) => {
  expect(() => pattern(text)).toThrow(reason);
});

test("a line never depends on the lines before it", () => {
  const text = "%d [%t] %-5p %c{1} - %m";
  const events = fc.record({
    time: fc.integer({ min: 0, max: 2 }),
    level: fc.constantFrom(INFO, WARN),
    logger: fc.constantFrom("a.b", "a.c"),
    thread: fc.constantFrom(undefined, "7"),
    message: fc.string(),
  });
  fc.assert(
    fc.property(fc.array(events.map(anEvent), { minLength: 10 }), (sequence) => {
      const layout = pattern(text);
      for (const event of sequence) expect(layout.format(event)).toBe(pattern(text).format(event));
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("any text is a pattern, unless it is past a limit", () => {
  const pieces = [...knownConverters().keys(), ..."%%%%{{}-.059 '\\\n🙂"];
  const event = anEvent({ properties: { tenant: "eu" }, error: { name: "Error", message: "late" } });
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces, ...Array(30).fill("%")), maxLength: 20 }), (text) => {
      try {
        return typeof pattern(text).format(event) === "string";
      } catch (cause) {
        return cause instanceof PatternError;
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("text with its percent signs doubled comes back as it was", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."%m{}5-") }), (text) => {
      expect(pattern(text.replaceAll("%", "%%")).format(anEvent())).toBe(text);
    }),
    { seed: 1, numRuns: 300 },
  );
});
