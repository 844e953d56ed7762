import { compileQuery } from "@logtiller/shared/query/match";
import { expect, test } from "vitest";
import { readQuery } from "./selection.ts";

test.each(["level:audit userId:u7", "level=audit userId=u7"])("%s finds an application's own level", async (q) => {
  const query = await readQuery({ q }, async () => [{ name: "AUDIT", value: 45_000 }]);
  const matches = compileQuery(query, { instance: "web-1", now: 0 });
  const event = { time: 0, logger: "shop", message: "paid", properties: { userId: "u7" } };
  expect([45_000, 40_000].map((levelValue) => matches({ ...event, levelValue }))).toEqual([true, false]);
});
