import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Api } from "../support/api.ts";
import { stopAll, TestProcess } from "../support/process.ts";
import { ADMIN, CLI, startServer, type TestServer } from "../support/server.ts";
import { connectConsole } from "../support/sockets.ts";

const PASSWORD = "the first password";
let server: TestServer;

beforeAll(async () => {
  const preload = new URL("test-support/quick-passwords.js", import.meta.url);
  server = await startServer({ env: { NODE_OPTIONS: `--import ${preload}` } });
  await server.createAdmin();
});
afterAll(stopAll);

const withCookie = ({ headers }) => server.api.as(undefined).with({ cookie: headers.getSetCookie()[0]?.split(";")[0] });
const trySignIn = (username, password = PASSWORD) =>
  server.api.as(undefined).request("POST", "/session", { username, password });
const isSignedIn = async (browser: Api) => (await browser.get("/session")).user !== null;
const tail = (socket) => socket.emitWithAck("tail.start", { id: "t", environment: "prod" });

async function addUser(name: string, ...grants: object[]) {
  const { id } = await server.api.post("/users", { name, password: PASSWORD, grants });
  const browser = withCookie(await trySignIn(name));
  return { path: `/users/${id}`, browser, socket: await connectConsole(server, browser) };
}

test("demoting, disabling and deleting hold at once, on open sockets too, and each is audited", async () => {
  const { path, browser, socket } = await addUser(" Night-Shift ", { role: "operator", environment: "prod" });
  expect(await tail(socket)).toEqual({ ok: true });

  await server.api.patch(path, { grants: [{ role: "viewer", environment: "staging" }] });
  await expect.poll(() => socket.connected).toBe(false);
  const again = await connectConsole(server, browser);
  expect(await tail(again)).toMatchObject({ problem: { status: 403 } });

  await server.api.patch(path, { disabled: true });
  await expect.poll(() => again.connected).toBe(false);
  expect((await trySignIn("night-shift")).body).toMatchObject({
    status: 403,
    detail: expect.stringMatching(/disabled/),
  });
  await server.api.patch(path, { disabled: false });
  expect(await isSignedIn(browser)).toBe(false);

  const last = await connectConsole(server, withCookie(await trySignIn("night-shift")));
  await server.api.delete(path);
  await expect.poll(() => last.connected).toBe(false);

  const { entries } = await server.api.get("/audit?q=night-shift");
  expect(entries.map(({ action }) => action).reverse()).toEqual([
    "user.created",
    "session.started",
    "user.grants-changed",
    "user.disabled",
    "user.enabled",
    "session.started",
    "user.deleted",
  ]);
  expect(JSON.stringify(entries)).not.toMatch(/scrypt|first password/);
});

test("changing one's password takes the current one, and ends the older sessions, as a reset does", async () => {
  const { path, browser, socket } = await addUser("forgetful", { role: "viewer" });
  const change = (currentPassword) =>
    browser.request("PUT", "/session/password", { currentPassword, newPassword: "the second password" });
  expect((await change("a guess")).body.errors).toMatchObject([{ field: "currentPassword" }]);
  const renewed = withCookie(await change(PASSWORD));
  expect([await isSignedIn(browser), await isSignedIn(renewed)]).toEqual([false, true]);
  await expect.poll(() => socket.connected).toBe(false);

  const [, overlapping] = await Promise.all([
    server.api.patch(path, { password: "the third password" }),
    trySignIn("forgetful", "the second password"),
  ]);
  expect([await isSignedIn(renewed), await isSignedIn(withCookie(overlapping))]).toEqual([false, false]);
  expect((await trySignIn("forgetful", "the third password")).status).toBe(200);
});

test.each([
  ["a name that is taken", { name: "ADMIN" }, 409, /already a user admin/],
  ["the name of another actor", { name: "system" }, 400, /^name/],
  ["a name like a token's", { name: "deploy (token)" }, 400, /^name/],
  ["a short password", { password: "short" }, 400, /^password/],
  ["no role", { grants: [] }, 400, /^grants/],
  ["a misspelt scope", { grants: [{ role: "admin", enviroment: "prod" }] }, 400, /^grants.0.enviroment/],
])("a user with %s is refused", async (_what, fields, status, detail) => {
  const user = { name: "new", password: PASSWORD, grants: [{ role: "viewer" }], ...fields };
  const { body } = await server.api.request("POST", "/users", user);
  expect(body).toMatchObject({ status, detail: expect.stringMatching(detail) });
});

test("an environment's admin can neither grant beyond it nor take over a user who reaches beyond it", async () => {
  const lead = await addUser("qa-lead", { role: "admin", environment: "qa" });
  const grants = [
    { role: "viewer", environment: "qa" },
    { role: "viewer", environment: "prod" },
  ];
  const wider = await server.api.post("/users", { name: "wider", password: PASSWORD, grants });
  const status = async (...request) => (await lead.browser.request(...request)).status;

  expect(await status("PATCH", lead.path, { grants: [{ role: "admin" }] })).toBe(403);
  expect(await status("PATCH", lead.path, { grants: [{ role: "viewer", service: "shop" }] })).toBe(403);
  expect(await status("POST", "/users", { name: "puppet", password: PASSWORD, grants })).toBe(403);
  expect(await status("PATCH", `/users/${wider.id}`, { password: "taken over at last" })).toBe(404);
  expect(await status("PATCH", lead.path, { password: "without the current one" })).toBe(409);
  expect((await lead.browser.get("/users")).users).toMatchObject([{ name: "qa-lead" }]);
  const { entries } = await lead.browser.get("/audit?action=user");
  expect(entries).toMatchObject([{ summary: "Created the user qa-lead, admin for all of qa" }]);
});

test("the last admin of everything stays, even when two are removed at the same moment", async () => {
  const first = (await server.api.get("/users")).users.find(({ name }) => name === ADMIN.username);
  const path = `/users/${first.id}`;
  for (const change of [{ disabled: true }, { grants: [{ role: "admin", environment: "prod" }] }]) {
    expect((await server.api.request("PATCH", path, change)).body.detail).toMatch(/last admin/);
  }
  expect((await server.api.request("DELETE", path)).status).toBe(409);

  const second = await server.api.post("/users", { name: "deputy", password: PASSWORD, grants: [{ role: "admin" }] });
  const disable = ({ id }) => server.api.request("PATCH", `/users/${id}`, { disabled: true });
  expect((await Promise.all([first, second].map(disable))).map(({ status }) => status).sort()).toEqual([200, 409]);
});

describe("logtiller reset-password", () => {
  async function reset(args: string[], input = "") {
    const env = { ...server.options.env, LOGTILLER_DATA_DIR: server.dataDir };
    const command = new TestProcess(process.execPath, [CLI, "reset-password", ...args], { env, stdio: "pipe" });
    command.child.stdin.end(input);
    return { status: await command.exited, output: command.output };
  }

  test("lets a disabled admin back in while the server runs, and is audited", async () => {
    expect(await reset([])).toEqual({ status: 1, output: expect.stringContaining("The admins are: admin, deputy.") });
    const { name } = (await server.api.get("/users")).users.find(({ disabled }) => disabled);
    const { output } = await reset([name]);
    expect(output).toMatch(/^\w+ can sign in with this password.*\s+\S+\s+$/);
    expect((await trySignIn(name, /^ +(\S+)$/m.exec(output)[1])).status).toBe(200);
    const { entries } = await server.api.get("/audit?actor=logtiller reset-password");
    expect(entries.map(({ action }) => action)).toEqual(["user.enabled", "user.password-changed"]);
  });

  test("creates an admin only when told to", async () => {
    expect(await reset(["rescue"])).toEqual({ status: 1, output: expect.stringContaining("There is no user rescue") });
    expect((await reset(["rescue", "--admin", "--password-stdin"], `${PASSWORD}\r\n`)).status).toBe(0);
    expect((await trySignIn("rescue")).body.user.grants).toEqual([{ role: "admin", environment: null, service: null }]);
  });

  test("makes no database in the wrong place", async () => {
    const file = join(server.dataDir, "elsewhere.db");
    expect((await reset(["--database-url", `file:${file}`])).output).toContain("There is no database");
    expect(existsSync(file)).toBe(false);
  });
});
