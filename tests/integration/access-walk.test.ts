import { afterAll, beforeAll, expect, test } from "vitest";
import type { TestApp } from "../support/app.ts";
import { stopAll } from "../support/process.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { startShop } from "../support/shop.ts";
import { connectAgent, connectConsole } from "../support/sockets.ts";
import {
  AGENT_EVENTS,
  CONSOLE_EVENTS,
  EVERYONE,
  GRANTS,
  HEARS_OF_SHOP,
  ROUTES,
  type Rule,
} from "./test-support/access-table.ts";

const SHOP = "/services/prod/shop";
/** The name itself, and not the bank's logger `shop.payments`. */
const MENTIONS_SHOP = /"(service|name)":"shop"|"prod","shop"|"services":\[[^\]]*"shop"|"prod\/shop/;

let server: TestServer;
let shop: TestApp;
const tokens: Record<string, string | undefined> = {};

beforeAll(async () => {
  const preload = (name) => `--import ${new URL(`test-support/${name}.js`, import.meta.url)}`;
  server = await startServer({ env: { NODE_OPTIONS: `${preload("report-handlers")} ${preload("quick-passwords")}` } });
  const apps = await Promise.all([startShop({ server }), startShop({ server, service: "bank" })]);
  [shop] = apps;
  for (const app of apps) await app.run(`log.error("declined")`);

  const create = (name, fields) => server.api.post("/tokens", { name, kind: "api", ...fields });
  for (const [who, grant] of Object.entries(GRANTS)) tokens[who] = (await create(who, { grants: [grant] })).token;
  tokens.agent = (await create("agent", { kind: "agent" })).token;
  tokens.bankAgent = (await create("bankAgent", { kind: "agent", service: "bank" })).token;
  const revoked = await create("revoked", { grants: [GRANTS.admin] });
  await server.api.delete(`/tokens/${revoked.id}`);
  tokens.revoked = revoked.token;
  for (const kind of ["users", "overrides", "captures"]) await newThing(kind);
});
afterAll(stopAll);

/** The id of a new thing of prod/shop. */
async function newThing(kind: string): Promise<string> {
  const route = kind === "users" || kind === "tokens" ? `/${kind}` : `${SHOP}/${kind}`;
  const [, rule] = Object.entries(ROUTES).find(([name]) => name.startsWith("POST") && name.endsWith(`/${kind}`));
  return (await server.api.post(route, bodyOf(rule))).id;
}

const make = async (route: string): Promise<string> =>
  (await server.api.post(route.replace("POST /api/v1", "").replace(":environment", "prod"), bodyOf(ROUTES[route]))).id;

const bodyOf = ({ body }: Rule) => (typeof body === "function" ? body() : body);

function expected({ allowed, filtered = [] }: Rule) {
  const verdict = (who) => (allowed.includes(who) ? "allowed" : filtered.includes(who) ? "filtered" : "refused");
  return Object.fromEntries(EVERYONE.map((who) => [who, verdict(who)]));
}

async function verdicts(judge: (who: string) => Promise<string>) {
  const found = {};
  for (const who of EVERYONE) found[who] = await judge(who);
  return found;
}

test.each(Object.entries(ROUTES))("%s answers those who may, and no others", async (route, rule) => {
  const [method, pattern] = route.split(" ");
  const kind = /(\w+)\/:id/.exec(pattern)?.[1];
  let id: string | undefined;

  const found = await verdicts(async (who) => {
    id ??= rule.madeBy ? await make(rule.madeBy) : kind && (await newThing(kind));
    const names = { environment: "prod", name: "shop", logger: "shop.payments", buffer: "spare", id };
    const path = pattern.replace(/:(\w+)/g, (_, name) => names[name]);
    const response = await fetch(`${server.url}${path}?${rule.query?.replace("INSTANCE", shop.id) ?? ""}`, {
      method,
      headers: server.api.as(tokens[who]).headers,
      body: JSON.stringify(bodyOf(rule)),
    });
    const text = await response.text();
    if (rule.status ? response.status === rule.status : response.ok) {
      if (method === "DELETE") id = undefined;
      return rule.filtered && !MENTIONS_SHOP.test(text) ? "filtered" : "allowed";
    }
    // A thing that one may not see is not there, as far as one can tell.
    const refusals = ["anonymous", "revoked"].includes(who) ? [401] : kind ? [403, 404] : [403];
    return refusals.includes(response.status) ? "refused" : `${response.status} ${text}`;
  });
  expect(found).toEqual(expected(rule));
});

function refusedIf(isRefusal: boolean, fault: unknown): string {
  return isRefusal ? "refused" : JSON.stringify(fault);
}

/** Judges on the person's own console socket, if they can open one. */
function onConsole(judge: (socket) => Promise<string>) {
  return (who: string) =>
    connectConsole(server, { token: tokens[who] }).then(
      (socket) => judge(socket).finally(() => socket.close()),
      (error) => refusedIf([401, 403].includes(error.data?.status), error),
    );
}

test.each(Object.entries(CONSOLE_EVENTS))("a console's %s is taken from those who may", async (event, rule) => {
  const send = async (socket) => {
    const { ok, problem } = await socket.emitWithAck(event, bodyOf(rule));
    return ok ? "allowed" : refusedIf(problem.status === 403, problem);
  };
  expect(await verdicts(onConsole(send))).toEqual(expected(rule));
});

test("only an agent of the service gets the socket on which agents' events are taken", async () => {
  const found = await verdicts((who) =>
    connectAgent(server, { token: tokens[who] }).then(
      ({ socket }) => socket.close() && "allowed",
      (error) => refusedIf(["bad-token", "forbidden"].includes(error.data?.code), error),
    ),
  );
  for (const rule of Object.values(AGENT_EVENTS)) expect(found).toEqual(expected(rule));
});

test("neither an environment's tail nor the news of changes tells of a service that one may not see", async () => {
  const listen = async (who) => {
    const socket = await connectConsole(server, { token: tokens[who] });
    const heard = new Set();
    socket.on("changed", ({ topic, service }) => topic === "overrides" && heard.add(`change in ${service}`));
    socket.on("tail.batch", ({ events }, acknowledge) => {
      for (const { service } of events) heard.add(`event of ${service}`);
      acknowledge();
    });
    await socket.emitWithAck("tail.start", { id: "t", environment: "prod", after: {} });
    return { who, socket, heard };
  };
  const listeners = await Promise.all(Object.keys(GRANTS).map(listen));
  await newThing("overrides");
  const hasHeard = ({ heard }) => heard.has("change in shop") && heard.has("event of shop");
  await expect.poll(() => listeners.filter(hasHeard).length).toBeGreaterThanOrEqual(HEARS_OF_SHOP.length);

  for (const { who, socket, heard } of listeners) {
    // Its answer comes behind whatever else was sent.
    await socket.emitWithAck("tail.stop", { id: "t" });
    expect([...heard].join().includes("shop"), who).toBe(HEARS_OF_SHOP.includes(who));
    socket.close();
  }
});

test("every route and socket event that the server handles has a rule in the table", () => {
  const handled = [...server.process.stdout.matchAll(/^handles (.*)$/gm)].map(([, name]) => name);
  const ruled = [
    ...Object.keys(ROUTES),
    ...Object.keys(CONSOLE_EVENTS).map((event) => `/console ${event}`),
    ...Object.keys(AGENT_EVENTS).map((event) => `/agent ${event}`),
  ];
  const ofSocketIo = / (disconnect|error)$/;
  expect([...new Set(handled)].filter((name) => !ofSocketIo.test(name)).sort()).toEqual(ruled.sort());
});
