import { afterAll, expect, test } from "vitest";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { levelIn, startShop } from "../support/shop.ts";

afterAll(stopAll);

test("a service can be removed once it has stopped, keeps its audit entries, and starts afresh if it returns", async () => {
  const server = await startServer();
  const { api } = server;
  const shop = await startShop({ server });
  const made = await api.post(`${shop.path}/overrides`, { logger: "old", level: "DEBUG", ttl: "never" });
  await expect(api.delete(shop.path)).rejects.toThrow(/409.*is still running/);
  expect((await api.get(`/overrides/${made.id}`)).ended).toBeFalsy();

  await shop.kill();
  await expect.poll(async () => (await api.request("DELETE", shop.path)).status).toBe(204);
  expect((await api.get("/services")).services).toEqual([]);
  expect((await api.request("DELETE", shop.path)).status).toBe(404);
  const { entries } = await api.get("/audit?environment=prod&service=shop");
  expect(entries.map(({ action }) => action)).toEqual(["service.removed", "override.reset", "override.created"]);

  const returned = await startShop({ server });
  expect((await api.get(shop.path)).instances).toMatchObject([{ id: returned.id }]);
  expect((await api.get("/overrides?state=unconfirmed")).overrides).toEqual([]);
  await api.post(`${shop.path}/overrides`, { logger: "new", level: "DEBUG" });
  await expect.poll(() => levelIn(returned, "new")).toBe("DEBUG");
  expect(await levelIn(returned, "old")).toBe("INFO");
});
