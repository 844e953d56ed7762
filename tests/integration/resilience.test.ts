import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { TestApp } from "../support/app.ts";
import { stopAll, TestProcess } from "../support/process.ts";
import { CLI, startServer, type TestServer } from "../support/server.ts";
import { levelIn, startShop } from "../support/shop.ts";
import { connectAgent } from "../support/sockets.ts";

const SHOP = "/services/prod/shop";

let server: TestServer;
let shop: TestApp;

beforeAll(async () => {
  server = await startServer({ args: ["--forget-after", "4s"] });
  shop = await startShop({ server });
});
afterAll(stopAll);

const set = (logger: string, rest = {}) => server.api.post(`${SHOP}/overrides`, { logger, level: "DEBUG", ...rest });

describe("a malformed message harms only its own connection", () => {
  const deep = "[".repeat(100_000) + "]".repeat(100_000);
  test.each([
    ["a report of the wrong shape", '2/agent,["report",{"tree":{"loggers":[{"name":7}]}}]'],
    ["a report that is null", '2/agent,["report",null]'],
    ["a deeply nested batch", `2/agent,["tail.batch",${deep}]`],
    ["very many arguments", `2/agent,["report"${",0".repeat(300_000)}]`],
    ["an answer with very many arguments", `3/agent,0[0${",0".repeat(300_000)}]`],
    ["broken JSON", '2/agent,["report",{'],
    ["a binary frame", Buffer.from([1, 2, 3])],
  ])("%s", async (_name, frame) => {
    const { socket } = await connectAgent(server, { service: "broken" });
    socket.io.engine.write(frame);
    await expect.poll(() => socket.connected).toBe(false);
    expect((await set("still.works")).instances).toMatchObject([{ id: shop.id, state: "applied" }]);
  });

  test("a malformed answer counts as none", async () => {
    const { id, socket } = await connectAgent(server, { service: "broken" });
    socket.on("stats", (_request, reply) => reply({ ok: true, value: { loggers: "many" } }));
    expect((await server.api.get("/services/prod/broken/stats")).unanswered).toEqual([id]);
  });

  test("an unknown message or field is ignored, as a newer agent may send one", async () => {
    const { socket, sets } = await connectAgent(server, { service: "newer", future: true });
    socket.emit("future", {}).emit("error", {});
    socket.on("overrides", ({ revision, overrides }) =>
      socket.emit("report", {
        future: 1,
        status: { revision, results: overrides.map(({ id }) => ({ id, state: "applied" })) },
      }),
    );
    const { instances } = await server.api.post("/services/prod/newer/overrides", { logger: "a", level: "DEBUG" });
    expect([instances[0].state, sets.length]).toEqual(["applied", 2]);
  });

  test.each([
    [{ protocol: 2 }, "unsupported-protocol"],
    [{ service: "a\nb" }, "bad-handshake"],
    [{ environment: ".." }, "bad-handshake"],
    [{ instance: null }, "bad-handshake"],
  ])("the handshake %j is refused as %s", async (handshake, code) => {
    await expect(connectAgent(server, handshake)).rejects.toMatchObject({ data: { code } });
  });
});

test("an instance whose details no database would take is stored all the same", async () => {
  const instance = { id: "odd", host: "a\0\ud83d", pid: 2 ** 40, startedAt: 8.64e15, runtime: "", agentVersion: "" };
  const { socket } = await connectAgent(server, { service: "odd", instance });
  socket.disconnect();
  const hosts = async () => (await server.api.get("/services/prod/odd")).instances.map(({ host }) => host);
  await expect.poll(hosts).toEqual(["a\uFFFD\uFFFD"]);
});

test("an instance that connects again takes the place of its old connection", async () => {
  const old = await connectAgent(server, { service: "twice", id: "one" });
  await connectAgent(server, { service: "twice", id: "one" });
  await expect.poll(() => old.socket.connected).toBe(false);
  expect((await server.api.get("/services/prod/twice")).instances).toMatchObject([{ id: "one", connected: true }]);
});

test("a fleet too large for one batch confirms a change, and may still hold it once it has vanished", async () => {
  const own = await startServer();
  const path = "/services/prod/fleet";
  const listen = (socket) =>
    socket.on("overrides", ({ revision, overrides }) => {
      socket.emit("report", { status: { revision, results: overrides.map(({ id }) => ({ id, state: "applied" })) } });
    });
  const fleet = [];
  while (fleet.length < 260) {
    const wave = Array.from({ length: 26 }, () => connectAgent(own, { service: "fleet", listen }));
    fleet.push(...(await Promise.all(wave)));
  }
  const { id } = await own.api.post(`${path}/overrides`, { logger: "shop", level: "DEBUG" });
  const applied = async () =>
    (await own.api.get(`/overrides/${id}`)).instances.filter(({ state }) => state === "applied");
  await expect.poll(applied).toHaveLength(260);
  expect((await own.api.get(path)).instances).toHaveLength(260);

  for (const { socket } of fleet) socket.io.engine.close();
  await expect.poll(async () => (await own.api.get(path)).instances.some(({ connected }) => connected)).toBe(false);
  await own.api.delete(`/overrides/${id}`);
  await expect.poll(async () => (await own.api.get(`/overrides/${id}`)).instances).toHaveLength(260);
});

test("an instance started later gets the override; once dead it is listed apart, and then forgotten", async () => {
  await set("early");
  const later = await startShop({ server });
  await expect.poll(() => levelIn(later, "early")).toBe("DEBUG");
  const own = await set("own", { instance: later.id, ttl: "never" });

  await later.kill();
  const listed = async () => (await server.api.get(SHOP)).instances.map(({ id, connected }) => [id, connected]);
  await expect.poll(listed).toContainEqual([later.id, false]);
  expect(await set("late")).toMatchObject({ instances: [{ state: "applied" }], disconnected: [later.id] });

  await expect.poll(listed).toEqual([[shop.id, true]]);
  await expect.poll(async () => (await server.api.get(`/overrides/${own.id}`)).ended?.cause).toBe("instance-gone");
});

test("a script with an agent exits by itself while the server is up", async () => {
  const script = await startShop({ server, service: "script", keepAlive: false });
  expect(await script.exited).toBe(0);
  expect((await server.api.get("/services/prod/script")).name).toBe("script");
});

test("a port in use is a clear error, and a SQLite file in use a warning", async () => {
  const args = [CLI, "serve", "--port", String(server.port), "--data-dir", server.dataDir];
  const other = new TestProcess(process.execPath, args);
  expect(await other.exited).toBe(1);
  expect(other.stderr).toMatch(/^logtiller: Cannot listen on port \d+ .* in use/);
  expect(/WARN.*Another server is using/.test(other.stdout)).toBe(!process.env.TEST_POSTGRES_URL);
  expect(server.process.output).not.toContain("Another server");
});

test("overrides survive kill -9 of the server, and one expires while it is down", async () => {
  const lasting = await set("lasting");
  const brief = await set("brief", { ttl: "2s" });
  await server.kill("SIGKILL");
  expect(brief.instances).toMatchObject([{ id: shop.id, state: "applied" }]);

  const script = await startShop({ server, keepAlive: false });
  await expect.poll(() => levelIn(shop, "brief")).toBe("INFO");
  expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(brief.expiresAt) - 50);
  expect(await levelIn(shop, "lasting")).toBe("DEBUG");
  expect(await script.exited).toBe(0);

  await server.restart();
  const states = async () => (await server.api.get(`/overrides/${lasting.id}`)).instances;
  await expect.poll(states).toContainEqual({ id: shop.id, state: "applied" });
  expect(await levelIn(shop, "brief")).toBe("INFO");
  expect((await server.api.get("/audit?action=override.expired")).entries).toMatchObject([
    { before: { id: brief.id } },
  ]);
});

test("SIGTERM lets a change that is under way finish", async () => {
  const silent = await connectAgent(server, { service: "slow" });
  const answer = server.api.post("/services/prod/slow/overrides", { logger: "a", level: "DEBUG" });
  await expect.poll(() => silent.sets).toHaveLength(2);
  const exited = server.kill("SIGTERM");
  await server.process.waitForOutput(/Stopping/);

  const { revision, overrides } = silent.sets[1];
  silent.socket.emit("report", { status: { revision, results: [{ id: overrides[0].id, state: "applied" }] } });
  expect((await answer).instances).toEqual([{ id: silent.id, state: "applied" }]);
  expect(await exited).toBe(0);
  expect(server.process.output).not.toContain("ERROR");
});
