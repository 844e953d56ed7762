import { expect, test } from "vitest";
import { recordEvents } from "../core/test-support/recording.ts";
import { ConfigurationError, configure, getLogger, registerAppender } from "../index.ts";

const { messages } = recordEvents();

registerAppender({
  type: "Fussy",
  forwards: true,
  options: { port: { type: "integer", required: true, max: 65535 }, pin: { type: "integer", secret: true } },
  create({ port }) {
    if (port === 13) throw new Error("unlucky port");
    return { append() {} };
  },
});
const fussy = (options) => ({ appenders: { a: { type: "Fussy", ...options } } });

test.each([
  [{ root: { level: "WARNING" } }, 'root.level: "WARNING" is not a level. Did you mean "WARN"?'],
  [{ logers: {} }, 'logers: "logers" is not an option. Did you mean "loggers"?'],
  [{ appenders: { a: { type: "Memroy" } } }, 'There is no appender type "Memroy". Did you mean "Memory"?'],
  [{ appenders: { a: { type: "Memory", maxBytes: "lots" } } }, 'appenders.a.maxBytes: "lots" is not a size'],
  [{ loggers: { shop: { appenders: ["disk"] } } }, 'loggers.shop.appenders.0: There is no appender "disk".'],
  [{ loggers: { shop: "DEBUG" } }, "loggers.shop: Expected an object."],
  [fussy({}), 'appenders.a: The option "port" is required.'],
  [fussy({ port: 70000 }), "appenders.a.port: 70000 is more than 65535."],
  [fussy({ port: 1, pin: "hunter2" }), "appenders.a.pin: The value is not a whole number."],
  [fussy({ port: 1, appenders: ["a"] }), 'Forwarding to "a" would lead back to "a".'],
  [fussy({ port: 13 }), 'Appender "a": unlucky port'],
  [null, "Expected an object."],
])("%j is refused, and the last configuration stays", (configuration, message) => {
  expect(() => configure(configuration)).toThrow(ConfigurationError);
  expect(() => configure(configuration)).toThrow(message);
  getLogger("a").info("still logged");
  expect(messages()).toEqual(["still logged"]);
});

test("every mistake is named at once", () => {
  expect(() => configure({ threshold: "x", root: { level: "y" } })).toThrow(/^threshold: .*\nroot\.level: /);
});
