import { truncateSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { filesIn } from "../../packages/logtiller/src/appenders/test-support/appenders.ts";
import { runLogging } from "../support/logging-script.ts";
import { stopAll, temporaryFolder } from "../support/process.ts";

afterAll(stopAll);

const numbers = (count) => Array.from({ length: count }, (_, index) => index);
const leadingNumbers = (text) =>
  text
    .split("\n")
    .slice(0, -1)
    .map((line) => Number.parseInt(line, 10));
const flood = (count, width) => `for (let i = 0; i < ${count}; i++) log.info(String(i).padEnd(${width}, "é"));`;

describe.concurrent("files", () => {
  test.each([
    ["File", true, "process.exit(1)"],
    ["File", false, "process.exit(1)"],
    ["RollingFile", false, "throw new Error()"],
    ["File", false, "process.exitCode = 1"],
  ])("%s (immediateFlush: %s) has the last lines after %s", async (type, immediateFlush, ending) => {
    const body = `process.on("exit", () => log.info("from an exit handler")); log.info("last"); ${ending}`;
    const app = runLogging({ type, file: "app.log", immediateFlush }, body);
    expect(await app.exited).toBe(1);
    expect(app.read()).toBe("last\nfrom an exit handler\n");
  });

  test("shutting down twice drains, and logging afterwards does not throw", async () => {
    const body = `log.info("before"); await Promise.all([shutdown(), shutdown()]); log.info("after"); await shutdown();`;
    const app = runLogging({ type: "File", file: "app.log", immediateFlush: false }, body);
    expect([await app.exited, app.stderr, app.read()]).toEqual([0, "", "before\n"]);
  });

  test("process.exit writes the footer", async () => {
    const layout = { type: "Pattern", conversionPattern: "%m", header: "[", footer: "]" };
    const app = runLogging({ type: "File", file: "app.log", layout }, 'log.info("a"); process.exit();');
    await app.exited;
    expect(app.read()).toBe("[a]");
  });

  test("process.exit writes a pickup folder's mail", async () => {
    const appender = { type: "SmtpPickupDir", pickupDir: "mail", from: "a@example.com", to: "b@example.com" };
    const app = runLogging(appender, 'log.info("last"); process.exit();');
    await app.exited;
    expect(Object.values(filesIn(join(app.folder, "mail")))).toEqual([expect.stringMatching(/\r\n\r\nlast\r\n$/)]);
  });

  test.each([{ type: "File" }, { type: "RollingFile" }, { type: "RollingFile", rollingStyle: "Once" }])(
    "with appendToFile false, neither a reload nor a worker erases this run's log: %o",
    async (options) => {
      const layout = { type: "Pattern" };
      const appender = { ...options, file: "app.log", appendToFile: false, immediateFlush: false, layout };
      const reload = `configure({ appenders: { a: ${JSON.stringify(appender)} }, root: { appenders: ["a"] } });`;
      const worker = `const { configure, getLogger } = require("logtiller"); ${reload} getLogger("w").info("c");`;
      const app = runLogging(
        { ...appender, immediateFlush: true },
        `log.info("a"); ${reload} log.info("b"); await shutdown();
         new (await import("node:worker_threads")).Worker(${JSON.stringify(worker)}, { eval: true });`,
      );
      await app.exited;
      expect([app.read(), app.stderr]).toEqual(["a\nb\nc\n", ""]);
    },
  );

  // The kernel's limit on file size cuts a write short and fails the next, as a full disk does, and needs no root.
  test.each([true, false])(
    "a full disk is reported once, and writing resumes (immediateFlush: %s)",
    async (immediateFlush) => {
      const app = runLogging(
        { type: "File", file: "app.log", immediateFlush },
        `const repository = globalThis[Symbol.for("logtiller.repository")];
       ${flood(20_000, 20)} repository.drain();
       console.log("dropped", repository.appenders.get("tested").slot.dropped);
       await told(); log.info("20000"); process.exit();`,
        { shell: 'ulimit -f 100; exec "$0" "$@"' },
      );
      const dropped = Number((await app.waitForOutput(/dropped (\d+)\n/))[1]);
      const before = app.read();
      truncateSync(join(app.folder, "app.log"));
      app.child.stdin.write("go");
      await app.exited;
      expect(dropped).toBeGreaterThan(0);
      expect(leadingNumbers(before + app.read())).toEqual([...numbers(20_000 - dropped), 20_000]);
      expect(app.read()).toMatch(/^(\d+é*\n)+$/);
      expect(app.stderr).toMatch(/^logtiller: appender "tested": EFBIG.*\n(.*was truncated.*\n)?$/);
    },
  );

  test.each([
    { lockingModel: "MinimalLock" },
    { lockingModel: "MinimalLock", countDirection: 1 },
    { lockingModel: "InterProcessLock", countDirection: 1, staticLogFileName: false },
    { lockingModel: "ExclusiveLock", immediateFlush: false },
  ])("two processes that roll one file lose no line and overwrite no backup: %o", async (options) => {
    const folder = temporaryFolder();
    const appender = {
      type: "RollingFile",
      file: join(folder, "app.log"),
      rollingStyle: "Size",
      maximumFileSize: "2KB",
      maxSizeRollBackups: 1000,
      ...options,
    };
    const write = (first) =>
      `console.log("ready"); await told(); for (let i = ${first}; i < 6000; i += 2) log.info(i + " ".repeat(15)); process.exit();`;
    const apps = [0, 1].map((first) => runLogging(appender, write(first)));
    await Promise.all(apps.map((app) => app.waitForOutput(/ready/)));
    for (const app of apps) app.child.stdin.write("go");
    await Promise.all(apps.map((app) => app.exited));
    const texts = Object.values(filesIn(folder));
    expect(apps.map((app) => app.stderr)).toEqual(["", ""]);
    expect(texts.length).toBeGreaterThan(10);
    expect(leadingNumbers(texts.join("")).sort((a, b) => a - b)).toEqual(numbers(6000));
  });
});

describe.concurrent("the console", () => {
  const CONSOLE = { type: "Console" };

  test.each(["process.exit(0)", "", "await shutdown(); process.exit(0)"])(
    "a reader that is late gets every line in order, ending with: %s",
    async (ending) => {
      const app = runLogging(
        CONSOLE,
        `${flood(10_000, 100)} log.info("10000".padEnd(500_000, "é")); console.error("logged"); ${ending}`,
      );
      app.child.stdout.pause();
      await app.waitForOutput(/logged/);
      app.child.stdout.resume();
      expect(await app.exited).toBe(0);
      expect(leadingNumbers(app.stdout)).toEqual(numbers(10_001));
      expect(app.stdout).not.toContain("\ufffd");
    },
  );

  test("a slow reader on a shell's pipe gets more than the backlog holds", async () => {
    const app = runLogging(CONSOLE, `${flood(2500, 10_000)} process.exit(0);`, { shell: '"$0" "$@" | cut -c 1-6' });
    await app.exited;
    expect([leadingNumbers(app.stdout), app.stderr]).toEqual([numbers(2500), ""]);
  });

  test("a reader that is stuck does not stop the application, and the loss is reported", async () => {
    const app = runLogging(CONSOLE, `${flood(3000, 10_000)} console.error("logged");`);
    app.child.stdout.pause();
    await app.waitForOutput(/logged/);
    app.child.stdout.resume();
    await app.exited;
    const received = leadingNumbers(app.stdout);
    expect(app.stderr).toMatch(/^logtiller: .*lines are being dropped\nlogged\n$/);
    expect(received).toEqual(numbers(received.length));
    expect(received.length).toBeLessThan(2000);
  });

  test("a closed pipe is reported once, and the application goes on", async () => {
    const app = runLogging(CONSOLE, `log.info("ready"); await told(); ${flood(1000, 10)} console.error("alive");`);
    await app.waitForOutput(/ready/);
    app.child.stdout.destroy().once("close", () => app.child.stdin.end("go"));
    expect(await app.exited).toBe(0);
    expect(app.stderr).toMatch(/^logtiller: .*EPIPE[^\n]*\nalive\n$/);
  });

  test("lines keep their order among console.log's, and Debug prints nothing", async () => {
    const app = runLogging(CONSOLE, 'console.log("a"); log.info("b"); console.log("c");');
    const quiet = runLogging({ type: "Debug" }, 'log.error("unseen");');
    await Promise.all([app.exited, quiet.exited]);
    expect([app.output, quiet.output]).toEqual(["a\nb\nc\n", ""]);
  });
});

test.concurrent.each([
  { type: "Console" },
  { type: "File", file: "app.log" },
  { type: "RollingFile", file: "app.log" },
])("an application with $type loads no network, process or mail module", async (appender) => {
  const body = `log.info("a");
      const { cache } = process.getBuiltinModule("node:module").createRequire(import.meta.url);
      process.getBuiltinModule("node:fs").writeFileSync("loaded", [...process.moduleLoadList, ...Object.keys(cache)].join("\\n"));`;
  // Into a file, since for a pipe or a terminal Node's own process.stdout is a socket.
  const app = runLogging(appender, body, { shell: 'exec "$0" "$@" > out' });
  await app.exited;
  const loaded = app.read("loaded").split("\n");
  expect(loaded).toContain("NativeModule fs");
  expect(
    loaded.filter((name) =>
      /^NativeModule (net|dgram|dns|child_process|inspector|https?|tls|crypto)$|nodemailer/.test(name),
    ),
  ).toEqual([]);
});
