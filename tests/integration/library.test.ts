import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { startApp } from "../support/app.ts";
import { ROOT, stopAll, temporaryFolder } from "../support/process.ts";

afterAll(stopAll);

async function runToEnd(script) {
  const app = await startApp(script, { keepAlive: false, wait: false });
  expect(await app.exited, app.output).toBe(0);
  return app;
}

test("with no configuration, the first event prints one hint; configure() then logs to standard output", async () => {
  const app = await runToEnd(`
    import { configure, getLogger } from "logtiller";
    getLogger("shop").info("lost");
    getLogger("shop.cart").info("lost too");
    configure();
    getLogger("shop").debug("shown");`);
  expect(app.stderr).toMatch(/^logtiller: logger "shop" has no appender.*configure\(\).*\n$/);
  expect(app.stdout).toMatch(/^.*DEBUG shop - shown\n$/);
});

test("import, require and a second installed copy share one tree and one context", async () => {
  const copy = temporaryFolder();
  for (const part of ["dist", "package.json"]) {
    cpSync(join(ROOT, "packages/logtiller", part), join(copy, part), { recursive: true });
  }
  const app = await runToEnd(`
    import assert from "node:assert";
    import { createRequire } from "node:module";
    import * as imported from "logtiller";
    import * as second from "${pathToFileURL(join(copy, "dist/index.js"))}";
    const required = createRequire(import.meta.url)("logtiller");
    assert.equal(new Set([imported.getLogger, required.getLogger, second.getLogger]).size, 3);
    assert.equal(second.getLogger("shop"), imported.getLogger("shop"));

    second.configure({ appenders: { out: { type: "Console", layout: { type: "Json" } } }, root: { appenders: ["out"] } });
    required.withContext({ userId: "u7" }, () => second.getLogger("shop").info("together"));`);
  expect(JSON.parse(app.stdout)).toMatchObject({ logger: "shop", message: "together", userId: "u7" });
});

test("the examples in docs/logging.md run", async () => {
  const examples = [...readFileSync(join(ROOT, "docs/logging.md"), "utf8").matchAll(/```js\n(.*?)```/gs)];
  const apps = await Promise.all(examples.map(([, code]) => runToEnd(code)));
  expect(apps.map((app) => app.output)).toEqual([
    expect.stringMatching(/card accepted.*"userId":"u7".*\n.*retry 1 of 3.*\n.*declined/),
    expect.stringContaining("card ending 4242"),
    expect.stringContaining("SHOP - OPEN!!!"),
  ]);
});

test("loggers named per request are collected, and one that is held still follows the configuration", async () => {
  const app = await runToEnd(`
    import { setFlagsFromString } from "node:v8";
    import { runInNewContext } from "node:vm";
    import { configure, getLogger } from "logtiller";
    setFlagsFromString("--expose-gc");
    const collect = runInNewContext("gc");
    const { loggers } = globalThis[Symbol.for("logtiller.repository")];
    for (let id = 0; id < 30_000; id++) getLogger("request." + id);
    const held = getLogger("request.held");
    while (loggers.size > 20_001) await new Promise((resolve) => setTimeout(resolve, 5)).then(() => collect());
    configure({ loggers: { request: { level: "WARN" } } });
    console.log(held === getLogger("request.held"), held.isInfoEnabled, loggers.has("request.0"));`);
  expect(app.stdout).toBe("true false true\n");
});
