import { afterEach, expect, test, vi } from "vitest";

afterEach(() => void vi.restoreAllMocks());

/** The lengths of a new process's first slices, where the application takes `turnMs` between them. */
async function firstSlices(count, turnMs) {
  vi.resetModules();
  const { Slice } = await import("./slices.ts");
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const slice = new Slice();
  const lengths = [];
  while (lengths.length < count) {
    const paused = slice.pause();
    now += turnMs;
    await paused;
    const started = now;
    while (!slice.isOver(Number.POSITIVE_INFINITY)) now += 0.25;
    lengths.push(now - started);
  }
  return lengths;
}

test.each([
  [2, 100],
  [50, 5],
])("with turns of %i ms, only the %i slices of the first quarter of a second are short", async (turnMs, short) => {
  expect(await firstSlices(short + 3, turnMs)).toEqual([...new Array(short).fill(0.5), 2, 2, 2]);
});
