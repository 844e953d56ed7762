import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { startApp } from "../support/app.ts";
import { stopAll, TestProcess } from "../support/process.ts";
import { CLI, startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";

const SCRIPT = `
  import { configure, getLogger } from "logtiller";
  import { startAgent } from "logtiller/agent";
  configure({
    appenders: { out: { type: "Console" }, ledger: { type: "Memory", threshold: "INFO" } },
    root: { level: "INFO", appenders: ["out"] },
    loggers: { "shop.db": { level: "WARN" }, billing: { additivity: false, appenders: ["ledger"] } },
  });
  getLogger("shop.payments");
  startAgent({ lastWordsFolder: false });
`;

let server;
let app;

beforeAll(async () => {
  server = await startServer();
  app = await startApp(SCRIPT, { server });
});
afterEach(() => server.api.delete(`${app.path}/overrides`));
afterAll(stopAll);

const debug = (logger, path = app.path) => server.api.post(`${path}/overrides`, { logger, level: "DEBUG" });
const warningsOf = async ({ id }) => (await server.api.get(`/overrides/${id}`)).instances[0].warnings;

async function logtiller(args) {
  const env = { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: server.adminToken };
  const command = new TestProcess(process.execPath, [CLI, ...args.split(" ")], { env });
  return { code: await command.exited, stdout: command.stdout, stderr: command.stderr };
}

test("a logger that does not exist is warned of until the application creates it", async () => {
  const override = await debug("shop.payment");
  const warnings = [expect.stringMatching(/no logger "shop.payment" yet.*Did you mean "shop.payments"/)];
  expect(override.instances).toEqual([{ id: app.id, state: "applied", warnings }]);
  await app.run(`getLogger("shop.payment").debug("created late")`);
  await app.waitForOutput(/created late/);
  await expect.poll(() => warningsOf(override), { timeout: 10_000 }).toBeUndefined();
});

test("a threshold in the way is warned of until it is lowered", async () => {
  const override = await debug("billing");
  expect(override.instances[0].warnings).toEqual([expect.stringContaining("ledger (threshold INFO)")]);
  await server.api.post(`${app.path}/overrides`, { appender: { name: "ledger", threshold: "DEBUG" } });
  expect(await warningsOf(override)).toBeUndefined();
});

test("the command line names a descendant with its own level, and sets and resets it with one flag", async () => {
  const enabled = () => app.run(`getLogger("shop.db").isDebugEnabled`);
  expect(await logtiller("level prod/shop shop debug")).toMatchObject({
    code: 0,
    stderr: "Warning: shop.db (WARN) keeps its own level. Add --descendants to change it too.\n",
  });
  expect(await enabled()).toBe(false);
  expect(await logtiller("level prod/shop shop debug --descendants --for 5m")).toEqual({
    code: 0,
    stdout: expect.stringMatching(/^Set DEBUG on shop for 5m\..*\nSet DEBUG on shop\.db for .*\n$/),
    stderr: "",
  });
  expect(await enabled()).toBe(true);
  await logtiller("reset prod/shop shop --descendants");
  expect(await enabled()).toBe(false);
  expect((await server.api.get("/overrides")).overrides).toEqual([]);
});

test("a level on a whole environment cannot include descendants, so its warning does not offer that", async () => {
  const request = { logger: "shop", level: "DEBUG", when: { customer: "ada" } };
  const { overrides } = await server.api.post("/environments/prod/overrides", request);
  expect(overrides[0].instances[0].warnings).toEqual([
    "shop.db (WARN) keeps its own level. Set the level by name to change it too.",
  ]);
});

test("an instance's libraries, notices and capabilities follow its tree, and its own warnings are passed on", async () => {
  const path = "/services/prod/late";
  const instance = { id: "late-1", host: "h", pid: 1, startedAt: 1, runtime: "test", agentVersion: "0" };
  const { socket } = await connectAgent(server, {
    service: "late",
    instance: { ...instance, applicationVersion: "2.1.0" },
  });
  socket.on("overrides", ({ revision, overrides }) => {
    const results = overrides.map(({ id }) => ({ id, state: "applied", warnings: ["Only the agent knows."] }));
    socket.emit("report", { status: { revision, results } });
  });
  const report = (library, notices) => {
    const libraries = [{ levels: [{ name: "DEBUG", value: 30_000 }], ...library }];
    const head = {
      libraries,
      notices,
      appenders: [],
      threshold: "ALL",
      configuredThreshold: "ALL",
      readOnly: false,
      omittedLoggers: 0,
    };
    const root = { name: null, configuredLevel: "DEBUG", effectiveLevel: "DEBUG", additivity: true, appenders: [] };
    socket.emit("report", { tree: { head, loggers: [root] } });
  };
  const listed = async () => (await server.api.get(path)).instances[0];

  const notices = [{ code: "no-library", message: "No library is in use." }];
  report({ name: "placeholder", capabilities: ["level"] }, notices);
  await expect.poll(listed).toMatchObject({ applicationVersion: "2.1.0", libraries: [], notices });
  const override = await debug(null, path);
  expect(override.instances[0].warnings).toEqual(["No library is in use.", "Only the agent knows."]);
  expect(await logtiller("tree prod/late")).toEqual({
    code: 0,
    stdout: "",
    stderr: "Notice on late-1: No library is in use.\n",
  });

  const capabilities = ["level", "testEvent"];
  report({ name: "pino", versions: ["9.5.0"], capabilities }, []);
  await expect
    .poll(listed)
    .toMatchObject({ libraries: [{ name: "pino", versions: ["9.5.0"] }], notices: [], capabilities });
  expect(await warningsOf(override)).toEqual(["Only the agent knows."]);
  expect((await logtiller("services --instances")).stdout).toMatch(/late-1 .* 2\.1\.0 +pino 9\.5\.0$/m);
  socket.close();
});
