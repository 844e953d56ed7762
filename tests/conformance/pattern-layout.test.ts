import { afterEach, expect, vi } from "vitest";
import { layoutOutputs, mapOutputs } from "./test-support/appender.ts";
import { conformance, toEvent } from "./test-support/cases.ts";

afterEach(() => vi.restoreAllMocks());

const sortEntries = (text) => text.replace(/(?<=\{)[^{}]*(?=\})/g, (list) => list.split(", ").sort().join(", "));

conformance("pattern-layout", async ({ pattern, header, footer, startTime, event, tags, expected }) => {
  if (startTime) vi.spyOn(performance, "timeOrigin", "get").mockReturnValue(Date.parse(startTime));
  const actual = await layoutOutputs({ type: "Pattern", conversionPattern: pattern, header, footer }, toEvent(event));
  const comparable = tags.includes("unordered") ? sortEntries : (text) => text;
  expect(mapOutputs(actual, comparable)).toEqual(mapOutputs(expected, comparable));
});
