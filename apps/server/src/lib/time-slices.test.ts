import { expect, test } from "vitest";
import { giveWayToConnections, pace } from "./time-slices.ts";

/** Longer than a slice. */
const work = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);

/** Runs five long pieces of work, and returns the turn of the event loop in which each ran. */
async function turnsOfFivePieces(eachTurn = () => {}) {
  const ran = [];
  let turn = 0;
  let next = setImmediate(function count() {
    turn++;
    eachTurn();
    next = setImmediate(count);
  });
  await pace();
  work();
  await Promise.all(
    [0, 1, 2, 3, 4].map(async (piece) => {
      await pace();
      ran.push({ piece, turn });
      work();
    }),
  );
  clearImmediate(next);
  return ran;
}

test("work beyond a slice goes on in later turns, in the order that it came", async () => {
  const ran = await turnsOfFivePieces();
  expect(ran.map(({ piece }) => piece)).toEqual([0, 1, 2, 3, 4]);
  expect(new Set(ran.map(({ turn }) => turn)).size).toBe(5);
});

test("connections that never stop coming do not stop the work", async () => {
  expect(await turnsOfFivePieces(giveWayToConnections)).toHaveLength(5);
});
