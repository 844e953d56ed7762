import { expect, onTestFinished, test, vi } from "vitest";
import { EventBuffer } from "./buffer.ts";
import { search } from "./search.ts";

/** A buffer in which matching an event takes a millisecond, on a clock that nothing else moves. */
function slowScan() {
  const buffer = new EventBuffer(1000, 1e9);
  for (let count = 0; count < 100; count++) buffer.add({ seq: 0, time: 1, levelValue: 0 }, 100_000);
  const scan = { now: 0 };
  const clock = vi.spyOn(performance, "now").mockImplementation(() => scan.now);
  onTestFinished(() => clock.mockRestore());
  const matcher = { weight: 1, matches: () => ++scan.now < 0 };
  return { scan, start: (signal = new AbortController().signal) => search(buffer, { limit: 10 }, matcher, signal) };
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

test("an abandoned search reads no further", async () => {
  const { scan, start } = slowScan();
  const controller = new AbortController();
  const running = start(controller.signal);
  await nextTurn();
  const scanned = scan.now;
  controller.abort(new Error("gone"));
  await expect(running).rejects.toThrow("gone");
  expect([scanned, scan.now]).toEqual([4, 4]);
});
