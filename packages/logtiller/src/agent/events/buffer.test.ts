import { DEBUG, ERROR, WARN } from "@logtiller/shared/levels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { EventBuffer } from "./buffer.ts";

const event = (level, time = 1) => ({ seq: 0, time, levelValue: level.value });

function walk(step, start) {
  const events = [];
  for (let each = step(start); each; each = step(each.seq)) events.push(each);
  return events;
}
const contents = (buffer) => walk((seq) => buffer.next(seq), 0);

test("warnings and errors survive a DEBUG flood, and the buffer says since when it is complete", () => {
  const buffer = new EventBuffer(100, 1e9);
  buffer.add(event(WARN, 1), 1);
  buffer.add(event(ERROR, 2), 1);
  for (let time = 3; time <= 10_000; time++) buffer.add(event(DEBUG, time), 1);
  expect(contents(buffer).slice(0, 3)).toMatchObject([{ seq: 1 }, { seq: 2 }, { seq: 9903 }]);
  expect(buffer.span()).toEqual({ oldestTime: 1, completeSince: 9903 });
});

test("old warnings leave most of the room to new events", () => {
  const buffer = new EventBuffer(100, 1e9);
  for (const level of [WARN, DEBUG]) for (let count = 0; count < 500; count++) buffer.add(event(level), 1);
  expect(contents(buffer).filter(({ levelValue }) => levelValue === DEBUG.value)).toHaveLength(75);
});

test("whatever is added, it keeps its limits, the newest event, and one order in both directions", () => {
  const additions = fc.array(fc.tuple(fc.constantFrom(DEBUG, WARN), fc.nat(100), fc.integer({ min: 1, max: 400 })), {
    minLength: 1,
    size: "large",
  });
  const property = fc.property(fc.integer({ min: 1, max: 40 }), additions, (maxEvents, events) => {
    const buffer = new EventBuffer(maxEvents, 1000);
    for (const [level, time, bytes] of events) buffer.add(event(level, time), bytes);
    const kept = contents(buffer);
    expect(kept.length).toBeLessThanOrEqual(maxEvents);
    expect(kept.reduce((sum, { seq }) => sum + events[seq - 1][2], 0)).toBe(buffer.bytes);
    expect(buffer.bytes).toBeLessThanOrEqual(1000);
    expect(kept.at(-1).seq).toBe(events.length);
    expect(kept).toEqual(kept.toSorted((a, b) => a.time - b.time || a.seq - b.seq));
    expect(walk((seq) => buffer.previous(seq), Number.MAX_SAFE_INTEGER).reverse()).toEqual(kept);
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});
