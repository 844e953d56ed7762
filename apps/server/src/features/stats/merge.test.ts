import { expect, test } from "vitest";
import { ratesOf, sumRates, toServiceStats } from "./merge.ts";

test("rates add up over instances, a guard anywhere counts, and the newest error is named", () => {
  const answer = (instance, time, logger) =>
    ratesOf(instance, {
      loggers: [{ name: "a", rate: 1, ...logger }],
      appenders: [{ name: "disk", rate: 2, dropped: 3, lastError: { time, message: "full" } }],
      buffers: [],
      propertyKeys: ["user", instance],
    });
  const answers = [
    answer("x", 0, { suppressed: { DEBUG: 5 } }),
    answer("y", 1000, { suppressed: { DEBUG: 7, TRACE: 1 }, guarded: true }),
  ];
  const buffers = new Map(Object.entries({ x: [], y: [], z: undefined }));
  const ofEachServer = answers.map((rates) => sumRates([rates]));
  expect(toServiceStats(sumRates(ofEachServer), buffers)).toMatchObject({
    instances: 2,
    unanswered: ["z"],
    loggers: [{ name: "a", rate: 2, suppressed: { DEBUG: 12, TRACE: 1 }, guarded: true }],
    appenders: [{ rate: 4, dropped: 6, lastError: { instance: "y", time: "1970-01-01T00:00:01.000Z" } }],
    propertyKeys: ["user", "x", "y"],
  });
});
