import { explainRoute } from "@logtiller/shared/rules/explain-route";
import { levelWarnings } from "@logtiller/shared/rules/level-warnings";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { resolveConfiguration } from "../../config/resolve.ts";
import { Repository } from "../../core/repository.ts";
import { logTestEvent } from "../inspection.ts";
import { loadOnline } from "../on-demand.ts";
import { resolveOptions } from "../options.ts";
import { Runtime } from "../runtime.ts";

await loadOnline();

const STORES = ["m1", "m2", "m3"];

/** The real library under a real agent, without the socket. */
function instance(configuration, options = {}) {
  const repository = new Repository();
  repository.configure(resolveConfiguration(configuration).settings);
  const runtime = new Runtime(resolveOptions({ token: "t", service: "s", ...options }), repository);
  const store = (name) => repository.appenders.get(name).slot.appender;
  return {
    runtime,
    tree: () => runtime.tree(),
    set(requests) {
      const overrides = requests.map((each, index) => ({
        id: `o${index}`,
        logger: null,
        remainingMs: 60_000,
        ...each,
        instance: each.instance ? runtime.instance.id : undefined,
      }));
      runtime.overrides.receive({ revision: 1, overrides }, performance.now());
    },
    explain: (question) => explainRoute(runtime.tree(), runtime.overrides.applied, question),
    send(question) {
      const answer = logTestEvent(runtime, question);
      return { ...answer, counts: STORES.map((name) => store(name).popAllEvents().length) };
    },
  };
}

const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const level = fc.constantFrom("TRACE", "DEBUG", "INFO", "WARN", "ERROR");
const logger = fc.constantFrom(null, "a", "a.b", "a.b.c", "ab");
const user = fc.record({ userId: fc.constantFrom("u7", "u8") });
const names = (choices) => fc.shuffledSubarray(choices, { maxLength: 2 });
const ALL_APPENDERS = [...STORES, "f1", "f2"];
const typed = (type, options) => fc.record({ type: fc.constant(type), acceptOnMatch: fc.boolean(), ...options });
const filters = fc.array(
  fc.oneof(
    fc.constant({ type: "DenyAll" }),
    typed("LevelMatch", { levelToMatch: level }),
    typed("LevelRange", { levelMin: optional(level), levelMax: optional(level) }),
    typed("LoggerMatch", { loggerToMatch: fc.constantFrom("a", "a.b", "root", "") }),
    typed("StringMatch", { stringToMatch: fc.constantFrom("paid", "x") }),
    typed("Property", { key: fc.constant("userId"), stringToMatch: fc.constant("u7") }),
  ),
  { maxLength: 2 },
);
const appender = (type, rest = {}) =>
  fc.record({ type: fc.constant(type), threshold: optional(level), filters, ...rest });
const settings = fc.record({ level: optional(level), additivity: fc.boolean(), appenders: names(ALL_APPENDERS) });
const configuration = fc.record({
  threshold: optional(fc.constantFrom("DEBUG", "INFO")),
  appenders: fc.record({
    ...Object.fromEntries(STORES.map((name) => [name, appender("Memory")])),
    f1: appender("Forwarding", { appenders: names([...STORES, "f2"]) }),
    f2: appender("Forwarding", { appenders: names(STORES) }),
  }),
  root: fc.record({ level: optional(level), appenders: names(ALL_APPENDERS) }),
  loggers: fc.dictionary(fc.constantFrom("a", "a.b", "ab"), settings),
});
const override = fc
  .tuple(
    fc.record({ logger, instance: fc.boolean(), remainingMs: fc.constantFrom(null, 60_000) }),
    fc.oneof(
      { weight: 3, arbitrary: fc.record({ level, consoleOnly: fc.boolean(), when: optional(user) }) },
      fc.record({ additivity: fc.boolean() }),
      fc.record({ attach: names(ALL_APPENDERS), detach: names(ALL_APPENDERS) }),
      fc.record({ threshold: level }),
      fc.record({
        appender: fc.record({
          name: fc.constantFrom(...ALL_APPENDERS),
          threshold: optional(level),
          filters: optional(filters),
        }),
      }),
    ),
  )
  .map(([scope, setting]) => ({ ...scope, ...setting }));
const event = fc.record({ logger, level, message: fc.constantFrom("paid", "lost"), context: user });

function forAllSystems(check) {
  const property = fc.property(
    configuration,
    fc.array(override, { maxLength: 5 }),
    event,
    (given, overrides, question) => {
      const app = instance(given);
      try {
        app.set(overrides);
        check(app, question, overrides);
      } finally {
        void app.runtime.stop();
      }
    },
  );
  fc.assert(property, { seed: 4, numRuns: 200 });
}

const takers = ({ steps }, verdicts = ["yes"]) =>
  steps.filter(
    ({ kind, reached, passes }) => kind === "appender" && verdicts.includes(reached) && verdicts.includes(passes),
  );
const countsOf = (steps) => STORES.map((name) => steps.filter(({ appender }) => appender === name).length);

test("for a fully described event, the explanation is exactly what the library delivers", () => {
  const seen = new Set();
  forAllSystems((app, question) => {
    const route = app.explain(question);
    const { buffered, delivered, counts } = app.send(question);
    expect(route.buffered).toBe(buffered ? "yes" : "no");
    expect(route.written).toBe(counts.some(Boolean) ? "yes" : "no");
    expect(takers(route).flatMap(({ via, appender }) => (via.length === 0 ? appender : []))).toEqual(delivered);
    expect(countsOf(takers(route))).toEqual(counts);
    for (const { kind, cause, reached, passes } of route.steps)
      if (reached === "yes") seen.add(`${cause ?? kind} ${passes}`);
  });
  const stops = ["level", "threshold", "filter", "additivity", "detached", "nowhere"].map((kind) => `${kind} no`);
  expect([...seen]).toEqual(expect.arrayContaining(["appender yes", ...stops]));
});

test("without message and context, whatever it calls certain is true of any event", () => {
  forAllSystems((app, question) => {
    const route = app.explain({ logger: question.logger, level: question.level });
    const { buffered, counts } = app.send(question);
    const [least, most] = [countsOf(takers(route)), countsOf(takers(route, ["yes", "depends"]))];
    expect([buffered ? "yes" : "no", "depends"]).toContain(route.buffered);
    expect(counts.every((count, index) => least[index] <= count && count <= most[index])).toBe(true);
  });
});

test("applying the fixes, one after another, leaves nothing in the event's way", () => {
  forAllSystems((app, question, overrides) => {
    const requests = [...overrides];
    for (let round = 0; round < 40; round++) {
      const fix = app.explain(question).steps.find((step) => step.fix)?.fix;
      if (!fix) break;
      requests.push(fix.request);
      app.set(requests);
    }
    expect(app.explain(question).steps.filter(({ passes }) => passes !== "yes")).toEqual([]);
    expect(app.send(question).delivered).not.toEqual([]);
  });
});

function shop(options = {}) {
  const app = instance(
    {
      appenders: {
        out: { type: "Memory", threshold: "INFO" },
        batch: {
          type: "BufferingForwarding",
          lossy: true,
          evaluator: { type: "Level", threshold: "ERROR" },
          appenders: ["mail"],
        },
        mail: { type: "Memory", filters: [{ type: "StringMatch", regexToMatch: "^x", acceptOnMatch: false }] },
      },
      root: { level: "INFO", appenders: ["out", "batch"] },
    },
    options,
  );
  onTestFinished(() => app.runtime.stop());
  return app;
}

test("each step says in a sentence what happens", () => {
  const app = shop();
  app.set([{ logger: "shop", level: "DEBUG", when: { userId: "u7" } }]);
  const route = app.explain({ logger: "shop.pay", level: "debug" });
  expect(route.steps.map(({ reached, summary, fix }) => [reached, summary, fix?.label])).toEqual([
    [
      "yes",
      "shop.pay inherits the level INFO from the root, but DEBUG is enabled where userId is u7.",
      "Set DEBUG on shop.pay",
    ],
    ["depends", "The repository threshold is ALL.", undefined],
    ["depends", "The agent keeps it for searches and tails, whatever the appenders do.", undefined],
    ["depends", '"out" has the threshold INFO, which hides DEBUG.', 'Lower the threshold of "out" to DEBUG'],
    ["depends", '"batch" takes it, but sends it on only if its evaluator triggers soon enough.', undefined],
    [
      "depends",
      'Filter 1 of "mail" (StringMatch) decides by what the event holds.',
      'Let shop.pay past the filters of "mail"',
    ],
  ]);
});

test("the warnings learn which appenders would hide a level", () => {
  const tree = shop().tree();
  const warnings = (level) => levelWarnings({ logger: null, level }, tree).filter(({ code }) => code === "appender");
  expect(warnings("DEBUG")).toMatchObject([{ text: expect.stringContaining("in out (threshold") }]);
  expect([warnings("INFO"), warnings("LOUD")]).toEqual([[], []]);
});

test("a read-only agent is offered no fix, and a hidden logger is explained as such", () => {
  const app = shop({ readOnly: true, hiddenLoggers: ["hr"] });
  const route = app.explain({ logger: "hr.pay", level: "INFO" });
  expect(route).toMatchObject({ buffered: "no", written: "yes" });
  expect(app.explain({ logger: "a", level: "DEBUG" }).steps.filter(({ fix }) => fix)).toEqual([]);
});
