import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startApp } from "../support/app.ts";
import { messages, startLoggingApp } from "../support/logging-app.ts";
import { freePort } from "../support/ports.ts";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";
import { startReceiver } from "../support/webhook-receiver.ts";

let server;
let receiver;

beforeAll(async () => {
  receiver = await startReceiver();
  const port = await freePort();
  const address = ["--port", `${port}`, "--public-url", `http://127.0.0.1:${port}`];
  server = await startServer({ args: [...address, "--webhook-url", receiver.url] });
  // A service has to have connected before it can be changed.
  for (const service of ["marker", "script", "side", "bad"]) (await connectAgent(server, { service })).socket.close();
});
afterAll(async () => {
  await stopAll();
  receiver.close();
});

const notifications = (override) => receiver.about(override).filter(({ body }) => body.type === "capture.recorded");

/** Messages arrive in order, so once this one has, every earlier one has too. */
async function webhookDrained() {
  const marker = await server.api.post("/services/prod/marker/overrides", { logger: randomUUID(), level: "INFO" });
  await expect.poll(() => receiver.about(marker)).toHaveLength(1);
}

test("a query trigger saves a capture, and the webhook gets one link and none of the event's text", async () => {
  const app = await startLoggingApp(server);
  const recorder = { logger: "shop", trigger: "currency:JPY level<info", notify: "link", reason: "Ticket 7" };
  const override = await server.api.post(`${app.path}/overrides`, recorder);
  expect(override).toMatchObject({ level: "DEBUG", flightRecorder: true, instances: [{ state: "applied" }] });

  await app.run(`(log.error("unrelated"), [1, 2, 3].map(() => log.debug("private words", { currency: "JPY" })))`);
  await expect.poll(async () => (await server.api.get("/captures?service=shop")).captures).toHaveLength(3);
  await webhookDrained();

  const [{ raw, body }, ...later] = notifications(override);
  expect(later).toEqual([]);
  expect(raw).not.toMatch(/private|unrelated/);
  expect(body.text).toContain("Ticket 7");
  const { id, url } = body.data.capture;
  expect(url).toBe(`${server.url}/captures/${id}`);
  expect(await server.api.get(`/captures/${id}`)).toMatchObject({ query: recorder.trigger });
  expect(messages(await server.api.get(`/captures/${id}/events`)).slice(0, 2)).toEqual(["private words", "unrelated"]);
});

test("a script that ends right after the match still sends it, with its message when asked", async () => {
  const request = { logger: null, trigger: "farewell", notify: "message" };
  const override = await server.api.post("/services/prod/script/overrides", request);
  const script = `
    import { getLogger } from "logtiller";
    import { startAgent } from "logtiller/agent";
    await startAgent().ready;
    getLogger("job").debug("farewell <!channel> password=hunter2");`;
  await startApp(script, { server, service: "script", keepAlive: false });
  await expect.poll(() => notifications(override)).toHaveLength(1);
  const [{ body }] = notifications(override);
  expect(body.data.capture.message).toBe("farewell <!channel> password=[REDACTED]");
  expect(body.text).toContain("Message: farewell &lt;!channel&gt;");
});

test("an older agent is not sent a trigger, but its errors notify, even after another recorder's storm", async () => {
  const { id, socket, sets } = await connectAgent(server, {
    service: "old",
    capabilities: ["level", "flightRecorder"],
  });
  onTestFinished(() => void socket.close());
  socket.on("overrides", ({ revision, overrides }) => {
    socket.emit("report", { status: { revision, results: overrides.map(({ id }) => ({ id, state: "applied" })) } });
  });
  const create = (body) => server.api.post("/services/prod/old/overrides", body);
  const { instances } = await create({ logger: "shop", trigger: "rare" });
  expect(instances).toMatchObject([{ state: "failed", reason: expect.stringContaining("Upgrade the agent") }]);
  expect(JSON.stringify(sets)).not.toContain("rare");

  await create({ logger: "noisy", flightRecorder: true });
  const override = await create({ logger: "shop", notify: "link" });
  const instance = { id, host: "test", pid: 1, startedAt: 1, runtime: "test", agentVersion: "0" };
  const upload = async (logger) => {
    const events = [{ seq: 1, time: 1, level: "ERROR", levelValue: 70_000, logger, message: "x", properties: {} }];
    const capture = { id: randomUUID(), kind: "flight-recorder", instance, time: 1, title: "x", events, omitted: 0 };
    return (await socket.emitWithAck("capture", capture)).ok;
  };
  for (let count = 0; count < 20; count++) await upload("noisy");
  expect([await upload("noisy"), await upload("shop.db"), await upload("shop.db")]).toEqual([false, true, false]);
  await webhookDrained();
  expect(notifications(override)).toHaveLength(1);
});

test("recorders with different triggers stand side by side, and one with the same trigger replaces the earlier", async () => {
  const path = "/services/prod/side/overrides";
  for (const trigger of ["first", "second", " first "]) await server.api.post(path, { logger: "shop", trigger });
  expect((await server.api.get(path)).overrides.map(({ trigger }) => trigger)).toEqual(["first", "second"]);
});

test.each([
  [{ trigger: "level>=loud" }, /^trigger: .*loud/],
  [{ trigger: "/(/" }, /^trigger: /],
  [{ trigger: " " }, /^trigger: .*every event/],
  [{ trigger: "x", flightRecorder: false }, /^trigger: .*flight recorder/],
  [{ notify: true }, /^notify: /],
])("%j is refused", async (settings, detail) => {
  const { status, body } = await server.api.request("POST", "/services/prod/bad/overrides", {
    logger: "a",
    ...settings,
  });
  expect([status, body.detail]).toEqual([400, expect.stringMatching(detail)]);
});
