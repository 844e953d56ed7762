import { once } from "node:events";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { build } from "tsdown";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startApp } from "../support/app.ts";
import { stopAll, TestProcess, temporaryFolder } from "../support/process.ts";
import { startServer } from "../support/server.ts";

const START = `
import { configure, getLogger } from "logtiller";
import { startAgent } from "logtiller/agent";
configure({ root: { level: "DEBUG" } });
const agent = startAgent();
const log = getLogger("shop");
`;

let server;
beforeAll(async () => {
  server = await startServer();
});
afterAll(stopAll);

async function listening(onConnection) {
  const listener = createServer(onConnection).listen(0, "127.0.0.1");
  await once(listener, "listening");
  onTestFinished(() => void listener.close());
  return { listener, env: { LOGTILLER_URL: `http://127.0.0.1:${listener.address().port}`, LOGTILLER_TOKEN: "t" } };
}

describe("a finished script exits by itself", () => {
  /** Lives until the test says so, and complains if it then lives on until a timeout of the agent or its socket. */
  const SCRIPT = `${START}
    const hold = setInterval(() => {}, 1000);
    function finish() {
      clearInterval(hold);
      setTimeout(() => console.log("lingered"), 8000).unref();
    }`;
  const finishes = async (app) => {
    await app.run("finish()");
    expect([await app.exited, app.stdout]).toEqual([0, ""]);
  };

  test("when the server accepts the connection and says nothing", async () => {
    const { listener, env } = await listening((socket) => socket.on("error", () => {}).resume());
    const dialled = once(listener, "connection");
    const app = await startApp(SCRIPT, { env, keepAlive: false });
    await dialled;
    await finishes(app);
  });

  test("when packets to the server vanish", async () => {
    // The system drops connection requests to a listener that is frozen with a full backlog.
    const hole = await startApp(`
      import { createServer } from "node:net";
      const listener = createServer().listen({ port: 0, host: "127.0.0.1", backlog: 1 }, () => console.log(listener.address().port));`);
    const [port] = await hole.waitForOutput(/\d+/);
    hole.freeze();
    const fillers = Array.from({ length: 6 }, () => connect(Number(port), "127.0.0.1").on("error", () => {}));
    onTestFinished(() => fillers.forEach((socket) => void socket.destroy()));
    const env = { LOGTILLER_URL: `http://127.0.0.1:${port}`, LOGTILLER_TOKEN: "t" };
    const app = await startApp(SCRIPT, { env, keepAlive: false });
    await expect.poll(() => app.run("process.getActiveResourcesInfo()")).toContain("ConnectWrap");
    await finishes(app);
  });

  test("when it stops its agent while the server is frozen", async () => {
    const app = await startApp(SCRIPT, { server, service: "stopping", keepAlive: false });
    await app.connected(server);
    server.process.freeze();
    onTestFinished(() => server.process.thaw());
    await app.run("agent.stop()");
    await finishes(app);
  });

  test("and a flight recorder's capture of its last error still leaves", async () => {
    const app = await startApp(SCRIPT, { server, service: "recorded", keepAlive: false });
    await app.connected(server);
    await server.api.post(`${app.path}/overrides`, { logger: "shop", flightRecorder: true, level: "TRACE" });
    await expect.poll(() => app.run("log.isTraceEnabled")).toBe(true);
    await app.run('(log.error("last"), finish())');
    expect(await app.exited).toBe(0);
    await expect
      .poll(() => server.api.get("/captures?service=recorded"))
      .toMatchObject({ captures: [{ title: "last" }] });
  });

  test("when it waits for ready, which says whether the token was taken", async () => {
    const run = async (env) => {
      const app = await startApp(`${START} console.log(await agent.ready);`, { server, env, keepAlive: false });
      return [await app.exited, app.stdout, app.stderr];
    };
    expect(await Promise.all([run({}), run({ LOGTILLER_TOKEN: "wrong" })])).toEqual([
      [0, "true\n", ""],
      [0, "false\n", expect.stringContaining("refused the agent's token")],
    ]);
  });
});

describe("starting", () => {
  test("socket.io loads after startAgent has returned, and re2js when a query needs it", async () => {
    const app = await startApp(
      `import { createRequire } from "node:module";
      const require = createRequire(import.meta.url);
      require("logtiller/agent").startAgent();
      const loaded = (name) => Object.keys(require.cache).some((path) => path.includes("/node_modules/" + name + "/"));
      const atStart = ["ws", "socket.io-client", "re2js", "zod"].filter(loaded);
      (await import("logtiller")).getLogger("a").info("order 12");`,
      { server, service: "lazy" },
    );
    const state = () => app.run('[atStart, ["socket.io-client", "re2js", "zod"].filter(loaded)]');
    expect((await server.api.get(`${app.path}/events?q=order`)).events).toHaveLength(1);
    expect(await state()).toEqual([[], ["socket.io-client"]]);
    expect((await server.api.get(`${app.path}/events?q=/[0-9]/`)).events).toHaveLength(1);
    expect(await state()).toEqual([[], ["socket.io-client", "re2js"]]);
  });

  test("logtiller/register starts it from the environment, and gives way to the application's own", async () => {
    const script = `import { getLogger } from "logtiller"; import { startAgent } from "logtiller/agent"; getLogger("a").info("hello");`;
    const app = await startApp(script, { server, service: "registered", nodeArgs: ["--import", "logtiller/register"] });
    expect((await server.api.get(`${app.path}/events`)).events).toMatchObject([{ message: "hello" }]);
    expect(await app.run("startAgent({ readOnly: true }).ready")).toBe(true);
    await expect(app.run("startAgent()")).rejects.toThrow("already running");
  });

  test("logtiller/register without a token says so, and lets the application run", async () => {
    const app = await startApp('console.log("ran")', {
      nodeArgs: ["--require", "logtiller/register"],
      keepAlive: false,
    });
    expect([await app.exited, app.stdout, app.stderr]).toEqual([
      0,
      "ran\n",
      expect.stringContaining("LOGTILLER_TOKEN"),
    ]);
  });

  test.each([
    ["cjs", "entry.cjs"],
    ["esm", "entry.mjs"],
  ])("an application in one %s file connects and is searched", async (format, file) => {
    const source = await startApp("", { keepAlive: false });
    writeFileSync(join(source.folder, "entry.mjs"), `${START} log.info("bundled 7"); setTimeout(() => {}, 60_000);`);
    const outDir = temporaryFolder();
    await build({
      config: false,
      cwd: source.folder,
      entry: "entry.mjs",
      outDir,
      format,
      deps: { alwaysBundle: () => true },
      outputOptions: { codeSplitting: false },
      logLevel: "silent",
    });
    expect(readdirSync(outDir)).toEqual([file]);
    const env = { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: server.agentToken, LOGTILLER_SERVICE: format };
    new TestProcess(process.execPath, [file], { cwd: outDir, env });
    const found = () => server.api.get(`/services/default/${format}/events?q=/d.7/`).then(({ events }) => events);
    await expect.poll(found).toMatchObject([{ message: "bundled 7" }]);
  });
});

test("with the server down, the heap stays within the buffer's bound, even for slices of huge strings", async () => {
  const { listener, env } = await listening();
  listener.close();
  const app = await startApp(
    `${START}
    const heap = () => (gc(), process.memoryUsage().heapUsed / 2 ** 20);
    function growth(events, write) {
      for (let index = 0; index < events; index++) write(index);
      return heap() - before;
    }
    await import("socket.io-client");
    const before = heap();`,
    { env, nodeArgs: ["--expose-gc"] },
  );
  const slices = `(i) => { const body = (i + "x".repeat(500_000)).toUpperCase(); log.warn(body.slice(0, 30), { a: [body.slice(5, 40)] }); }`;
  const wide = `(i) => log.debug("語".repeat(600) + i, { list: Array.from({ length: 20 }, (_, n) => ({ n: n + 0.5 })) })`;
  expect(await app.run(`growth(200, ${slices})`)).toBeLessThan(5);
  expect(await app.run(`growth(12_000, ${wide})`)).toBeLessThan(16 + 3);
  expect(await app.run(`growth(100_000, (i) => log.debug("event " + i, { i }))`)).toBeLessThan(8);
});

describe("last words", () => {
  const CRASH = `log.debug("just before", { password: "hunter2" }); setImmediate(() => { throw new Error("boom"); });`;
  const filesIn = (folder) =>
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name));
  async function run(script, service, folder, env = {}) {
    const app = await startApp(script, {
      server,
      service,
      wait: false,
      env: { LOGTILLER_LAST_WORDS_FOLDER: folder, ...env },
    });
    return [await app.exited, app.stderr.replaceAll(app.folder, "")];
  }

  test("the process dies as it would, and one of the next instances uploads its buffer", async () => {
    const folder = temporaryFolder();
    const [watched, plain] = await Promise.all([
      run(START + CRASH, "crashing", folder),
      run(START.replace("startAgent()", "0") + CRASH.replace("log.debug", "void    "), "crashing", folder),
    ]);
    const withoutColumns = ([code, text]) => [code, text.replace(/^.*just before.*\n.*\n|:\d+\)/gm, "")];
    expect(withoutColumns(watched)).toEqual(withoutColumns(plain));
    expect(watched).toEqual([1, expect.stringContaining("Error: boom")]);

    const [file] = filesIn(folder);
    expect([statSync(file).mode & 0o777, statSync(join(file, "..")).mode & 0o777]).toEqual([0o600, 0o700]);
    expect(readFileSync(file, "utf8")).not.toContain("hunter2");

    const options = { server, service: "crashing", env: { LOGTILLER_LAST_WORDS_FOLDER: folder } };
    const [app] = await Promise.all([startApp(START, options), startApp(START, options)]);
    await expect.poll(() => filesIn(folder)).toEqual([]);
    const { captures } = await server.api.get("/captures?service=crashing");
    expect(captures).toMatchObject([{ kind: "last-words", title: "boom" }]);
    const { events } = await server.api.get(`/captures/${captures[0].id}/events`);
    expect(events.map(({ message }) => message)).toEqual(["Uncaught exception: boom", "just before"]);
    const { instances } = await server.api.get(app.path);
    expect(instances.filter(({ crashCaptureId }) => crashCaptureId === captures[0].id)).toHaveLength(1);
  });

  test.each([
    ["an unhandled rejection", 'Promise.reject(new Error("boom"));', 1, 1],
    [
      "a handler that exits",
      `process.on("uncaughtException", () => setImmediate(() => process.exit(3))); ${CRASH}`,
      3,
      1,
    ],
    [
      "a handler that recovers",
      `process.on("uncaughtException", () => setImmediate(() => process.exit(0))); ${CRASH}`,
      0,
      0,
    ],
  ])("%s", async (_, script, exitCode, files) => {
    const folder = temporaryFolder();
    const [code] = await run(START + script, "dying", folder, { LOGTILLER_TOKEN: "wrong" });
    expect([code, filesIn(folder).length]).toEqual([exitCode, files]);
  });

  test("a folder that cannot be written is reported, and changes no exit code", async () => {
    const file = join(temporaryFolder(), "file");
    writeFileSync(file, "");
    const [code, output] = await run(START + CRASH, "dying", file);
    expect([code, output]).toEqual([1, expect.stringMatching(/could not be saved.*Error: boom/s)]);
  });
});
