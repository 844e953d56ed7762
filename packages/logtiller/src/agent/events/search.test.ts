import { INFO } from "@logtiller/shared/levels";
import { expect, onTestFinished, test, vi } from "vitest";
import { EventBuffer } from "./buffer.ts";
import { Redactor } from "./redactor.ts";
import { Sanitizer } from "./sanitizer.ts";
import { search } from "./search.ts";
import { Tails } from "./tails.ts";

/** A buffer in which matching an event takes a millisecond, on a clock that nothing else moves. */
function slowScan() {
  const buffer = new EventBuffer(1000, 1e9, new Sanitizer(new Redactor()));
  const event = { time: 1, level: INFO, logger: "a", message: "x".repeat(50_000), properties: {} };
  for (let count = 0; count < 100; count++) buffer.add(event, false);
  const scan = { now: 0 };
  const clock = vi.spyOn(performance, "now").mockImplementation(() => scan.now);
  onTestFinished(() => clock.mockRestore());
  const matcher = { weight: 1, matches: () => ++scan.now < 0 };
  return {
    scan,
    buffer,
    start: (signal = new AbortController().signal) => search(buffer, { limit: 10 }, matcher, signal),
  };
}

const nextTurn = () => new Promise((resolve) => setImmediate(resolve));

test("however many searches run, the application gets a turn every few milliseconds", async () => {
  const { scan, start } = slowScan();
  const searches = Promise.all([start(), start(), start()]);
  const holds = [];
  while (scan.now < 300) {
    const before = scan.now;
    await nextTurn();
    holds.push(scan.now - before);
  }
  await searches;
  expect(Math.max(...holds)).toBeLessThanOrEqual(5);
});

test("a search and a tail both pause within one costly event, and neither misses it", async () => {
  const { scan, buffer } = slowScan();
  const matcher = {
    weight: 1,
    *matches({ seq }) {
      for (let step = 0; seq > 98 && step < 50; step++) yield scan.now++;
      return seq === 99;
    },
  };
  const batches = [];
  const tails = new Tails(buffer, (batch) => batches.push(batch));
  tails.start("t", matcher, 97);
  const searching = search(buffer, { limit: 10 }, matcher, new AbortController().signal);
  while (scan.now < 200) {
    const before = scan.now;
    await nextTurn();
    expect(scan.now - before).toBeLessThanOrEqual(10);
  }
  expect((await searching).events).toMatchObject([{ seq: 99 }]);
  expect(batches).toMatchObject([{ events: [{ seq: 99 }], afterSeq: 97, skipped: 0 }]);
  tails.close();
});

test("an abandoned search reads no further", async () => {
  const { scan, start } = slowScan();
  const controller = new AbortController();
  const running = start(controller.signal);
  await nextTurn();
  const scanned = scan.now;
  controller.abort(new Error("gone"));
  await expect(running).rejects.toThrow("gone");
  expect(scanned).toBeGreaterThan(0);
  expect(scan.now).toBe(scanned);
});
