import { BUILT_IN_LEVELS, findLevel } from "@logtiller/shared/levels";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resolveConfiguration } from "../config/resolve.ts";
import { configure, getAppender, getLogger } from "../index.ts";
import { Repository } from "./repository.ts";
import { recordEvents } from "./test-support/recording.ts";

const { messages } = recordEvents();
const USUAL = ["TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"];
const lowestEnabled = (name) => USUAL.find((level) => getLogger(name).isEnabledFor(level));

describe("level inheritance, as in the four tables of log4net's manual", () => {
  test.each([
    ["only the root has a level", {}, ["WARN", "WARN", "WARN"]],
    ["every logger has its own", { X: "INFO", "X.Y": "ERROR", "X.Y.Z": "DEBUG" }, ["INFO", "ERROR", "DEBUG"]],
    ["the middle one has none", { X: "INFO", "X.Y.Z": "DEBUG" }, ["INFO", "INFO", "DEBUG"]],
    ["only the top one has one", { X: "INFO" }, ["INFO", "INFO", "INFO"]],
  ])("%s", (_case, assigned, inherited) => {
    const loggers = Object.fromEntries(Object.entries(assigned).map(([name, level]) => [name, { level }]));
    configure({ root: { level: "WARN" }, loggers });
    expect(["X", "X.Y", "X.Y.Z"].map(lowestEnabled)).toEqual(inherited);
  });
});

test.each([
  ["other", ["A1"]],
  ["x", ["A1", "A-x1", "A-x2"]],
  ["x.y", ["A1", "A-x1", "A-x2"]],
  ["x.y.z", ["A1", "A-x1", "A-x2", "A-xyz1"]],
  ["security", ["A-sec"]],
  ["security.access", ["A-sec"]],
])("additivity, as in the manual's table: %s reaches %j", (logger, targets) => {
  const names = ["A1", "A-x1", "A-x2", "A-xyz1", "A-sec"];
  configure({
    appenders: Object.fromEntries(names.map((name) => [name, { type: "Memory" }])),
    root: { appenders: ["A1"] },
    loggers: {
      x: { appenders: ["A-x1", "A-x2"] },
      "x.y.z": { appenders: ["A-xyz1"] },
      security: { additivity: false, appenders: ["A-sec"] },
    },
  });
  getLogger(logger).info("hello");
  expect(names.filter((name) => messages(name).length === 1)).toEqual(targets);
});

test("the same name or class always gives the same logger", () => {
  class Wombat {}
  expect(getLogger(Wombat)).toBe(getLogger("Wombat"));
  expect(getLogger("wombat")).not.toBe(getLogger("Wombat"));
  expect(() => getLogger(undefined)).toThrow(/takes a name/);
});

test("the repository threshold disables a level on every logger", () => {
  configure({ threshold: "WARN", loggers: { chatty: { level: "ALL" } } });
  expect(lowestEnabled("chatty")).toBe("WARN");
});

test("reconfiguring keeps an unchanged appender, and replaces a changed one", () => {
  const before = getAppender("memory");
  configure({ appenders: { memory: { type: "Memory", threshold: "WARN" } }, root: { appenders: ["memory"] } });
  getLogger("a").info("below the new threshold");
  expect(getAppender("memory")).toBe(before);
  expect(messages()).toEqual([]);
  configure({ appenders: { memory: { type: "Memory", maxEvents: 5 } } });
  expect(getAppender("memory")).not.toBe(before);
});

test("any hierarchy, made in any order, delivers what walking up the names would", () => {
  const name = fc.array(fc.constantFrom("a", "b", "", "root"), { minLength: 1, maxLength: 4 }).map((p) => p.join("."));
  const level = fc.constantFrom(...BUILT_IN_LEVELS.map((known) => known.name));
  const appenders = fc.subarray(["p", "q", "r"]);
  const settings = fc.record({ level: fc.option(level), additivity: fc.boolean(), appenders });
  const configuration = fc.record({
    threshold: fc.constantFrom("ALL", "ALL", "INFO"),
    root: fc.record({ level, appenders }),
    loggers: fc.dictionary(name, settings, { maxKeys: 6 }),
  });

  function naive({ threshold, root, loggers }, logger, levelName) {
    const ancestors = Object.keys(loggers).filter((other) => logger === other || logger.startsWith(`${other}.`));
    const chain = [...ancestors.sort((a, b) => b.length - a.length).map((other) => loggers[other]), root];
    const floor = Math.max(findLevel(threshold).value, findLevel(chain.find((link) => link.level).level).value);
    if (findLevel(levelName).value < floor) return [];
    const stop = chain.findIndex((link) => link.additivity === false);
    return chain.slice(0, stop < 0 ? undefined : stop + 1).flatMap((link) => link.appenders);
  }

  const steps = fc.array(fc.tuple(configuration, fc.array(name, { maxLength: 4 }), level), {
    minLength: 1,
    maxLength: 4,
  });
  fc.assert(
    fc.property(steps, (history) => {
      const repository = new Repository();
      const memories = { p: { type: "Memory" }, q: { type: "Memory" }, r: { type: "Memory" } };
      for (const [config, newNames, levelName] of history) {
        repository.configure(resolveConfiguration({ ...config, appenders: memories }).settings);
        for (const newName of newNames) repository.getLogger(newName);
        for (const [logger, node] of repository.loggers) {
          const delivered = node.accept({ time: 0, level: findLevel(levelName), logger, message: "", properties: {} });
          expect(delivered).toEqual(naive(config, logger, levelName));
        }
      }
    }),
    { seed: 20, numRuns: 300 },
  );
});
