import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { Permits } from "./permits.ts";

test("permits pass on in order, once each, however often they are given back", async () => {
  const permits = new Permits(1, 3_600_000);
  const release = await permits.take();
  const served = [];
  for (const name of ["second", "third"]) void permits.take().then(() => served.push(name));
  await nextTurn();
  expect(served).toEqual([]);
  release();
  release();
  await nextTurn();
  expect(served).toEqual(["second"]);
});

test("a permit that is never given back passes on", async () => {
  const permits = new Permits(1, 1);
  await permits.take();
  await expect(permits.take()).resolves.toBeTypeOf("function");
});
