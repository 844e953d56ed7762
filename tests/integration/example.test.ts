import { afterAll, expect, test } from "vitest";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { waitFor } from "../support/wait.ts";

afterAll(stopAll);

async function startExample() {
  const server = await startServer({ args: ["--example"] });
  const services = await waitFor("all five instances", async () => {
    const listed = (await server.api.get("/services")).services;
    return listed.flatMap((service) => service.instances).length === 5 && listed;
  });
  return { server, services };
}

test("the example shop has a failure whose cause only DEBUG reveals, and Ctrl-C ends every process", async () => {
  const { server, services } = await startExample();
  const search = async (q, scope = "/services/prod/shop") =>
    (await server.api.get(`${scope}/events?q=${encodeURIComponent(q)}`)).events;
  const loggerCount = async ({ name }) => (await server.api.get(`/services/prod/${name}/loggers`)).loggers.length;

  expect(server.process.stdout.match(/http:/g)).toHaveLength(1);
  expect(services.map(({ name }) => name)).toEqual(["shop", "warehouse"]);
  await expect
    .poll(async () => (await loggerCount(services[0])) + (await loggerCount(services[1])))
    .toBeGreaterThan(38);

  const [failure] = await waitFor("a failed charge", async () => {
    const found = await search("charge failed");
    return found.length > 0 && found;
  });
  const request = await search(`requestId:${failure.properties.requestId}`, "/environments/prod");
  expect(new Set(request.map((event) => event.service))).toEqual(new Set(["shop", "warehouse"]));
  expect(await search("JPY")).toEqual([]);

  await server.api.post("/services/prod/shop/overrides", { logger: "shop.payments", level: "DEBUG" });
  await expect.poll(() => search("JPY takes no decimal places")).not.toEqual([]);

  // The shop's processes share the server's standard error, so this settles only when the last of them has gone.
  expect(await server.kill("SIGINT")).toBe(0);
  expect(server.process.stderr).toBe("");
});

test("the example shop does not outlive a server that is killed outright", async () => {
  const { server } = await startExample();
  expect(await server.kill("SIGKILL")).toBe("SIGKILL");
});
