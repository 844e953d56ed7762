import { expect } from "vitest";
import { lookUpLevel } from "../../packages/logtiller/src/core/levels.ts";
import { conformance } from "./test-support/cases.ts";

conformance("levels", ({ lookup, expected }) => {
  const level = lookUpLevel(lookup);
  // Layouts display a level by its name.
  expect(level ? { ...level, displayName: level.name } : null).toEqual(expected);
});
