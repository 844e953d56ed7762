import fc from "fast-check";
import { expect, test } from "vitest";
import { Forest } from "./forest.ts";
import { mergeLoggers } from "./merge.ts";

const state = (name, effectiveLevel = "INFO") => ({
  name,
  configuredLevel: null,
  effectiveLevel,
  additivity: true,
  appenders: [],
});

test("like instances share one state for each logger", () => {
  const forest = new Forest();
  for (let instance = 0; instance < 200; instance++)
    forest.apply(`i${instance}`, { loggers: [state("a"), state(null)] });
  forest.apply("i77", { loggers: [state("a", "DEBUG")] });
  expect(forest.view({}).loggers.map(({ count }) => count)).toEqual([199, 1, 200]);
  expect(mergeLoggers([forest.view({})]).loggers).toEqual([
    state(null),
    { ...state("a"), differences: [{ ...state("a", "DEBUG"), instances: ["i77"] }] },
  ]);
});

test("equal states are still shared when a logger has many different ones", () => {
  const forest = new Forest();
  for (let instance = 0; instance < 60; instance++)
    forest.apply(`i${instance}`, { loggers: [state("a", `LEVEL${instance % 20}`)] });
  expect(forest.view({}).loggers.map(({ count }) => count)).toEqual(new Array(20).fill(3));
});

test("after any changes each instance has its own tree, and two servers merge to what one would show", () => {
  const name = fc.constantFrom(null, "", "a", "a.b");
  const change = fc.record({
    loggers: fc.array(
      fc.tuple(name, fc.constantFrom("INFO", "DEBUG")).map((parts) => state(...parts)),
      { maxLength: 3 },
    ),
    removed: fc.array(name, { maxLength: 1 }),
  });
  const steps = fc.array(fc.tuple(fc.nat(70), fc.option(change)), { maxLength: 200, size: "max" });
  fc.assert(
    fc.property(steps, (steps) => {
      const [whole, ...halves] = [new Forest(), new Forest(), new Forest()];
      const expected = new Map();
      for (const [number, change] of steps) {
        const id = `i${number}`;
        const tree = (change && expected.get(id)) || new Map();
        for (const name of change?.removed ?? []) tree.delete(name);
        for (const logger of change?.loggers ?? []) tree.set(logger.name, logger);
        expected.set(id, tree);
        for (const forest of [whole, halves[number % 2]]) {
          if (change) expect(forest.apply(id, change)).toBe(tree.size);
          else forest.remove(id);
        }
      }
      for (const [instance, tree] of expected) {
        expect(new Map(whole.view({ instance }).loggers.map(({ value }) => [value.name, value]))).toEqual(tree);
      }
      expect(mergeLoggers(halves.map((half) => half.view({})))).toEqual(mergeLoggers([whole.view({})]));
    }),
    { seed: 4, numRuns: 30 },
  );
});
