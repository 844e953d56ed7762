import { afterAll, expect, test } from "vitest";
import { connectMcp } from "../support/mcp.ts";
import { stopAll } from "../support/process.ts";
import { levelIn, startShop } from "../support/shop.ts";
import { startPair } from "./test-support/pair.ts";

afterAll(stopAll);

test("a model's requests can go to either server in turn, and so can an environment's override", async () => {
  const { a, b } = await startPair();
  const [shop] = await Promise.all([startShop({ server: a }), startShop({ server: b, service: "bank" })]);
  await shop.connected(b);
  let turn = 0;
  const { call } = await connectMcp(a.api, { fetch: (_, request) => fetch(`${[a, b][turn++ % 2].url}/mcp`, request) });
  const { id } = await call("debug_logger", { service: "prod/shop", logger: "shop.payments", reason: "to see" });
  await shop.run(`void setInterval(() => log.debug("the cause"), 100)`);
  for (const tool of ["wait_for_event", "search_events"]) {
    expect((await call(tool, { service: "prod/shop", query: "cause" })).events[0].message).toBe("the cause");
  }
  await call("end_debug", { id });
  expect(await levelIn(shop, "shop.payments")).toBe("WARN");

  const request = { level: "DEBUG", when: { customer: "ada" } };
  const group = await a.api.post("/environments/prod/overrides", request);
  expect(group.overrides).toMatchObject(Array(2).fill({ instances: [{ state: "applied" }] }));
  await b.api.delete(`/environments/prod/overrides/${group.id}`);
  expect((await a.api.get("/overrides")).overrides).toEqual([]);
});
