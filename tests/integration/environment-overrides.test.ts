import { afterAll, beforeAll, expect, test } from "vitest";
import { stopAll, TestProcess } from "../support/process.ts";
import { CLI, startServer } from "../support/server.ts";
import { startShop } from "../support/shop.ts";
import { connectAgent } from "../support/sockets.ts";

const FOR_ADA = { logger: "shop.payments", level: "DEBUG", when: { customer: "ada" } };

let server;

beforeAll(async () => {
  server = await startServer();
});
afterAll(stopAll);

const activeIn = async (environment) => (await server.api.get(`/overrides?environment=${environment}`)).overrides;
const debugsForAda = (app) =>
  app.run(`import("logtiller").then(({ withContext }) => withContext({ customer: "ada" }, () => log.isDebugEnabled))`);

async function offlineService(environment, service) {
  (await connectAgent(server, { environment, service })).socket.close();
  await expect
    .poll(async () => (await server.api.get(`/services/${environment}/${service}`)).instances[0].connected)
    .toBe(false);
}

test("a service that first connects later gets it, one where it was reset does not, and all end together", async () => {
  await offlineService("prod", "bank");
  await offlineService("prod", "mail");
  const { id, overrides } = await server.api.post("/environments/prod/overrides", { ...FOR_ADA, reason: "ticket" });
  await server.api.delete(`/overrides/${overrides[1].id}`);
  const [shop] = await Promise.all(["shop", "mail"].map((service) => startShop({ server, service })));
  await expect.poll(() => debugsForAda(shop)).toBe(true);
  const [late, first, ...others] = await activeIn("prod");
  expect([late.service, first.service, late.group, late.reason, others]).toEqual(["shop", "bank", id, "ticket", []]);
  expect(Math.abs(Date.parse(late.expiresAt) - Date.parse(first.expiresAt))).toBeLessThan(5000);

  const own = await server.api.post(`${shop.path}/overrides`, { logger: "security", level: "WARN" });
  await server.api.delete(`/environments/prod/overrides/${id}?reason=found`);
  expect(await debugsForAda(shop)).toBe(false);
  expect(await activeIn("prod")).toMatchObject([{ id: own.id }]);
  const { entries } = await server.api.get("/audit?environment=prod&limit=2");
  expect(entries).toMatchObject(
    ["shop", "bank"].map((service) => ({ service, action: "override.reset", reason: "found", before: { group: id } })),
  );
  expect((await server.api.request("DELETE", `/environments/prod/overrides/${id}`)).status).toBe(404);
});

test("it needs a condition, keeps to the policy, and is stored for every service or for none", async () => {
  for (const service of ["a", "b"]) await offlineService("strict", service);
  const refusal = async (body, environment = "strict") =>
    (await server.api.request("POST", `/environments/${environment}/overrides`, body)).body.detail;
  expect(await refusal({ level: "DEBUG" })).toContain("needs a condition");
  expect(await refusal({ ...FOR_ADA, when: {} })).toContain("Name a context key");
  expect(await refusal({ ...FOR_ADA, detach: "out" })).toContain("no such field");
  expect(await refusal(FOR_ADA, "stirct")).toContain("There is no environment");

  const large = Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`key${n}`, "x".repeat(1000)]));
  let made = 0;
  for (const size of [200_000, 40_000, 8000]) {
    const filler = () => ({ create: { name: `filler${made++}`, config: { type: "Memory", note: "x".repeat(size) } } });
    while (made < 50 && (await server.api.request("POST", "/services/strict/b/overrides", filler())).status === 201);
  }
  expect(await refusal({ ...FOR_ADA, when: large })).toContain("strict/b is at the limit");

  await server.api.put("/environments/strict/policy", { requireReason: true, maxTtlMs: 60_000 });
  expect(await refusal(FOR_ADA)).toContain("requires a reason");
  expect(await refusal({ ...FOR_ADA, reason: "why", ttl: "2m" })).toContain("allows at most");
  expect((await server.api.get("/services/strict/a/overrides")).overrides).toEqual([]);
});

test("the command line sets it and ends it, and leaves a service's own overrides", async () => {
  const logtiller = async (args) => {
    const env = { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: server.adminToken };
    const command = new TestProcess(process.execPath, [CLI, ...args.split(" ")], { env });
    return { code: await command.exited, output: command.output };
  };
  const apps = await Promise.all(["a", "b"].map((service) => startShop({ server, environment: "cli", service })));
  const own = await server.api.post(`${apps[0].path}/overrides`, { logger: "security", level: "WARN" });
  const set = await logtiller("level cli/ shop.payments debug --when customer=ada --for 5m");
  expect(set).toMatchObject({ code: 0, output: expect.stringMatching(/^cli\/b: Set DEBUG .* 1 of 1 instance\.$/m) });
  expect(await Promise.all(apps.map(debugsForAda))).toEqual([true, true]);
  expect(await logtiller("reset cli/ --all")).toMatchObject({
    code: 0,
    output: expect.stringContaining("Still active"),
  });
  expect(await Promise.all(apps.map(debugsForAda))).toEqual([false, false]);
  expect(await activeIn("cli")).toMatchObject([{ id: own.id }]);
});

test("the tracing UI's URL is http or https, and outlasts a change of policy that does not name it", async () => {
  const put = (more) =>
    server.api.request("PUT", "/environments/linked/policy", { requireReason: false, maxTtlMs: null, ...more });
  const traceUrl = "https://jaeger.example.com/trace/{trace_id}";
  expect((await put({ traceUrl: "javascript:alert('{trace_id}')" })).body.errors).toMatchObject([
    { field: "traceUrl" },
  ]);
  await put({ traceUrl });
  expect((await put({ requireReason: true })).body).toEqual({ requireReason: true, maxTtlMs: null, traceUrl });
  await put({ traceUrl: null });
  expect(await server.api.get("/environments/linked/policy")).toEqual({ requireReason: false, maxTtlMs: null });
});
