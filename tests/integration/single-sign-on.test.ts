import { afterAll, beforeAll, expect, test } from "vitest";
import { startProvider } from "../support/oidc.ts";
import { stopAll } from "../support/process.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { connectConsole } from "../support/sockets.ts";
import { Visitor } from "../support/visitor.ts";

let provider: Awaited<ReturnType<typeof startProvider>>;
let server: TestServer;

beforeAll(async () => {
  provider = await startProvider();
  server = await startServer({ args: ["--base-path", "/ops/logs"], env: provider.env });
  await server.createAdmin();
});
afterAll(() => Promise.all([stopAll(), provider.stop()]));

async function signIn(account: string, claims?: object) {
  if (claims) provider.accounts.set(account, claims);
  const visitor = new Visitor(server);
  const landing = await visitor.open(await visitor.logIn(account));
  return { visitor, refusal: landing.hash, user: await visitor.user() };
}

test("a provider that is down is reported, and used once it is back", async () => {
  expect((await new Visitor(server).begin()).href).toBe(`${server.url}/#sso=unavailable`);
  provider.register(server.url);
  expect(Object.fromEntries((await new Visitor(server).begin()).searchParams)).toMatchObject({
    response_type: "code",
    code_challenge_method: "S256",
    scope: "openid profile email groups",
  });
});

test("groups give grants, which follow the groups at each sign-in, on open sockets too", async () => {
  const first = await signIn("1", { preferred_username: "Payer", groups: ["payments", "developers", "chess"] });
  expect(first.user).toMatchObject({ name: "payer", singleSignOn: true });
  expect(first.user.grants).toEqual([
    { role: "operator", environment: "prod", service: "shop" },
    { role: "viewer", environment: "staging", service: null },
  ]);
  const socket = await connectConsole(server, { headers: { cookie: first.visitor.cookie } });

  const second = await signIn("1", { preferred_username: "renamed", groups: ["developers"] });
  expect(second.user).toMatchObject({ id: first.user.id, name: "payer", grants: [{ role: "viewer" }] });
  await expect.poll(() => socket.connected).toBe(false);

  expect(await signIn("1", { groups: [] })).toMatchObject({ refusal: "#sso=no-role", user: null });
  expect(await second.visitor.user()).toBeNull();
  const staging = await server.apiAs("admin", { environment: "staging" });
  expect((await staging.get("/users")).users).toEqual([]);
});

test("someone without a mapped group, or whom the provider turns away, is refused and gets no user", async () => {
  const before = await server.api.get("/users");
  expect(await signIn("2", { groups: ["chess"] })).toMatchObject({ refusal: "#sso=no-role", user: null });
  expect(await signIn("unknown")).toMatchObject({ refusal: "#sso=denied", user: null });
  expect(await server.api.get("/users")).toEqual(before);
});

test.each([
  { _claim_names: { groups: "src1" }, _claim_sources: { src1: { endpoint: "https://graph.example.com/groups" } } },
  { hasgroups: true },
])("groups that the provider leaves out, with %j, are named as the cause and take nothing away", async (claims) => {
  const { visitor, user } = await signIn("many", { groups: ["sre"] });
  expect(await signIn("many", claims)).toMatchObject({ refusal: "#sso=too-many-groups", user: null });
  await server.process.waitForOutput(/group overage/);
  expect(await visitor.user()).toEqual(user);
});

test("an email address gives a role unless the provider says that it is unverified", async ({ onTestFinished }) => {
  const own = await startProvider();
  onTestFinished(own.stop);
  const byEmail = { LOGTILLER_OIDC_GROUPS_CLAIM: "email", LOGTILLER_OIDC_GROUPS: "boss@example.com=admin" };
  const { url } = await startServer({ env: { ...own.env, ...byEmail } });
  own.register(url);
  const refusals = [];
  for (const verified of [false, "false", true, undefined]) {
    own.accounts.set("1", { email: "boss@example.com", email_verified: verified });
    const visitor = new Visitor({ url });
    refusals.push((await visitor.open(await visitor.logIn("1"))).hash);
  }
  expect(refusals).toEqual(["#sso=unverified", "#sso=unverified", "", ""]);
});

test("a name that is taken never leads to that account", async () => {
  const { user } = await signIn("3", { preferred_username: "admin", groups: ["developers"] });
  expect(user).toMatchObject({ name: expect.stringMatching(/^admin-\w{8}$/), grants: [{ role: "viewer" }] });
});

test("such a user takes no password or grant by hand, and stays out while disabled", async () => {
  const { user } = await signIn("4", { email: "oncall@example.com", groups: ["sre"] });
  expect(user.name).toBe("oncall@example.com");
  for (const change of [{ password: "a way round the provider" }, { grants: [{ role: "viewer" }] }]) {
    expect((await server.api.request("PATCH", `/users/${user.id}`, change)).status).toBe(409);
  }
  await server.api.patch(`/users/${user.id}`, { disabled: true });
  expect(await signIn("4")).toMatchObject({ refusal: "#sso=disabled", user: null });
});

test("an answer works once, and only in the browser that asked for it", async () => {
  provider.accounts.set("5", { groups: ["sre"] });
  const [owner, other, replayer] = [new Visitor(server), new Visitor(server), new Visitor(server)];
  const answer = await owner.logIn("5");
  const otherState = (await other.begin()).searchParams.get("state");
  expect((await other.open(answer)).hash).toBe("#sso=expired");
  const swapped = new URL(await new Visitor(server).logIn("5"));
  swapped.searchParams.set("state", otherState);
  expect((await other.open(swapped)).hash).toBe("#sso=failed");

  replayer.cookies = new Map(owner.cookies);
  expect((await owner.open(answer)).hash).toBe("");
  expect((await replayer.open(answer)).hash).toBe("#sso=failed");
  expect([await other.user(), await replayer.user()]).toEqual([null, null]);
});

test("an ID token with another nonce is refused", async () => {
  const visitor = new Visitor(server);
  const authorization = await visitor.begin();
  authorization.searchParams.set("nonce", "another");
  expect((await visitor.open(await visitor.logIn("5", authorization))).hash).toBe("#sso=failed");
  await server.process.waitForOutput(/nonce/);
});

test("a sign-in is finished by a process that did not begin it, and returns to the page it began on", async () => {
  provider.register(server.url, { conformIdTokenClaims: false, clientAuthMethods: ["client_secret_basic"] });
  const visitor = new Visitor(server);
  const page = "/ops/logs/services/prod/a%2Fb?q=x+y";
  const answer = await visitor.logIn("5", await visitor.begin(`?return=${encodeURIComponent(page)}`));
  await server.restart();
  expect((await visitor.open(answer)).href).toBe(new URL(page, server.url).href);
  expect((await visitor.user()).grants).toMatchObject([{ role: "admin" }]);
});
