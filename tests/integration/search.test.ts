import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { messages, numbered, params, startLoggingApp } from "../support/logging-app.ts";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";

const SHOP = "/services/prod/shop";
let server;
let one;
let two;
let warehouse;

const search = (values, path = SHOP, api = server.api) => api.get(`${path}/events?${params(values)}`);

beforeAll(async () => {
  server = await startServer();
  const agent = { buffer: { maxEvents: 2000 } };
  [one, two, warehouse] = await Promise.all(
    ["shop", "shop", "warehouse"].map((service) => startLoggingApp(server, { service, agent })),
  );
});
afterAll(stopAll);

test("a search merges every instance's matches, newest first, and says how far each buffer reaches", async () => {
  await one.run(`log.info("Merge first", { userId: "u7" })`);
  await two.run(`log.error("merge second", new TypeError("x is not a function"))`);
  await one.run(`new Promise((done) => setTimeout(done, 2)).then(() => getLogger("shop.orders").warn("MERGE third"))`);

  const result = await search({ q: "merge" });
  expect(messages(result)[0]).toBe("MERGE third");
  expect(result.events.map(({ time }) => time)).toEqual(
    result.events
      .map(({ time }) => time)
      .sort()
      .reverse(),
  );
  expect(result).toMatchObject({ unanswered: [], nextCursor: null });
  expect(result.instances.map(({ id }) => id)).toEqual([one.id, two.id].sort());
  expect(result.instances[0].oldestTime).toMatch(/Z$/);
  expect((await search({ q: "userId:u7" })).events).toMatchObject([
    { message: "Merge first", level: "INFO", logger: "shop.payments", error: null, instance: one.id, service: "shop" },
  ]);
  expect(messages(await search({ q: "TypeError: x is not a function" }))).toEqual(["merge second"]);
  expect(messages(await search({ q: "/^MERGE/ level>=warn since:1h" }))).toEqual(["MERGE third"]);
  expect(messages(await search({ q: "merge", logger: "shop.orders" }))).toEqual(["MERGE third"]);
  expect(messages(await search({ q: "merge", instance: two.id }))).toEqual(["merge second"]);
});

test("from is inclusive and to is exclusive", async () => {
  await one.run(`log.info("boundary")`);
  const [{ time }] = (await search({ q: "boundary" })).events;
  expect(messages(await search({ q: "boundary", from: time }))).toEqual(["boundary"]);
  expect(messages(await search({ q: "boundary", to: time }))).toEqual([]);
});

test("pages neither repeat nor skip an event while the applications go on logging", async () => {
  await Promise.all([one.run(`many("paged one", 120)`), two.run(`many("paged two", 120)`)]);
  const seen = [];
  let cursor;
  do {
    const page = await search({ q: "paged", limit: 37, cursor });
    seen.push(...messages(page));
    cursor = page.nextCursor;
    await one.run(`many("paged later", 20)`);
  } while (cursor);
  expect(seen.sort()).toEqual([...numbered("paged one", 120), ...numbered("paged two", 120)].sort());
});

test("a histogram counts every match by level, whatever the limit", async () => {
  await Promise.all([one.run(`many("counted", 30)`), two.run(`(many("counted", 5), log.warn("counted"))`)]);
  const { histogram } = await search({ q: "counted", limit: 1, histogramMs: 1000 });
  const total = (level) => histogram.reduce((sum, { counts }) => sum + (counts[level] ?? 0), 0);
  expect([total("INFO"), total("WARN")]).toEqual([35, 1]);
});

test("a search of an environment follows a request through the services that the caller may see", async () => {
  await Promise.all([one, warehouse].map((app) => app.run(`log.info("handled", { requestId: "r-42" })`)));
  const services = async (api) =>
    (await search({ q: "requestId:r-42" }, "/environments/prod", api)).events.map(({ service }) => service).sort();
  const limited = await server.apiAs("viewer", { environment: "prod", service: "warehouse" });

  expect(await services(server.api)).toEqual(["shop", "warehouse"]);
  expect(await services(limited)).toEqual(["warehouse"]);
  expect(messages(await search({ instance: one.id }, "/environments/prod", limited))).toEqual([]);
  expect((await limited.request("GET", `${SHOP}/events`)).status).toBe(403);
  expect((await server.api.request("GET", "/environments/prdo/events")).status).toBe(404);
});

test("an event is shown among what its own instance logged around it", async () => {
  await Promise.all([one.run(`many("around", 9)`), two.run(`many("elsewhere", 9)`)]);
  const [{ instance, time, seq }] = (await search({ q: '"around 7"' })).events;
  const context = await server.api.get(
    `${SHOP}/events/context?${params({ instance, time, seq, before: 2, after: 5 })}`,
  );
  expect(messages(context)).toEqual(["around 9", "around 8", "around 7", "around 6", "around 5"]);
  expect(context).toMatchObject({ found: true, moreBefore: true, moreAfter: false });
});

test("a Memory appender can be searched, and cleared by an operator, which is audited", async () => {
  await warehouse.run(`log.info("remembered")`);
  const inMemory = () => search({ q: "remembered", buffer: "recent" }, warehouse.path);
  expect(messages(await inMemory())).toEqual(["remembered"]);

  const viewer = await server.apiAs("viewer");
  expect((await viewer.request("DELETE", `${warehouse.path}/buffers/recent`)).status).toBe(403);
  expect((await server.api.request("DELETE", `${warehouse.path}/buffers/nothing`)).status).toBe(422);
  expect((await server.api.delete(`${warehouse.path}/buffers/recent`)).cleared).toBeGreaterThan(0);

  expect(messages(await inMemory())).toEqual([]);
  expect(messages(await search({ q: "remembered" }, warehouse.path))).toEqual(["remembered"]);
  expect((await server.api.get("/audit?action=buffer.cleared")).entries).toMatchObject([{ service: "warehouse" }]);
});

test("an event of 5 MB comes visibly truncated, and large events come page by page", async () => {
  await warehouse.run(
    `Array.from({ length: 40 }, (_, n) => log.info("huge " + n + " " + "x ".repeat(n ? 40e3 : 2.5e6)))`,
  );
  const events = [];
  let cursor;
  do {
    const page = await search({ q: "huge", cursor }, warehouse.path);
    events.push(...page.events);
    cursor = page.nextCursor;
  } while (cursor);
  expect(events.map(({ truncated }) => truncated)).toEqual(Array(40).fill(true));
});

test.each([
  [{ q: "card level>=wran" }, { field: "q", start: 12, end: 16 }],
  [{ q: "/\\w{999}/" }, { field: "q", start: 0 }],
  [{ q: "支".repeat(2001) }, { field: "q", start: 2000 }],
  [{ limit: 1001 }, { field: "limit" }],
  [{ cursor: "page-2" }, { field: "cursor" }],
  [{ from: "2030-01-02T00:00:00Z", to: "2030-01-01T00:00:00Z" }, { field: "to" }],
])("a bad search is refused with the field at fault (%#)", async (values, error) => {
  const { status, body } = await server.api.request("GET", `${SHOP}/events?${params(values)}`);
  expect([status, body.errors]).toMatchObject([400, [error]]);
});

test("an instance that dies during a search is named, and the others' events still come", async () => {
  const { id, socket } = await connectAgent(server);
  socket.on("search", () => socket.close());
  const result = await search({ q: "boundary" });
  expect(result).toMatchObject({ unanswered: [id], reasons: { [id]: expect.any(String) } });
  expect(messages(result)).toEqual(["boundary"]);
});

test("a frozen instance is named, and holds back nobody's events", async () => {
  one.freeze();
  const result = await search({ q: "merge" }).finally(() => one.thaw());
  expect([result.unanswered, messages(result)]).toEqual([[one.id], ["merge second"]]);
});

test("past the limit a search is refused at once, and abandoned ones are cancelled and free their places", async () => {
  const { socket } = await connectAgent(server, { service: "slow" });
  onTestFinished(() => void socket.close());
  const running = new Set();
  socket.on("search", ({ id }) => running.add(id)).on("search.cancel", ({ id }) => running.delete(id));
  const client = new AbortController();
  for (let n = 0; n < 32; n++) {
    const options = { headers: server.api.headers, signal: client.signal };
    fetch(`${server.url}/api/v1/services/prod/slow/events?q=/slow/`, options).catch(() => {});
  }
  await expect.poll(() => running.size).toBe(32);
  expect((await server.api.request("GET", `${SHOP}/events`)).status).toBe(429);

  client.abort();
  await expect.poll(() => running.size).toBe(0);
  expect((await server.api.request("GET", `${SHOP}/events`)).status).toBe(200);
  // Had they run into their time-out instead, each would have been counted as unanswered.
  const metrics = await (await fetch(`${server.url}/metrics`, { headers: server.api.headers })).text();
  expect(Number(/^logtiller_search_unanswered_total (\d+)/m.exec(metrics)[1])).toBeLessThan(32);
});
