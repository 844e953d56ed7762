import { describe, expect, test } from "vitest";
import { BUILT_IN_LEVELS } from "../levels.ts";
import { levelWarnings, unreachedDescendants } from "./level-warnings.ts";
import { nearNameFinder } from "./warnings/near-name.ts";

const logger = (name, more = {}) => ({
  name,
  configuredLevel: null,
  effectiveLevel: more.configuredLevel ?? "INFO",
  additivity: true,
  appenders: [],
  ...more,
});
const appender = (name, more = {}) => ({ name, type: "Console", options: {}, filters: [], ...more });
const library = (name, capabilities = ["threshold", "appenderThreshold"]) => ({
  name,
  levels: BUILT_IN_LEVELS,
  capabilities,
});

/** The root is at INFO and has every appender, unless `attached` says which. */
function tree({ loggers = [logger("shop.payments")], appenders = [appender("out")], attached, ...head } = {}) {
  const root = logger(null, { configuredLevel: "INFO", appenders: attached ?? appenders.map(({ name }) => name) });
  return {
    libraries: [library("logtiller")],
    threshold: "ALL",
    omittedLoggers: 0,
    loggers: [root, ...loggers],
    appenders,
    ...head,
  };
}

const DEBUG = { logger: "shop", level: "DEBUG" };
const texts = (change, options, context) => levelWarnings(change, tree(options), context).map(({ text }) => text);
const LOGGER_FILTER = [{ type: "LoggerMatch", loggerToMatch: "shop.payments" }, { type: "DenyAll" }];
const INFO_ONLY = { appenders: [appender("out", { threshold: "INFO" })] };
const QUIET_CHILD = { loggers: [logger("shop.db", { configuredLevel: "WARN" })] };

describe("no warning is given for", () => {
  test.each([
    [
      "a limit, of which the agent itself warns",
      DEBUG,
      { loggers: [logger("shop", { appenderLimits: [{ appender: "out", level: "INFO", cause: "a rule" }] })] },
    ],
    ["a name that only its descendants imply", DEBUG, {}],
    ["the root", { logger: null, level: "DEBUG" }, {}],
    [
      "a file for errors beside the usual output",
      DEBUG,
      { appenders: [appender("out"), appender("errors", { threshold: "ERROR" })] },
    ],
    ["a console-only level behind an appender's threshold", { ...DEBUG, consoleOnly: true }, INFO_ONLY],
    ["a flight recorder behind an appender's threshold", { ...DEBUG, flightRecorder: true }, INFO_ONLY],
    ["a level that turns events off", { ...DEBUG, level: "WARN" }, { threshold: "ERROR" }],
    ["a descendant that is already as verbose", DEBUG, { loggers: [logger("shop.db", { configuredLevel: "TRACE" })] }],
    ["a descendant that is already as quiet", { ...DEBUG, level: "WARN" }, QUIET_CHILD],
    [
      "a descendant that an operator has silenced",
      DEBUG,
      { loggers: [logger("shop.db", { configuredLevel: "WARN", overrideLevel: "OFF" })] },
    ],
    [
      "appenders that only descendants have",
      DEBUG,
      { attached: [], loggers: [logger("shop.db", { appenders: ["out"] })] },
    ],
    ["a filter that picks a descendant", DEBUG, { appenders: [appender("out", { filters: LOGGER_FILTER })] }],
    ["a library that lists no outputs", DEBUG, { appenders: [] }],
    ["a logger that may be among those left out", { ...DEBUG, logger: "other" }, { omittedLoggers: 1 }],
    [
      "another library's loggers under the root",
      { logger: null, level: "DEBUG" },
      {
        libraries: [library("pino"), library("debug")],
        loggers: [logger("express", { library: "debug", configuredLevel: "OFF" })],
      },
    ],
  ])("%s", (_, change, options) => expect(texts(change, options)).toEqual([]));
});

describe("a warning gives the cause and the fix for", () => {
  const misspelt = { loggers: [logger("shop.payments"), logger("shop.paymnets")], missingLoggers: ["shop.paymnets"] };
  const cutOff = { loggers: [logger("shop", { additivity: false })] };
  const forwarded = {
    attached: ["async"],
    appenders: [appender("async", { appenders: ["out"] }), ...INFO_ONLY.appenders],
  };
  test.each([
    [
      "a misspelt logger",
      { ...DEBUG, logger: "shop.paymnets" },
      misspelt,
      /no logger "shop.paymnets" yet.*Did you mean "shop.payments"\?/,
    ],
    ["no library", DEBUG, { notices: [{ code: "no-library", message: "Nothing found." }] }, /^Nothing found\.$/],
    [
      "an older agent's unused root",
      { logger: null, level: "DEBUG" },
      { loggers: [], appenders: [] },
      /No logging library.*logtiller\/register/,
    ],
    [
      "the repository threshold",
      { ...DEBUG, consoleOnly: true },
      { threshold: "INFO" },
      /threshold is INFO.*Appenders page/,
    ],
    ["an appender's threshold", DEBUG, INFO_ONLY, /in out \(threshold INFO\).*Appenders page/],
    [
      "a threshold on a descendant's own appender",
      DEBUG,
      {
        attached: ["all"],
        appenders: [appender("all"), ...INFO_ONLY.appenders],
        loggers: [logger("shop.db", { appenders: ["out"] })],
      },
      /in out \(threshold INFO\)/,
    ],
    ["a threshold behind a forwarder", DEBUG, forwarded, /in out \(threshold INFO\)/],
    [
      "a threshold that the agent cannot change",
      DEBUG,
      { ...INFO_ONLY, libraries: [library("pino", [])] },
      /in the application/,
    ],
    [
      "a filter",
      DEBUG,
      { appenders: [appender("out", { filters: [{ type: "LevelRange", levelMin: "INFO" }] })] },
      /a filter denies/,
    ],
    ["no appender on the way", DEBUG, cutOff, /No appender.*additivity on for shop/],
    [
      "an application in which only console was found",
      DEBUG,
      { notices: [{ code: "only-console", message: "Only console." }] },
      /^Only console/,
    ],
    [
      "a quieter logger of another library that shares the root",
      { logger: null, level: "DEBUG" },
      {
        libraries: [library("pino"), { ...library("winston"), root: logger(null), followsRoot: true }],
        loggers: [logger("audit", { library: "winston", configuredLevel: "WARN" })],
      },
      /^audit \(WARN\) keeps/,
    ],
    ["a hidden logger", DEBUG, { loggers: [logger("shop", { hidden: true })] }, /hiddenLoggers/],
    ["a quieter descendant", DEBUG, QUIET_CHILD, /^shop.db \(WARN\) keeps its own level/],
    ["a descendant that goes on logging", { ...DEBUG, level: "OFF" }, QUIET_CHILD, /^shop.db \(WARN\) keeps/],
  ])("%s", (_, change, options, expected) => expect(texts(change, options)).toEqual([expect.stringMatching(expected)]));

  test("a higher override that takes precedence, but only once the change is in force", () => {
    const options = { loggers: [logger("shop", { overrideLevel: "ERROR", effectiveLevel: "ERROR" })] };
    expect(texts(DEBUG, options, { inForce: true })).toEqual([expect.stringContaining("to ERROR, takes precedence")]);
    expect(texts(DEBUG, options)).toEqual([]);
  });
});

test("a descendant is included once it has the same level for the same customer, which no tree shows", () => {
  const change = { ...DEBUG, when: { userId: "u7" } };
  const unreached = (when) => unreachedDescendants(change, tree(QUIET_CHILD), [{ ...change, logger: "shop.db", when }]);
  expect(unreached({ userId: "u8" })).toMatchObject([{ name: "shop.db" }]);
  expect(unreached({ userId: "u7" })).toEqual([]);
});

test.each([
  ["Shop.Payments", "shop.payments"],
  ["shop.payment", "shop.payments"],
  ["shop.paymnet", "shop.payments"],
  ["shpo", "shop"],
  ["gateway", "shop.payments.gateway"],
  ["express:router", "express.router"],
  ["shop.ui", undefined],
  ["billing", undefined],
])("the name near %s is %s", (typed, expected) => {
  expect(nearNameFinder(["shop.payments.gateway", "shop.db", "express.router"])(typed)).toBe(expected);
});
