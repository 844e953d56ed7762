import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startApp } from "../../support/app.ts";
import { stopAll } from "../../support/process.ts";
import { startServer } from "../../support/server.ts";
import { operatorOf } from "./test-support/operator.ts";

let server;
let services = 0;
beforeAll(async () => {
  server = await startServer();
});
afterAll(stopAll);

const PRELUDE = `
  import { createRequire } from "node:module";
  const require = createRequire(import.meta.url);
  const out = [];
  const sink = { write: (line) => out.push(JSON.parse(line).msg) };
  const writes = (action) => { out.length = 0; action(); return [...out]; };`;

async function registered(script, env = {}, nodeArgs = []) {
  const options = {
    server,
    service: `app-${++services}`,
    env,
    nodeArgs: [...nodeArgs, "--import", "logtiller/register"],
  };
  const app = await startApp(PRELUDE + script, options);
  onTestFinished(() => app.stop());
  const operator = operatorOf(server, app.path);
  return {
    app,
    ...operator,
    writes: (code) => app.run(`writes(() => { ${code} })`),
    names: async () => (await operator.tree()).loggers.map(({ name }) => name).sort(),
    instances: async () => (await server.api.get(app.path)).instances,
    said: async (query = "") =>
      (await operator.search(query)).map(({ logger, message }) => `${logger}: ${message}`).sort(),
    /** Writes files beside the application. */
    add(files) {
      for (const [name, text] of Object.entries(files)) {
        mkdirSync(dirname(join(app.folder, name)), { recursive: true });
        writeFileSync(join(app.folder, name), text);
      }
    },
  };
}

describe("logtiller/register", () => {
  test("roots of two copies of pino are siblings, each with a level of its own, and the root reaches both", async () => {
    const { app, names, override, resetAll, writes, logger, instances } = await registered(`
      import pino from "pino";
      const db = pino({ name: "db", level: "warn" }, sink);
      const pool = db.child({ module: "pool" });
      const web = require("pino9")({ name: "web" }, sink);`);
    const all = 'db.debug("db"); pool.debug("pool"); web.debug("web")';
    await expect.poll(names).toEqual(["db", "db.pool", null, "web"]);
    expect([(await logger("db")).effectiveLevel, (await logger("web")).effectiveLevel]).toEqual(["WARN", "INFO"]);
    await override({ logger: "db", level: "DEBUG" });
    expect(await writes(all)).toEqual(["db", "pool"]);
    await resetAll();
    expect(await writes(all)).toEqual([]);
    await override({ logger: null, level: "DEBUG" });
    expect(await writes(all)).toEqual(["db", "pool", "web"]);
    const versions = [expect.stringMatching(/^10\./), expect.stringMatching(/^9\./)];
    expect(await instances()).toMatchObject([{ libraries: [{ name: "pino", versions }], notices: [] }]);
    expect(app.stderr).toBe("");
  });

  test("winston's roots are named by defaultMeta, a container's key, a label and a call's context", async () => {
    const { app, names, override, said, tree } = await registered(`
      import winston from "winston";
      const { format, createLogger } = winston;
      const transports = [new winston.transports.Console({ forceConsole: true })];
      const plain = format.printf(({ message }) => message);
      const db = createLogger({ defaultMeta: { module: "db" }, format: plain, transports });
      const mail = winston.loggers.add("mail", { format: plain, transports });
      const jobs = createLogger({ format: format.combine(format.label({ label: "jobs" }), plain), transports });
      const shared = createLogger({ format: plain, transports });
      const all = () => [db.debug("1"), mail.debug("2"), jobs.debug("3"), shared.debug("4", { context: "Orders" })].length;
      all();`);
    await expect.poll(names).toEqual(["Orders", "db", "jobs", "mail", null]);
    expect((await server.api.get(`${app.path}/appenders`)).appenders).toMatchObject([{ name: "console" }]);
    for (const logger of ["mail", "Orders"]) await override({ logger, level: "DEBUG" });
    await app.run("all()");
    await expect.poll(() => app.stdout).toBe("2\n4\n");
    // The transport writes through console, and each line is recorded once.
    expect(await said()).toEqual(["Orders: 4", "mail: 2"]);
    expect((await tree()).libraries.map(({ name }) => name)).toEqual(["winston"]);
  });

  test("libraries that load later join the running agent, and take an override that waits for them", async () => {
    const { app, override, said, instances, tree, writes } = await registered('require("winston"); require("log4js");');
    expect(await instances()).toMatchObject([{ notices: [{ code: "no-library" }] }]);
    for (const logger of ["late", "old.db", "cart"]) await override({ logger, level: "DEBUG" });
    await app.run('void console.log("plain %d", 1, { password: "hunter2" })');
    await app.run(`void require("./node_modules/compression/node_modules/debug")("old:db")("debug 2")`);
    await app.run('void require("log4js").getLogger("cart").debug("log4js")');
    expect(await writes('require("pino")({}, sink).debug({ context: "late" }, "pino")')).toEqual(["pino"]);
    expect(await said()).toEqual([
      "cart: log4js",
      "console: plain 1 { password: '[REDACTED]' }",
      "late: pino",
      "old.db: debug 2",
    ]);
    await expect
      .poll(async () => (await tree()).libraries.map(({ name }) => name))
      .toEqual(["log4js", "pino", "debug", "console"]);
    expect(await instances()).toMatchObject([{ id: app.id, connected: true, notices: [] }]);
  });

  test("with no override, every library writes what it would have", async () => {
    const script = `${PRELUDE}
      let count = 0;
      const counted = { toString: () => String(count++) };
      console.log("%s", counted); console.error("%s", counted); console.table([1]); console.group("g"); console.info("a\\nb");
      console.groupEnd();
      require("pino")({ base: null, timestamp: false, mixin: () => ({ count: count++ }) }, process.stdout).child({ context: "A" }).info("pino");
      const winston = require("winston");
      winston.add(new winston.transports.Console({ format: winston.format.simple() }));
      winston.info("winston", { context: "B" }).debug("off");
      const log4js = require("log4js").configure({
        appenders: { out: { type: "console", layout: { type: "pattern", pattern: "%c %f{1}:%l %m" } } },
        categories: { default: { appenders: ["out"], level: "info", enableCallStack: true } },
      });
      log4js.getLogger("c").info("log4js");
      for (const name of ["on", "off"]) require("debug")(name)("debug");
      console.log("%s", counted);`;
    const run = async (nodeArgs) => {
      const env = { DEBUG: "on", DEBUG_HIDE_DATE: "true", LOGTILLER_NAMES: "files" };
      const app = await startApp(script, { server, service: "same", nodeArgs, env, keepAlive: false });
      return [await app.exited, app.stdout, app.stderr];
    };
    const [plain, bridged] = await Promise.all([run([]), run(["--require", "logtiller/register"])]);
    expect(plain[1]).toMatch(/"msg":"pino".*info: winston.*app\.mjs:\d+ log4js\n3\n$/s);
    expect(bridged).toEqual(plain);
  });

  test("one shared logger gives a tree of source files, through wrappers, dependencies and source maps", async () => {
    const { app, add, names, override, writes, said } = await registered(
      `globalThis.log = require("pino")({}, sink);
       const call = (file) => require(file)(file);`,
      { LOGTILLER_NAMES: "files" },
      ["--enable-source-maps"],
    );
    const direct = "module.exports = (text) => void log.debug(text);";
    const map = { version: 3, sources: ["../src/billing/invoice.ts"], names: [], mappings: "AAAA" };
    add({
      "src/orders/orders.service.js": direct,
      "src/logger.js": direct,
      "src/orders/cart/index.js": 'module.exports = (text) => void require("../../logger.js")(text);',
      "lib/node_modules/@acme/pay/index.js": direct,
      "dist/main.js": `${direct}\n//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify(map))}`,
    });
    const files = [
      "./src/orders/orders.service.js",
      "./src/orders/cart",
      "./lib/node_modules/@acme/pay",
      "./dist/main.js",
    ];
    const all = `${JSON.stringify(files)}.forEach(call)`;
    expect(await writes(all)).toEqual([]);
    await expect
      .poll(names)
      .toEqual(["@acme/pay", "billing", "billing.invoice", null, "orders", "orders.cart", "orders.service"]);
    await override({ logger: "orders", level: "DEBUG" });
    expect(await writes(all)).toEqual(files.slice(0, 2));
    expect(await said()).toEqual([`orders.cart: ${files[1]}`, `orders.service: ${files[0]}`]);
    expect(app.stderr).toBe("");
  });

  test("a version that cannot be bridged is left alone and named, and so is a lone logger", async () => {
    const { app, add, instances } = await registered('require("pino")({}, sink).info("x");');
    add({
      "lib/node_modules/pino/package.json": '{ "name": "pino", "version": "6.14.0" }',
      "lib/node_modules/pino/pino.js": "module.exports = 6;",
    });
    expect(await app.run('require("./lib/node_modules/pino/pino.js")')).toBe(6);
    const notices = [
      { code: "unnamed-loggers" },
      { code: "unsupported-version", message: expect.stringContaining("pino 6.14.0") },
    ];
    await expect.poll(instances).toMatchObject([{ notices }]);
  });

  test("variables choose the libraries and set the limits", async () => {
    const { app, said, instances } = await registered(
      `const log = require("pino")({}, sink);
       console.log("left out");
       log.child({ module: "hr" }).info("hidden");
       log.child({ module: "shop" }).info("card 4242");`,
      {
        LOGTILLER_BRIDGES: "pino",
        LOGTILLER_HIDDEN_LOGGERS: "audit, hr",
        LOGTILLER_REDACT_PATTERNS: "\\d{4}",
        LOGTILLER_READ_ONLY: "true",
        LOGTILLER_APPLICATION_VERSION: "4.5.6",
      },
    );
    expect(await said()).toEqual(["shop: card [REDACTED]"]);
    expect(await instances()).toMatchObject([{ id: app.id, applicationVersion: "4.5.6", capabilities: [] }]);
  });

  test("the application's own agent takes over as the same instance, with the names that its bridge always gave", async () => {
    const { app, names, instances, override, writes } = await registered(`
      import { startAgent } from "logtiller/agent";
      import { pinoBridge } from "logtiller/pino";
      const root = require("pino9")({ name: "app" }, sink);
      const early = root.child({ module: "shop" });
      const start = () => startAgent({ lockedLoggers: ["audit"], bridges: [pinoBridge(root), pinoBridge(early)] });`);
    expect(await app.run("start().ready")).toBe(true);
    await expect.poll(names).toEqual(["audit", null, "shop"]);
    await override({ logger: "shop", level: "DEBUG" });
    expect(await writes('early.debug("on")')).toEqual(["on"]);
    // As after a hot reload.
    expect(await app.run("start().instanceId")).toBe(app.id);
    expect(await instances()).toMatchObject([{ id: app.id, connected: true }]);
  });

  test("switched off, neither it nor startAgent needs a token or touches anything", async () => {
    const script = `
      import { startAgent } from "logtiller/agent";
      console.log(await startAgent({ enabled: true }).ready, console.log.name);`;
    const options = {
      keepAlive: false,
      nodeArgs: ["--import", "logtiller/register"],
      env: { LOGTILLER_ENABLED: "false" },
    };
    const app = await startApp(script, options);
    expect([await app.exited, app.stdout, app.stderr]).toEqual([0, "false log\n", ""]);
  });
});
