import fc from "fast-check";
import { expect, test } from "vitest";
import { findLevel } from "../levels.ts";
import { admit, DEFAULT_GATE, deriveGate } from "./gate.ts";
import { planOverrides } from "./layering.ts";
import { supersede } from "./supersede.ts";

const layer = (settings, rest = {}) => ({
  settings: { logger: "a", ...settings },
  instance: null,
  permanent: false,
  ...rest,
});
const debug = { level: "DEBUG" };
const permanent = { permanent: true };

test.each([
  ["a timed one by a timed one", layer(debug), layer({ level: "INFO" })],
  ["a timed one by a permanent one", layer(debug), layer(debug, permanent)],
  ["a permanent one by a permanent one", layer(debug, permanent), layer(debug, permanent)],
  ["a console-only level by a plain one", layer({ ...debug, consoleOnly: true }), layer(debug)],
  [
    "a condition in another order",
    layer({ ...debug, when: { a: 1, b: 2 } }),
    layer({ ...debug, when: { b: "2", a: 1 } }),
  ],
  ["an attach by a detach", layer({ attach: ["x"] }), layer({ detach: ["x"] })],
  ["the threshold, whatever the logger", layer({ threshold: "WARN" }), layer({ logger: null, threshold: "ALL" })],
])("%s is replaced", (_name, earlier, later) => {
  expect(supersede(earlier, later)).toBeUndefined();
});

test.each([
  ["a permanent one under a timed one", layer(debug, permanent), layer(debug)],
  ["another scope", layer(debug), layer(debug, { instance: "i" })],
  ["another logger", layer({ ...debug, logger: null }), layer({ ...debug, logger: "" })],
  ["another customer", layer({ ...debug, when: { user: 1 } }), layer({ ...debug, when: { user: 2 } })],
  ["a level under a console-only one", layer({ level: "ERROR" }), layer({ ...debug, consoleOnly: true })],
  [
    "a condition under a console-only one",
    layer({ ...debug, when: { a: 1 } }),
    layer({ ...debug, when: { a: 1 }, consoleOnly: true }),
  ],
  ["a flight recorder", layer({ ...debug, flightRecorder: true }), layer(debug)],
  [
    "another appender",
    layer({ appender: { name: "x", filters: [] } }),
    layer({ appender: { name: "y", filters: [] } }),
  ],
])("%s is kept", (_name, earlier, later) => {
  expect(supersede(earlier, later)).toStrictEqual(earlier.settings);
});

test("only the settings that both have are taken over", () => {
  const earlier = layer({
    ...debug,
    additivity: false,
    attach: ["x", "y"],
    appender: { name: "x", threshold: "WARN", filters: [] },
  });
  const later = layer({ ...debug, detach: ["y"], appender: { name: "x", threshold: "ALL" } });
  expect(supersede(earlier, later)).toStrictEqual({
    logger: "a",
    additivity: false,
    attach: ["x"],
    appender: { name: "x", filters: [] },
  });
});

test("taking over changes nothing about what layering the two would give", () => {
  const level = fc.constantFrom("DEBUG", "WARN");
  const name = fc.constantFrom("x", "y");
  const settings = fc.record(
    {
      logger: fc.constantFrom("a", null),
      level,
      when: fc.record({ user: name }),
      consoleOnly: fc.constant(true),
      flightRecorder: fc.constant(true),
      additivity: fc.boolean(),
      attach: fc.subarray(["x", "y"], { minLength: 1 }),
      detach: fc.constant(["z"]),
      threshold: level,
      appender: fc.record({ name, threshold: level }),
      create: fc.record({ name, config: fc.record({ type: name }) }),
    },
    { requiredKeys: ["logger"] },
  );
  const plan = (...all) =>
    planOverrides(
      all.map((one, id) => ({ logger: null, ...one, id: `${id}`, remainingMs: 1 })),
      findLevel,
    );
  fc.assert(
    fc.property(settings, settings, (earlier, later) => {
      expect(plan(supersede(layer(earlier), layer(later)), later)).toEqual(plan(earlier, later));
    }),
    { seed: 2, numRuns: 300 },
  );
});

test("console-only levels never change what the appenders get, whatever else is there", () => {
  const levels = ["TRACE", "DEBUG", "INFO", "ERROR"];
  const override = fc.record(
    {
      logger: fc.constantFrom("a", null),
      level: fc.constantFrom(...levels),
      remainingMs: fc.constantFrom(1, null),
      instance: fc.constant("i"),
      when: fc.constant({ user: "x" }),
      consoleOnly: fc.constant(true),
    },
    { requiredKeys: ["logger", "level", "remainingMs"] },
  );
  const written = (overrides) => {
    const { loggers } = planOverrides(
      overrides.map((one, id) => ({ ...one, id: `${id}` })),
      findLevel,
    );
    const root = deriveGate(DEFAULT_GATE, null, findLevel("INFO"), loggers.get(null));
    const gate = deriveGate(root, "a", undefined, loggers.get("a"));
    return [{}, { user: "x" }].flatMap((context) =>
      levels.map((level) => admit(gate, findLevel(level).value, context)?.consoleOnly === false),
    );
  };
  fc.assert(
    fc.property(fc.array(override, { maxLength: 6 }), (all) => {
      expect(written(all)).toEqual(written(all.filter(({ consoleOnly }) => !consoleOnly)));
    }),
    { seed: 3, numRuns: 500 },
  );
});
