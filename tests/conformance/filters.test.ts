import { expect } from "vitest";
import { build } from "./test-support/appender.ts";
import { conformance, toEvent } from "./test-support/cases.ts";

conformance("filters", ({ threshold, filters, event, expected }) => {
  const { slot, tuning } = build({ type: "Memory", threshold, filters });
  slot.offer(toEvent(event));
  expect({
    appended: slot.appender.getEvents().length === 1,
    decisions: tuning.filters.map((filter) => filter.decide(toEvent(event))),
  }).toEqual(expected);
});
