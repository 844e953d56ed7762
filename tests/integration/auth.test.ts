import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Api } from "../support/api.ts";
import { stopAll } from "../support/process.ts";
import { ADMIN, startServer, type TestServer } from "../support/server.ts";
import { connectAgent, connectConsole } from "../support/sockets.ts";

let server: TestServer;
let stranger: Api;

beforeAll(async () => {
  server = await startServer();
  stranger = server.api.as(undefined);
});
afterAll(stopAll);

async function signIn() {
  const { headers } = await stranger.request("POST", "/session", ADMIN);
  const [setCookie = ""] = headers.getSetCookie();
  return { setCookie, cookie: setCookie.split(";")[0] as string };
}

describe("the first admin", () => {
  test("cannot be made without the secret, nor with a short password", async () => {
    expect(await stranger.get("/session")).toEqual({ user: null, setupNeeded: true, ssoAvailable: false });
    expect((await stranger.request("POST", "/setup", { secret: "guess", ...ADMIN })).status).toBe(403);
    const short = await stranger.request("POST", "/setup", { secret: "x", username: "a", password: "short" });
    expect(short.body.errors).toEqual([{ field: "password", message: "Use at least 10 characters" }]);
  });

  test("is made once, however many use the link at the same time", async () => {
    const secret = server.link.split("#secret=")[1];
    const answers = await Promise.all([1, 2, 3].map(() => stranger.request("POST", "/setup", { secret, ...ADMIN })));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
    expect((await stranger.get("/session")).setupNeeded).toBe(false);
  });
});

describe("a session", () => {
  test("is an HttpOnly, SameSite cookie that works until sign-out, on sockets too", async () => {
    const { setCookie, cookie } = await signIn();
    expect(setCookie).toMatch(/HttpOnly; SameSite=Lax/);
    const browser = stranger.with({ cookie, origin: server.url });
    expect((await browser.get("/session")).user).toMatchObject({ name: "admin", grants: [{ role: "admin" }] });
    const socket = await connectConsole(server, { headers: { cookie, origin: server.url } });

    await browser.delete("/session");
    expect((await browser.request("GET", "/tokens")).status).toBe(401);
    await expect.poll(() => socket.connected).toBe(false);
  });

  test("is useless to a page on another site", async () => {
    const headers = { cookie: (await signIn()).cookie, origin: "http://127.0.0.1:1" };
    expect((await stranger.with(headers).request("POST", "/tokens", { kind: "agent", name: "x" })).status).toBe(403);
    expect((await stranger.with(headers).request("POST", "/session", ADMIN)).status).toBe(403);
    await expect(connectConsole(server, { headers })).rejects.toThrow("another site");
  });

  test("counts behind a proxy that adds its own bearer token, but not for another site or a revoked token", async () => {
    const { cookie } = await signIn();
    const headers = { cookie, origin: server.url, authorization: "Bearer the.proxys.token" };
    expect((await stranger.with(headers).get("/session")).user.name).toBe("admin");
    (await connectConsole(server, { headers })).close();
    const { id, token } = await stranger.with(headers).post("/tokens", { kind: "agent", name: "x" });

    const foreign = { ...headers, origin: "http://127.0.0.1:1" };
    expect((await stranger.with(foreign).request("DELETE", `/tokens/${id}`)).status).toBe(403);
    await expect(connectConsole(server, { headers: foreign })).rejects.toThrow("another site");
    await stranger.with(headers).delete(`/tokens/${id}`);
    expect((await stranger.as(token).with({ cookie }).request("GET", "/tokens")).status).toBe(401);
  });

  test("guessing is stopped after ten tries, whatever X-Forwarded-For claims", async () => {
    const guess = (n: number) =>
      stranger
        .with({ "x-forwarded-for": `10.0.0.${n}` })
        .request("POST", "/session", { username: "bob", password: "x" });
    const answers = await Promise.all(Array.from({ length: 13 }, (_, n) => guess(n)));
    expect(answers.filter(({ status }) => status === 401)).toHaveLength(10);
    expect(answers.filter(({ status, headers }) => status === 429 && headers.has("retry-after"))).toHaveLength(3);
  });
});

describe("tokens", () => {
  test("an agent token can only be an agent, and an API token cannot be one", async () => {
    expect((await server.api.as(server.agentToken).request("GET", "/tokens")).status).toBe(403);
    await expect(connectConsole(server, { token: server.agentToken })).rejects.toThrow("agent token");
    await expect(connectAgent(server, { token: server.adminToken })).rejects.toMatchObject({
      data: { code: "bad-token" },
    });
    await expect(connectConsole(server, {})).rejects.toThrow("Sign in");
  });

  test("a bound agent token is refused for another service, and revoking it closes its sockets", async () => {
    const { id, token } = await server.api.post("/tokens", { kind: "agent", name: "shop", service: "shop" });
    await expect(connectAgent(server, { token, service: "bank" })).rejects.toMatchObject({
      data: { code: "forbidden" },
    });
    const agent = await connectAgent(server, { token });
    await server.api.delete(`/tokens/${id}`);
    await expect.poll(() => agent.socket.connected).toBe(false);
    await expect(connectAgent(server, { token })).rejects.toMatchObject({ data: { code: "bad-token" } });
  });

  test("a token with a ttl is refused once it has expired, with the time, and stays listed", async () => {
    const create = (fields) => server.api.post("/tokens", { name: "timed", ...fields });
    const viewer = { kind: "api", grants: [{ role: "viewer" }] };
    const lasting = await create({ ...viewer, ttl: "90d" });
    expect(Date.parse(lasting.expiresAt) - Date.parse(lasting.createdAt)).toBe(90 * 86_400_000);
    await server.api.as(lasting.token).get("/services");
    expect((await create(viewer)).expiresAt).toBeNull();
    for (const ttl of ["soon", "0s", "99999d"]) await expect(create({ ...viewer, ttl })).rejects.toThrow(/400.*ttl: /);

    const [agent, api] = [await create({ kind: "agent", ttl: "1s" }), await create({ ...viewer, ttl: "1s" })];
    await expect
      .poll(async () => (await server.api.as(api.token).request("GET", "/services")).body)
      .toMatchObject({ status: 401, detail: `The token expired at ${api.expiresAt}.` });
    await expect(connectAgent(server, { token: agent.token })).rejects.toThrow(`expired at ${agent.expiresAt}`);
    expect((await server.api.get("/tokens")).tokens[0]).toMatchObject({ id: api.id, expiresAt: api.expiresAt });
  });

  test("an environment's admin can neither make nor see a token that reaches further", async () => {
    const staging = await server.apiAs("admin", { environment: "staging" });
    const wider = await server.api.post("/tokens", { kind: "agent", name: "wider" });
    const viewer = { kind: "api", name: "x", grants: [{ role: "viewer" }] };
    expect((await staging.request("POST", "/tokens", viewer)).status).toBe(403);
    expect((await staging.request("POST", "/tokens", { kind: "agent", name: "x" })).status).toBe(403);
    expect((await staging.request("DELETE", `/tokens/${wider.id}`)).status).toBe(404);
    await staging.post("/tokens", { kind: "agent", name: "own", environment: "staging" });
    expect((await staging.get("/tokens")).tokens.map(({ name }) => name)).toEqual(["own", "admin"]);
  });

  test.skipIf(process.env.TEST_POSTGRES_URL)("no password, token or session is stored as it is", async () => {
    const { token } = await server.api.post("/tokens", { kind: "agent", name: "a name to find" });
    const session = (await signIn()).cookie.split("=")[1];
    const stored = readdirSync(server.dataDir).map((file) => readFileSync(join(server.dataDir, file), "latin1"));
    expect(stored.join()).toContain("a name to find");
    for (const secret of [token, session, ADMIN.password, server.adminToken]) {
      expect(stored.join().includes(secret)).toBe(false);
    }
  });
});

describe("every error is problem+json", () => {
  test.each([
    ["broken JSON", "POST", "/tokens", "{", 400],
    ["a body that is no object", "POST", "/tokens", "null", 400],
    ["a deeply nested body", "POST", "/tokens", "[".repeat(50_000) + "]".repeat(50_000), 400],
    ["a huge body", "POST", "/tokens", `"${"x".repeat(300_000)}"`, 413],
    ["a broken escape in the path", "DELETE", "/tokens/%E0%A4%A", undefined, 400],
    ["an unknown route", "GET", "/nothing", undefined, 404],
    ["an unknown method", "PUT", "/tokens", undefined, 405],
  ])("%s", async (_name, method, path, body, status) => {
    const response = await server.api.request(method, path, body);
    expect(response.headers.get("content-type")).toContain("application/problem+json");
    expect(response).toMatchObject({ status, body: { status, detail: expect.any(String) } });
  });
});

test("the OpenAPI document describes the routes, and each of its references resolves", async () => {
  const document = await server.api.get("/openapi.json");
  expect(document.paths["/api/v1/session"].post.requestBody.content["application/json"].schema.required).toEqual([
    "username",
    "password",
  ]);
  for (const [, reference] of JSON.stringify(document).matchAll(/"\$ref":"([^"]*)"/g)) {
    expect(document.components.schemas).toHaveProperty([reference.replace("#/components/schemas/", "")]);
  }
});
