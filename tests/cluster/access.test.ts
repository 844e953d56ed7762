import { afterAll, beforeAll, expect, test } from "vitest";
import { startProvider } from "../support/oidc.ts";
import { stopAll } from "../support/process.ts";
import { connectConsole } from "../support/sockets.ts";
import { Visitor } from "../support/visitor.ts";
import { startPair } from "./test-support/pair.ts";

let provider: Awaited<ReturnType<typeof startProvider>>;
let pair: Awaited<ReturnType<typeof startPair>>;

beforeAll(async () => {
  provider = await startProvider();
  pair = await startPair({ ...provider.env, LOGTILLER_TRUST_PROXY: "loopback" });
  provider.register(pair.a.url);
});
afterAll(() => Promise.all([stopAll(), provider.stop()]));

test("single sign-on begun on one server ends on the other, and disabling there closes the socket here", async () => {
  const { a, b } = pair;
  provider.accounts.set("payer", { groups: ["payments"] });
  const visitor = new Visitor(a);
  const { host, pathname, search } = await visitor.logIn("payer");
  await visitor.open(b.url + pathname + search, { headers: { "x-forwarded-host": host } });
  const user = await visitor.user();
  expect(user).toMatchObject({ name: "payer", grants: [{ role: "operator" }] });

  const socket = await connectConsole(a, { headers: { cookie: visitor.cookie } });
  await b.api.patch(`/users/${user.id}`, { disabled: true });
  await expect.poll(() => socket.connected).toBe(false);
});

test("two servers never disable the last two admins between them", async () => {
  const servers = [pair.a, pair.b];
  const admin = { password: "a long password", grants: [{ role: "admin" }] };
  const admins = await Promise.all(servers.map(({ api }, n) => api.post("/users", { name: `admin-${n}`, ...admin })));
  const setBoth = (disabled) =>
    Promise.all(servers.map(({ api }, n) => api.request("PATCH", `/users/${admins[n].id}`, { disabled })));
  for (let round = 0; round < 10; round++) {
    expect((await setBoth(true)).map(({ status }) => status).sort()).toEqual([200, 409]);
    await setBoth(false);
  }
});
