import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startLoggingApp } from "../support/logging-app.ts";
import { stopAll } from "../support/process.ts";
import { CLI, startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";

let server;

beforeAll(async () => {
  server = await startServer();
});
afterAll(stopAll);

const sum = (counts) => counts.reduce((all, count) => all + count);

async function overviewOf(environment, api = server.api) {
  const { services } = await api.get(`/overview?environment=${environment}`);
  return services.map(({ events, warnings, errors, notices, ...rest }) => ({
    ...rest,
    counts: [events, warnings, errors].map(sum),
    notices: notices.map(({ code }) => code),
  }));
}

/** An agent that answers one question, and keeps what it was asked. Without an `answer` it stays silent. */
async function answering(question, answer, options) {
  const asked = [];
  const listen = (socket) =>
    socket.on(question, (request, reply) => {
      asked.push(request);
      if (answer) reply({ ok: true, value: answer(request) });
    });
  const { socket } = await connectAgent(server, { listen, ...options });
  onTestFinished(() => void socket.close());
  return { asked, socket };
}

function counting(environment, service, counts, clockOffMs = 0) {
  const series = (count = 0) => [...new Array(29).fill(0), count];
  const answer = () => ({
    time: Math.floor((Date.now() + clockOffMs) / 30_000) * 30_000,
    events: series(counts.events),
    warnings: series(counts.warnings),
    errors: series(counts.errors),
  });
  return answering("activity", counts && answer, { environment, service, capabilities: ["level", "activity"] });
}

test("it sums a service's instances, and names the loggers that fail", async () => {
  const apps = await Promise.all([1, 2].map(() => startLoggingApp(server, { service: "shop" })));
  for (const app of apps) await app.run(`(many("fine", 10), log.error("failed"), getLogger("mail").warn("slow"))`);
  await server.api.post(`${apps[0].path}/overrides`, { logger: "shop", level: "DEBUG" });

  expect(await overviewOf("prod")).toMatchObject([
    { name: "shop", status: "errors", instances: 2, complete: true, activeOverrides: 1, counts: [26, 2, 2] },
  ]);
  expect(await server.api.get(`${apps[0].path}/activity`)).toMatchObject({
    loggers: [
      { name: "shop.payments", warnings: 0, errors: 2 },
      { name: "mail", warnings: 2, errors: 0 },
    ],
    notices: [],
  });
  expect((await server.api.get(`${apps[0].path}/activity?instance=${apps[0].id}`)).loggers[0].errors).toBe(1);

  const env = { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: server.adminToken };
  const status = async (scope) => (await promisify(execFile)(process.execPath, [CLI, "status", scope], { env })).stdout;
  const [services, loggers] = await Promise.all([status("prod/"), status("prod/shop")]);
  expect(services).toMatch(/^prod\/shop +Errors just now +2 +2 +26 +2 +0 +1$/m);
  expect(loggers).toMatch(/^shop\.payments +2 +0$/m);
});

test("troubled services come first, and none is called well for lack of data", async () => {
  const [gone] = await Promise.all([
    counting("order", "a-offline", {}),
    counting("order", "b-quiet", {}),
    counting("order", "c-well", { events: 5 }),
    counting("order", "d-half-silent", { events: 5 }),
    counting("order", "d-half-silent", undefined),
    counting("order", "e-warning", { events: 5, warnings: 1 }),
    counting("order", "f-wrong-clock", { events: 5, errors: 1 }, -3_600_000),
    counting("order", "g-storm", { events: 500, errors: 500 }),
  ]);
  gone.socket.close();
  await expect.poll(async () => (await server.api.get("/services/order/a-offline")).instances[0].connected).toBe(false);

  expect((await overviewOf("order")).map(({ name, status, notices }) => [name, status, ...notices])).toEqual([
    ["g-storm", "errors"],
    ["f-wrong-clock", "errors"],
    ["e-warning", "warnings"],
    ["d-half-silent", "unknown", "unanswered"],
    ["c-well", "ok"],
    ["b-quiet", "quiet"],
    ["a-offline", "offline"],
  ]);
});

test("an agent is asked only while somebody who may see it looks, and once for all of them", async () => {
  const [mine, theirs] = await Promise.all(["mine", "theirs"].map((name) => counting("asked", name, { events: 1 })));
  const viewer = await server.apiAs("viewer", { environment: "asked", service: "mine" });
  expect(mine.asked).toEqual([]);
  expect(await overviewOf("asked", viewer)).toMatchObject([{ name: "mine" }]);
  expect(theirs.asked).toEqual([]);

  await Promise.all(Array.from({ length: 20 }, () => overviewOf("asked")));
  expect(theirs.asked).toHaveLength(1);
});

test("an agent that does not count is searched, and is unknown if its buffer does not reach back", async () => {
  const searched = (service, events, buffer) =>
    answering(
      "search",
      ({ query, limit }) => {
        const lowest = query.terms.find(({ type }) => type === "level")?.value ?? 0;
        const found = events.filter(({ levelValue }) => levelValue >= lowest);
        const histogram = found.map(({ time, level }) => ({ time: time - (time % 30_000), counts: { [level]: 1 } }));
        return { events: found.slice(0, limit), more: found.length > limit, histogram, ...buffer };
      },
      { environment: "older", service },
    );
  const time = Date.now() - 60_000;
  const event = (level, levelValue) => ({ seq: 1, time, level, levelValue, logger: "db", message: "", properties: {} });
  const info = event("INFO", 40_000);
  await searched("failing", [info, event("CRIT", 90_000)], { lastSeq: 2, oldestTime: time, completeSince: time });
  await searched("long-lived", [info], { lastSeq: 900, oldestTime: 1, completeSince: 1 });
  await searched("rolled-over", [info], { lastSeq: 900, oldestTime: time, completeSince: time });

  expect(await overviewOf("older")).toMatchObject([
    { name: "failing", status: "errors", counts: [2, 0, 1], notices: [] },
    { name: "rolled-over", status: "unknown", complete: false, notices: ["older-agent"] },
    { name: "long-lived", status: "ok" },
  ]);
  const { loggers } = await server.api.get("/services/older/failing/activity");
  expect(loggers).toEqual([{ name: "db", warnings: 0, errors: 1 }]);
});
