import fc from "fast-check";
import { expect, test } from "vitest";
import { aBatch, anEvent, START } from "../test-support/events.ts";
import { EventWindow, WAITING, WINDOW } from "./event-window.ts";
import { eventsOf } from "./rows.ts";

const shown = (window: EventWindow) =>
  window.rows.map((row) => (row.kind === "gap" ? `-${"count" in row ? row.count : ""}` : row.key));

test("history and overlapping batches of several instances join with no gap and no duplicate", () => {
  const step = fc.record({
    instance: fc.constantFrom("a", "b"),
    replay: fc.nat(5),
    fresh: fc.nat(9),
    show: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.nat(9), fc.array(step, { maxLength: 30 }), (searched, steps) => {
      const window = new EventWindow();
      window.begin(aBatch(1, searched).events.toReversed(), [{ id: "a", lastSeq: searched }], false);
      const logged = { a: searched, b: 0 };
      for (const { instance, replay, fresh, show } of steps) {
        window.receive(aBatch(Math.max(1, logged[instance] + 1 - replay), logged[instance] + fresh, { instance }));
        logged[instance] += fresh;
        if (show) window.showArrivals();
      }
      window.showArrivals();
      const events = eventsOf(window.rows);
      for (const instance of ["a", "b"] as const) {
        expect(events.filter((event) => event.instance === instance)).toEqual(
          aBatch(1, logged[instance], { instance }).events,
        );
        expect(window.positions[instance] ?? 0).toBe(logged[instance]);
      }
      expect(events.map((event) => event.time)).toEqual(events.map((event) => event.time).sort());
    }),
    { seed: 5, numRuns: 100 },
  );
});

test("a flood leaves a bounded window, and every event is either shown or counted", () => {
  const window = new EventWindow();
  let appeared = 0;
  for (let batch = 0; batch < 40; batch++) {
    window.receive(aBatch(batch * 1000 + 1, batch * 1000 + 1000));
    if (batch % 4 < 3) continue;
    const before = new Set(window.rows);
    window.showArrivals();
    appeared += eventsOf(window.rows.filter((row) => !before.has(row))).length;
    expect(window.rows.length).toBeLessThanOrEqual(WINDOW.rows);
  }
  expect(appeared).toBe(10 * WAITING.rows);
  expect(appeared + window.skipped).toBe(40_000);
  expect(window.rows.at(-1)?.key).toBe("40000@a");
  expect(window.hasOlder).toBe(true);
});

test("large events are bounded by their size, not only by their number", () => {
  const window = new EventWindow({ rows: 100, size: 10_000 });
  window.receive(aBatch(1, 50, { properties: { body: { text: "x".repeat(3000) } } }));
  window.showArrivals();
  expect(shown(window)).toEqual(["48@a", "49@a", "50@a"]);
});

test("what did not fit, and what the instance evicted, become gap rows in their places", () => {
  const window = new EventWindow(WINDOW, { rows: 2, size: 1e6 });
  window.begin([anEvent(1)], [{ id: "a", lastSeq: 1 }], false);
  window.receive(aBatch(2, 6));
  window.showArrivals();
  window.receive(aBatch(17, 17, {}, 10));
  window.showArrivals();
  expect(shown(window)).toEqual(["1@a", "-3", "5@a", "6@a", "-10", "17@a"]);
  expect(window.rows[1]).toMatchObject({ cause: "overflow", since: START + 2, time: START + 4 });
  expect(window.rows[4]).toMatchObject({ cause: "evicted", instance: "a" });
  expect(window.skipped).toBe(13);
});

test("a gap keeps its place among events of the same millisecond", () => {
  const window = new EventWindow(WINDOW, { rows: 1, size: 1e6 });
  const time = new Date(START).toISOString();
  window.begin([anEvent(1, { time })], [{ id: "a", lastSeq: 1 }], false);
  window.receive(aBatch(2, 4, { time }));
  window.showArrivals();
  expect(shown(window)).toEqual(["1@a", "-2", "4@a"]);
});

test("a late instance's past is left to paging, and is not shown twice", () => {
  const window = new EventWindow();
  window.begin([anEvent(4)], [{ id: "a", lastSeq: 4 }], true);
  window.receive(aBatch(3, 5, { instance: "b" }));
  expect(window.showArrivals()).toBe(true);
  expect(shown(window)).toEqual(["4@a", "4@b", "5@b"]);
  expect(window.addOlder(aBatch(3, 4, { instance: "b" }).events, false)).toBe(1);
  expect(shown(window)).toEqual(["3@b", "4@a", "4@b", "5@b"]);
});

test("paging far back gives up the newest rows, and says so", () => {
  const window = new EventWindow({ rows: 3, size: 1e6 });
  window.begin(aBatch(3, 4).events, [], true);
  window.addOlder(aBatch(1, 2).events, false);
  expect(shown(window)).toEqual(["1@a", "2@a", "3@a"]);
  expect(window.hasNewer).toBe(true);
});
