import { DEBUG, ERROR, WARN } from "@logtiller/shared/levels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { EventBuffer } from "./buffer.ts";
import { Redactor } from "./redactor.ts";
import { Sanitizer } from "./sanitizer.ts";

const event = (level, time = 1, message = "m") => ({ time, level, logger: "a", message, properties: {} });
const bufferOf = (maxEvents, maxBytes) => new EventBuffer(maxEvents, maxBytes, new Sanitizer(new Redactor()));

function walk(step, start) {
  const events = [];
  for (let each = step(start); each; each = step(each.seq)) events.push(each);
  return events;
}
const contents = (buffer) => walk((seq) => buffer.next(seq), 0);

test("warnings and errors survive a DEBUG flood, and the buffer says since when it is complete", () => {
  const buffer = bufferOf(100, 1e9);
  buffer.add(event(WARN, 1), false);
  buffer.add(event(ERROR, 2), false);
  for (let time = 3; time <= 10_000; time++) buffer.add(event(DEBUG, time), false);
  expect(contents(buffer).slice(0, 3)).toMatchObject([{ seq: 1 }, { seq: 2 }, { seq: 9903 }]);
  expect(buffer.span()).toEqual({ oldestTime: 1, completeSince: 9903 });
});

test("old warnings leave most of the room to new events", () => {
  const buffer = bufferOf(100, 1e9);
  for (const level of [WARN, DEBUG]) for (let count = 0; count < 500; count++) buffer.add(event(level), false);
  expect(contents(buffer).filter(({ levelValue }) => levelValue === DEBUG.value)).toHaveLength(75);
});

test("whatever is added and read, it keeps its limits, each event whole, and one order in both directions", () => {
  const text = fc.tuple(fc.constantFrom("a", "語", "\n"), fc.oneof(fc.nat(170), fc.nat(3000)));
  const additions = fc.array(fc.tuple(fc.constantFrom(DEBUG, WARN), fc.nat(100), text, fc.boolean()), {
    minLength: 1,
    size: "large",
  });
  const property = fc.property(fc.integer({ min: 1, max: 200 }), additions, (maxEvents, events) => {
    const messages = events.map(([, , [unit, count]], index) => index + unit.repeat(count));
    const [buffer, unread] = [bufferOf(maxEvents, 65_536), bufferOf(maxEvents, 65_536)];
    for (const [index, [level, time, , read]] of events.entries()) {
      for (const each of [buffer, unread]) each.add(event(level, time, messages[index]), false);
      if (read) buffer.next(index >> 1);
      expect(buffer.bytes).toBeLessThanOrEqual(65_536);
    }
    const kept = contents(buffer);
    expect(kept.length).toBeLessThanOrEqual(maxEvents);
    expect(buffer.bytes).toBeLessThanOrEqual(65_536);
    expect(kept.map(({ message }) => message)).toEqual(kept.map(({ seq }) => messages[seq - 1]));
    expect(kept.at(-1).seq).toBe(events.length);
    expect(kept).toEqual(kept.toSorted((a, b) => a.time - b.time || a.seq - b.seq));
    expect(walk((seq) => buffer.previous(seq), Number.MAX_SAFE_INTEGER).reverse()).toEqual(kept);
    expect(contents(unread)).toEqual(kept);
  });
  fc.assert(property, { seed: 2, numRuns: 100 });
});
