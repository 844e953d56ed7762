import fc from "fast-check";
import { expect, test } from "vitest";
import { LevelScale } from "./level-scale.ts";

test("any names in any order keep the library's order, also when learned in two goes", () => {
  const name = fc.constantFrom(
    "trace",
    "debug",
    "info",
    "warn",
    "warning",
    "error",
    "fatal",
    "crit",
    "a",
    "b",
    "c",
    "d",
  );
  const property = fc.property(fc.uniqueArray(name), fc.nat(12), (names, split) => {
    const ranks = names.map((each, rank) => [each, rank] as const);
    const scale = new LevelScale();
    scale.learn(ranks.filter((_, index) => index % 3 === split % 3));
    scale.learn(ranks);
    expect(scale.levels.map((level) => level.name)).toEqual([...names.map((each) => each.toUpperCase()), "OFF"]);
    const values = scale.levels.map((level) => level.value);
    expect(values).toEqual([...new Set(values)].sort((a, b) => a - b));
  });
  fc.assert(property, { seed: 6, numRuns: 300 });
});
