import { afterAll, expect, test } from "vitest";
import { stopAll, TestProcess } from "../support/process.ts";
import { startShop } from "../support/shop.ts";
import { startPair } from "./test-support/pair.ts";
import { findProgram } from "./test-support/services.ts";
import { watch } from "./test-support/watch.ts";

afterAll(stopAll);

test("promtool finds no fault in the metrics", async () => {
  const { a: server } = await startPair();
  const shop = await startShop({ server });
  await server.api.post(`${shop.path}/overrides`, { logger: "shop", level: "DEBUG" });
  const metrics = await (await (await watch(server)).scrape()).text();
  expect(metrics).toContain("logtiller_overrides_active{");

  const promtool = new TestProcess(findProgram("promtool"), ["check", "metrics"], { stdio: "pipe" });
  promtool.child.stdin.end(metrics);
  expect([await promtool.exited, promtool.output]).toEqual([0, ""]);
});
