import { BUILT_IN_LEVELS } from "@logtiller/shared/levels";
import { levelWarnings } from "@logtiller/shared/rules/level-warnings";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Forest } from "./forest.ts";
import { mergeLoggers } from "./merge.ts";
import { warningsIn } from "./warnings.ts";

const HEAD = {
  libraries: [{ name: "pino", levels: BUILT_IN_LEVELS, capabilities: [] }],
  appenders: [{ name: "out", type: "stdout", options: {}, filters: [] }],
  threshold: "ALL",
  configuredThreshold: "ALL",
  readOnly: false,
  omittedLoggers: 0,
};
const state = (name, configuredLevel = null, more = {}) => ({
  name,
  configuredLevel,
  effectiveLevel: configuredLevel ?? "INFO",
  additivity: true,
  appenders: [],
  ...more,
});
const ROOT = state(null, "INFO", { appenders: ["out"] });

test("judging like instances once, on an excerpt, gives what judging each whole tree gives", () => {
  const name = fc.constantFrom("a", "a.b", "a.b.c", "a.d", "e.f");
  const logger = fc
    .tuple(
      name,
      fc.constantFrom(null, null, "DEBUG", "WARN"),
      fc.record({ additivity: fc.boolean(), appenders: fc.subarray(["out"]) }),
    )
    .map((parts) => state(...parts));
  const tree = fc.record({
    threshold: fc.constantFrom("ALL", "INFO"),
    loggers: fc.uniqueArray(logger, { selector: ({ name }) => name }),
  });
  const change = fc.record({
    logger: fc.option(name),
    level: fc.constantFrom("DEBUG", "ERROR"),
    instance: fc.constant(null),
  });
  const property = fc.property(
    fc.array(tree, { maxLength: 40, size: "max" }),
    fc.array(change, { maxLength: 3 }),
    (trees, changes) => {
      const forest = new Forest();
      const whole = trees.map(({ threshold, loggers }) => ({ ...HEAD, threshold, loggers: [ROOT, ...loggers] }));
      for (const [at, { loggers, ...head }] of whole.entries()) forest.apply(`i${at}`, { head, loggers });
      const found = warningsIn(forest.peek(), changes, []);
      // A suggestion may come from another instance's tree.
      const causes = (texts = []) => texts.map((text) => text.replace(/(Did you mean|Check the name).*/, ""));
      for (const [index, each] of changes.entries()) {
        const expected = whole.map((one) =>
          causes(levelWarnings(each, one, { inForce: true }).map(({ text }) => text)),
        );
        expect(whole.map((_, at) => causes(found[index].get(`i${at}`)))).toEqual(expected);
      }
    },
  );
  fc.assert(property, { seed: 13, numRuns: 60 });
});

test("an agent that lists no missing loggers is judged by what its answer to a change added", () => {
  const forest = new Forest();
  const warnings = (logger) =>
    warningsIn(forest.peek(), [{ logger, level: "DEBUG", instance: null }], [])[0].get("old");
  const overridden = (name) => state(name, null, { overrideLevel: "DEBUG", effectiveLevel: "DEBUG" });
  forest.apply("old", { head: HEAD, loggers: [ROOT, state("orders")] });
  forest.apply("old", { loggers: [overridden("lazy")] }, 1);
  forest.apply("old", { loggers: [overridden("orders"), overridden("ordres")] }, 2);
  expect([warnings("lazy"), warnings("orders")]).toEqual([undefined, undefined]);
  expect(warnings("ordres")).toEqual([expect.stringMatching(/no logger "ordres" when the level was set.*"orders"/)]);
  forest.apply("old", { loggers: [state("ordres.new")] });
  expect(warnings("ordres")).toBeUndefined();
});

test("the root of an instance that has found no library is left out of the others' tree", () => {
  const forest = new Forest();
  const notices = [{ code: "no-library", message: "Nothing found." }];
  const libraries = [{ ...HEAD.libraries[0], name: "none" }];
  for (const id of ["a", "b"])
    forest.apply(id, { head: { ...HEAD, libraries, notices }, loggers: [state(null, "DEBUG")] });
  expect(mergeLoggers([forest.view({})]).placeholder).toBe(true);
  forest.apply("c", { head: HEAD, loggers: [ROOT] });
  const merged = mergeLoggers([forest.view({})]);
  expect(merged).toMatchObject({
    placeholder: false,
    libraries: [{ name: "pino" }],
    notices: [{ instances: ["a", "b"] }],
  });
  expect(merged.loggers).toEqual([ROOT]);
});
