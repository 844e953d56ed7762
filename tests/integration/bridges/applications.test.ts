import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { agentVariables, CONNECT_SNIPPETS } from "@logtiller/shared/connect-snippets";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startApp } from "../../support/app.ts";
import { ROOT, stopAll } from "../../support/process.ts";
import { startServer } from "../../support/server.ts";
import { operatorOf } from "./test-support/operator.ts";

let server;
beforeAll(async () => {
  server = await startServer();
});
afterAll(stopAll);

const nodeSnippets = CONNECT_SNIPPETS.filter(({ language }) => language === "javascript");

test.each(nodeSnippets)("the Connect page's $id snippet joins the console as it is", async ({ id, code }) => {
  const names = { service: `snippet-${id}`, environment: "staging" };
  const values = { url: server.url, token: server.agentToken, ...names };
  const withoutToken = await startApp(code(values), { wait: false, keepAlive: false });
  const app = await startApp(code(values), { ...names, env: { ...agentVariables(values), DEBUG: "app:*" } });
  await app.connected(server);
  expect(await operatorOf(server, app.path).search("connected")).toMatchObject([{ logger: "app.startup" }]);
  expect([await withoutToken.exited, withoutToken.stderr]).toEqual([0, ""]);
  await app.stop();
});

test.each(["fastify-pino", "express-winston"])(
  "the %s example gives DEBUG for one customer's requests",
  async (name) => {
    const script = `await import(${JSON.stringify(join(ROOT, `examples/dist/${name}.js`))});`;
    const app = await startApp(script, { server, service: name, env: { PORT: "0" } });
    const [, url] = await app.waitForOutput(/listening at (http:[^"]+)/);
    const operator = operatorOf(server, app.path);
    await operator.override({ logger: "shop", level: "DEBUG", consoleOnly: true, when: { userId: "u7" } });

    const pay = (user) =>
      fetch(`${url}/orders/1/pay`, { method: "POST", headers: { "x-user-id": user, "x-request-id": `of-${user}` } });
    expect((await Promise.all(["u7", "u8"].map(pay))).map(({ status }) => status)).toEqual([200, 200]);
    const found = async (user) =>
      (await operator.search(`requestId:of-${user} logger:shop`)).map(({ message }) => message);
    expect(await found("u7")).toEqual(["card accepted", "charging card", "loading order"]);
    expect(await found("u8")).toEqual(["card accepted"]);
    expect(await operator.search("charging")).toMatchObject([{ properties: { card: { number: "[Redacted]" } } }]);
    await expect.poll(() => app.stdout.match(/card accepted/g)?.length).toBe(2);
    expect(app.stdout).not.toMatch(/charging|userId/);
    await app.stop();
  },
);

test("one CommonJS process uses all four at once, and the console names the thresholds that hide DEBUG", async () => {
  const app = await startApp("", {
    service: "several",
    env: { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: server.agentToken },
  });
  writeFileSync(
    join(app.folder, "main.cjs"),
    `const [pino, winston, log4js, debug] = ["pino", "winston", "log4js", "debug"].map(require);
    const web = pino({}, pino.multistream([{ write() {} }]));
    const mail = winston.createLogger({ transports: [new winston.Transport({ level: "info", log: (info, done) => done() })] });
    log4js.configure({
      appenders: { out: { type: "recording" }, errors: { type: "logLevelFilter", appender: "out", level: "error" } },
      categories: { default: { appenders: ["errors"], level: "info" } },
    });
    require("logtiller/agent").startAgent({
      bridges: [
        require("logtiller/pino").pinoBridge(web),
        require("logtiller/winston").winstonBridge(mail),
        require("logtiller/log4js").log4jsBridge(log4js),
        require("logtiller/debug").debugBridge(),
      ],
    });
    const loggers = [web.child({ module: "web" }), mail.child({ module: "mail" }), log4js.getLogger("jobs"), { debug: debug("db:pool") }];
    module.exports = (text) => loggers.forEach((logger) => logger.debug(text));`,
  );
  const whisper = (text) => app.run(`(await import("./main.cjs")).default("${text}")`);
  await whisper("before");
  await app.connected(server);
  const operator = operatorOf(server, app.path);
  const heardBy = async (text) => {
    await whisper(text);
    return (await operator.search(text)).map(({ logger }) => logger).sort();
  };

  expect((await operator.tree()).libraries.map(({ name }) => name)).toEqual(["pino", "winston", "log4js", "debug"]);
  const { appenders } = await server.api.get(`${app.path}/appenders`);
  expect(appenders.find(({ name }) => name === "errors")).toMatchObject({ library: "log4js", threshold: "ERROR" });
  await operator.override({ logger: null, level: "DEBUG" });
  expect(await heardBy("first")).toEqual(["web"]);
  for (const logger of ["mail", "jobs", "db"]) await operator.override({ logger, level: "DEBUG", consoleOnly: true });
  expect(await heardBy("second")).toEqual(["db.pool", "jobs", "mail", "web"]);

  for (const [logger, appender] of Object.entries({ web: "stream", mail: "transport", jobs: "errors" })) {
    await operator.override({ logger, level: "DEBUG" });
    const { written, steps } = await server.api.get(`${app.path}/route?logger=${logger}&level=DEBUG`);
    const hiding = steps.find(({ cause }) => cause === "threshold");
    expect([written, hiding?.appender]).toEqual(["no", appender]);
    await operator.override(hiding.fix.request);
    const { delivered } = await server.api.post(`${app.path}/test-event`, { logger, level: "DEBUG" });
    expect(delivered).toEqual([appender]);
  }
  await app.stop();
});

test.each([
  ["pino", "pino({}, { write() {} })", "pino"],
  ["pino9", "pino({}, { write() {} })", "pino"],
  [
    "winston",
    "winston.createLogger({ transports: [new winston.Transport({ log: (info, done) => done() })] })",
    "winston",
  ],
])("a million per-request children of %s leave memory and the tree flat", async (id, root, name) => {
  const app = await startApp(
    `import ${name} from "${id}";
    import { startAgent } from "logtiller/agent";
    import { ${name}Bridge } from "logtiller/${name}";
    const root = ${root};
    startAgent({ bridges: [${name}Bridge(root)] });
    const http = root.child({ module: "http" });
    // In one go, so that nothing that waits for a turn of the event loop can let go of them.
    function heapAfter(children) {
      for (let id = 0; id < children; id++) {
        const child = http.child(id % 10 ? { id } : { id, component: "db" });
        if (id % 100 === 0) child.debug("x");
      }
      gc();
      return process.memoryUsage().heapUsed;
    }`,
    { server, service: `million-${id}`, nodeArgs: ["--expose-gc"] },
  );
  expect(await app.run("-heapAfter(10_000) + heapAfter(1_000_000)")).toBeLessThan(3_000_000);
  const names = async () => (await operatorOf(server, app.path).tree()).loggers.map((logger) => logger.name);
  await expect.poll(names).toEqual([null, "http", "http.db"]);
  await app.stop();
});
