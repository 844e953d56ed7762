import { expect, onTestFinished, test, vi } from "vitest";
import { anEvent, create } from "./test-support/layouts.ts";

test("the time stamps are one instant, written in the local zone or in UTC", () => {
  onTestFinished(vi.unstubAllEnvs);
  vi.stubEnv("TZ", "Asia/Tokyo");
  const event = anEvent();
  const layouts = ["RawTimeStamp", "RawUtcTimeStamp"].map((type) => create("layout", { type }));
  expect(layouts.map((layout) => layout.formatRaw(event))).toEqual([new Date(event.time), new Date(event.time)]);
  expect(layouts.map((layout) => layout.format(event))).toEqual([
    "2024-03-05T16:08:09.045+09:00",
    "2024-03-05T07:08:09.045Z",
  ]);
});

test("a raw property keeps its type, is null when missing, and is JSON when nested", () => {
  const event = anEvent({ properties: { total: 12.5, lines: [1] } });
  const raw = (key) => create("layout", { type: "RawProperty", key }).formatRaw(event);
  expect(["total", "missing", "lines"].map(raw)).toEqual([12.5, null, "[1]"]);
});
