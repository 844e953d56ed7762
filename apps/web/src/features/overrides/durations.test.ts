import { expect, test } from "vitest";
import { defaultDuration, durationChoices, durationProblem } from "./durations.ts";

test("a capped environment is offered nothing longer than its cap, and the cap itself", () => {
  expect(durationChoices(600_000).map(({ value }) => value)).toEqual(["1m", "5m", "600s"]);
  expect(durationChoices(null).at(-1).value).toBe("never");
});

test("the default is 15 minutes, or a shorter cap", () => {
  expect([null, 3_600_000, 300_000, 90_000].map(defaultDuration)).toEqual(["15m", "15m", "5m", "90s"]);
});

test("a typed duration is refused with the reason", () => {
  expect(durationProblem("1h 30m", null)).toBeUndefined();
  expect(durationProblem("soon", null)).toMatch(/such as 90s/);
  expect(durationProblem("0s", null)).toMatch(/such as 90s/);
  expect(durationProblem("never", 3_600_000)).toBe("This environment allows at most 1h.");
});
