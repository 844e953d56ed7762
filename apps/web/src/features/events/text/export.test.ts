import { afterEach, expect, test, vi } from "vitest";
import { anEvent } from "../test-support/events.ts";
import { exportEvents } from "./export.ts";
import { formatTimestamp, zoneName } from "./time.ts";

afterEach(() => void vi.unstubAllEnvs());

test.each(["text", "jsonl", "csv"] as const)("times in %s carry their offset", (format) => {
  vi.stubEnv("TZ", "America/St_Johns");
  expect(exportEvents([anEvent(1)], format, "local")).toContain("2026-03-01T08:30:00.001-03:30");
  expect(exportEvents([anEvent(1)], format, "utc")).toContain("2026-03-01T12:00:00.001Z");
});

test("the hour that autumn repeats is told apart by its offset", () => {
  vi.stubEnv("TZ", "Europe/Berlin");
  expect(formatTimestamp(Date.parse("2024-10-27T00:30Z"), "local")).toBe("2024-10-27T02:30:00.000+02:00");
  expect(formatTimestamp(Date.parse("2024-10-27T01:30Z"), "local")).toBe("2024-10-27T02:30:00.000+01:00");
  expect(zoneName("local", Date.parse("2024-07-01"))).toBe("Europe/Berlin (UTC+02:00)");
});

test.each([
  ["=1+1", "'=1+1"],
  ["+1", "'+1"],
  ["-1", "'-1"],
  ["@SUM(A1)", "'@SUM(A1)"],
  ["  =1", "'  =1"],
  ["\t=1", "\t'=1"],
  ["\r=1", "\n'=1"],
  ["\x1b[0m=1", "'=1"],
  ["a;=1", "a;'=1"],
  ['say "a,b" = c', 'say ""a,b"" = c'],
])("the CSV cell for %j is no formula", (message, cell) => {
  expect(exportEvents([anEvent(1, { message })], "csv", "utc")).toContain(`"shop","${cell}","",""\r\n`);
});

test("text has the properties and every cause, and no line that could pass for another event", () => {
  const error = { name: "Error", message: "declined", cause: { name: "TypeError", message: "no card" } };
  const event = anEvent(1, { message: "\x1b[31mone\n2026 INFO two", properties: { id: 7 }, error });
  expect(exportEvents([event], "text", "utc").split("\n")).toEqual([
    "2026-03-01T12:00:00.001Z INFO  [shop a] shop - one",
    '    2026 INFO two {"id":7}',
    "    Error: declined",
    "    Caused by: TypeError: no card",
    "",
  ]);
});

test("JSON lines read back as the events", () => {
  const events = [anEvent(1, { message: "a\n\x1b[1mb" }), anEvent(2, { properties: { order: { total: 5 } } })];
  const lines = exportEvents(events, "jsonl", "utc").trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toEqual(events);
});
