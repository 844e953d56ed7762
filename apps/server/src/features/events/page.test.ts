import fc from "fast-check";
import { expect, test } from "vitest";
import { boundFor, decodeCursor, encodeCursor, newestFirst } from "./order.ts";
import { PAGE_BYTES, PageMerger } from "./page.ts";

const identify = ({ instance, seq }) => `${instance}#${seq}`;

function merge(buffers, limit, cursor) {
  const merger = new PageMerger(limit);
  for (const { instance, events, cut } of buffers) {
    const before = cursor ? boundFor(instance, decodeCursor(cursor)) : { time: Infinity, seq: 0 };
    const matches = events
      .filter(({ time, seq }) => time < before.time || (time === before.time && seq < before.seq))
      .filter(({ time }) => time >= (merger.fullSince ?? 0))
      .sort(newestFirst);
    const answer = matches.slice(0, Math.min(limit, cut));
    merger.add(answer, answer.length < matches.length);
  }
  return merger.finish();
}

/** One page, as two servers ask for it, from buffers that cut their answers short after `cut` events. */
function page(buffers, limit, cursor) {
  const merger = new PageMerger(limit);
  for (const own of [buffers.slice(0, 1), buffers.slice(1)]) {
    const { events, next } = merge(own, limit, cursor);
    merger.add(events, next !== undefined);
  }
  const { events, next } = merger.finish();
  return { events, cursor: next && encodeCursor(next) };
}

test("paging while buffers roll gives each surviving event once, in order", () => {
  // Few distinct times, in any order: many ties between instances, and clocks that step back.
  const times = fc.array(fc.nat(6), { maxLength: 25 });
  const instances = fc.uniqueArray(
    fc.record({ instance: fc.string({ unit: "binary", maxLength: 2 }), times, cut: fc.integer({ min: 1, max: 12 }) }),
    { minLength: 1, maxLength: 4, selector: ({ instance }) => instance },
  );
  const rolls = fc.array(fc.record({ buffer: fc.nat(3), drop: fc.nat(3), add: fc.array(fc.nat(8), { maxLength: 3 }) }));
  fc.assert(
    fc.property(instances, fc.integer({ min: 1, max: 10 }), rolls, (instances, limit, rolls) => {
      const buffers = instances.map(({ instance, times, cut }) => {
        const events = times.map((time, index) => ({ time, instance, seq: index + 1 }));
        return { instance, cut, events, lastSeq: times.length };
      });
      const atStart = new Set(buffers.flatMap(({ events }) => events.map(identify)));
      const seen = [];
      let cursor;
      for (let turn = 0; turn === 0 || cursor; turn++) {
        const result = page(buffers, limit, cursor);
        expect(result.events.length).toBeLessThanOrEqual(limit);
        seen.push(...result.events);
        cursor = result.cursor;
        if (!rolls[turn]) continue;
        const buffer = buffers[rolls[turn].buffer % buffers.length];
        buffer.events.splice(0, rolls[turn].drop);
        for (const time of rolls[turn].add)
          buffer.events.push({ time, instance: buffer.instance, seq: ++buffer.lastSeq });
      }
      const survivors = buffers.flatMap(({ events }) => events.map(identify)).filter((id) => atStart.has(id));
      expect(seen.map(identify)).toEqual([...new Set(seen.toSorted(newestFirst).map(identify))]);
      expect(seen.map(identify)).toEqual(expect.arrayContaining(survivors));
    }),
    { seed: 5, numRuns: 500 },
  );
});

test("a page of large events ends early, with a cursor", () => {
  const message = "x".repeat(PAGE_BYTES / 2.5);
  const events = [1, 2, 3].map((seq) => ({ time: 1, instance: "a", seq, message }));
  const first = page([{ instance: "a", events, cut: 9 }], 9);
  expect(first.events.map(identify)).toEqual(["a#3", "a#2"]);
  expect(page([{ instance: "a", events, cut: 9 }], 9, first.cursor).events.map(identify)).toEqual(["a#1"]);
});
