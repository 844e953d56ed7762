import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "tsdown";
import { afterAll, expect, test } from "vitest";
import { ROOT, stopAll, TestProcess, temporaryFolder } from "../support/process.ts";
import { CLI } from "../support/server.ts";

afterAll(stopAll);

const SHOP = readFileSync(join(ROOT, "packages/logtiller/src/config/file/fixtures/shop.config"), "utf8");

function folderWith(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

function installLibrary(folder) {
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  return folder;
}

async function node(cwd, ...args) {
  const started = new TestProcess(process.execPath, args, { cwd });
  return { code: await started.exited, stdout: started.stdout, stderr: started.stderr };
}

test("check prints the tree, appenders and warnings, exits 0, and creates nothing", async () => {
  const folder = folderWith({ "log4net.config": SHOP.replace("<maxSizeRollBackups", "<maxSizeRollBackup") });
  const { code, stdout } = await node(folder, CLI, "check", "log4net.config");
  expect(code).toBe(0);
  expect(stdout).toMatch(/shop\.payments +AUDIT +-> disk \(not additive\)/);
  expect(stdout).toContain('file: "logs/café.log"');
  expect(stdout).toMatch(/line 23: "maxSizeRollBackup" is not an option.*Did you mean "maxSizeRollBackups"/);

  const report = JSON.parse((await node(folder, CLI, "check", "log4net.config", "--json")).stdout);
  expect(report).toMatchObject({
    loggers: [{ name: null }, { name: "shop.payments" }],
    appenders: [{ name: "out" }, { name: "disk" }],
    warnings: [{ line: 23 }],
  });
  expect(readdirSync(folder)).toEqual(["log4net.config"]);
});

test("check exits 1 on malformed XML, with its line and column", async () => {
  const folder = folderWith({ "bad.config": "<log4net>\n  <root>\n</log4net>" });
  const { code, stdout, stderr } = await node(folder, CLI, "check", "bad.config", "--json");
  expect(code).toBe(1);
  expect(stderr).toMatch(/^logtiller: bad.config, line 3, column 1: The XML is malformed/);
  expect(JSON.parse(stdout)).toMatchObject({ error: { line: 3, column: 1 }, loggers: [], appenders: [], warnings: [] });
});

test("check does not pass a file's escape sequences to the terminal", async () => {
  const folder = folderWith({ "a.json": JSON.stringify({ loggers: { "\x1b[2Jgone": {} } }) });
  const { stdout } = await node(folder, CLI, "check", "a.json");
  expect(stdout).toContain("\\x1b[2Jgone");
  expect(stdout).not.toContain("\x1b");
});

const APP = `
  import { configureFile, getLogger } from "logtiller";
  configureFile(process.argv[2], { watch: true });
  getLogger("shop").info("open");`;

test("an application that watches its file exits by itself, and prints the file's warnings", async () => {
  const folder = installLibrary(folderWith({ "app.mjs": APP, "a.config": SHOP.replace("<root>", "<rot/><root>") }));
  const { code, stdout, stderr } = await node(folder, "app.mjs", "a.config");
  expect({ code, stdout }).toEqual({ code: 0, stdout: "INFO  shop: open\n" });
  expect(stderr).toMatch(/a.config, line 34: <rot> is not known.*Did you mean "root"/);
  expect(existsSync(join(folder, "logs/café.log"))).toBe(true);
});

test("an application bundled and minified into one file reads XML and JSON with no package beside it", async () => {
  const source = installLibrary(folderWith({ "app.mjs": APP, "package.json": "{}" }));
  const json = JSON.stringify({
    appenders: { a: { type: "Console", layout: { type: "Simple" } } },
    root: { appenders: ["a"] },
  });
  const alone = folderWith({ "a.config": SHOP, "a.json": json });
  const deps = { alwaysBundle: [/./], onlyBundle: false };
  const quiet = { config: false, dts: false, clean: false, logLevel: "error" };
  await build({ cwd: source, entry: "app.mjs", outDir: alone, minify: true, deps, ...quiet });
  expect(await node(alone, "app.mjs", "a.config")).toEqual({ code: 0, stdout: "INFO  shop: open\n", stderr: "" });
  expect(await node(alone, "app.mjs", "a.json")).toEqual({ code: 0, stdout: "INFO - open\n", stderr: "" });
});

test("the XML parser is evaluated only when XML is read, and re2js not for the application's own filters", async () => {
  const script = `
    const session = new (require("node:inspector").Session)();
    session.connect();
    session.post("Profiler.enable");
    session.post("Profiler.startPreciseCoverage", { callCount: true });
    const report = () => session.post("Profiler.takePreciseCoverage", (_, { result }) => {
      const names = result.flatMap(({ url, functions }) => [url, ...functions.map((each) => each.functionName)]);
      console.log(names.includes("consumeElement"), names.some((name) => name.includes("re2js")));
    });
    const { configureFile } = require("logtiller");
    configureFile("a.json");
    report();
    configureFile("a.config");
    report();`;
  const filters = [{ type: "StringMatch", regexToMatch: "a+" }];
  const json = JSON.stringify({ appenders: { a: { type: "Console", filters } }, root: { appenders: ["a"] } });
  const folder = installLibrary(folderWith({ "app.cjs": script, "a.json": json, "a.config": SHOP }));
  expect((await node(folder, "app.cjs")).stdout).toBe("false false\ntrue false\n");
});
