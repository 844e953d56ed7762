import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { freePort } from "../support/ports.ts";
import { TestProcess, temporaryFolder } from "../support/process.ts";
import { run } from "../support/project.ts";
import { newService, server } from "./test-support/console.ts";
import { installWithAgent } from "./test-support/install.ts";
import { doTheJob, recipeOf } from "./test-support/job.ts";

let project: string;
beforeAll(async () => {
  project = await installWithAgent("tools");
});

function node(args: string[], env: object, cwd = project) {
  const started = new TestProcess(process.execPath, args, { cwd, env: { NO_COLOR: "1", ...env } });
  onTestFinished(async () => void (await started.kill()));
  return started;
}

describe("tests that start the agent pass", () => {
  const JEST = ["node_modules/jest/bin/jest.js", "--runInBand", "--transform={}", "--roots=jest"];
  test.each([
    ["Jest", [...JEST, "--testRegex=cjs$"], /Tests: +4 passed, 4 total/],
    ["Jest, with ES modules", ["--experimental-vm-modules", ...JEST, "--testRegex=js$"], /Tests: +5 passed, 5 total/],
    [
      "Vitest",
      ["node_modules/vitest/vitest.mjs", "run", "--dir=vitest", "--testTimeout=60000"],
      /Tests +3 passed \(3\)/,
    ],
  ])("under %s", async (_, args, summary) => {
    const runner = node(args, newService().env);
    expect(await runner.exited, runner.output).toBe(0);
    expect(runner.output).toMatch(summary);
    expect(runner.output).not.toMatch(/logtiller:|torn down|did not exit|JEST-01/);
  });
});

describe("a bundle", () => {
  /** Gives a folder outside the project with only `dist/main.js`, as a deployment that leaves out other chunks has it. */
  async function bundle(bundler: string, entry: string, ...flags: string[]): Promise<string> {
    const [built, deployed] = [temporaryFolder(), temporaryFolder()];
    if (bundler === "webpack") await run(project, process.execPath, "webpack.cjs", entry, built);
    else
      await run(
        project,
        "npx",
        "esbuild",
        entry,
        "--bundle",
        "--platform=node",
        `--outfile=${built}/main.js`,
        ...flags,
      );
    cpSync(join(built, "main.js"), join(deployed, "dist/main.js"));
    return deployed;
  }

  const shop = {
    command: () => [process.execPath, "dist/main.js"],
    ready: /listening/,
    work: ["/"],
    usual: { logger: "users", says: "served" },
    parts: ["orders", "users"].map((logger) => ({ logger, says: `reading ${logger}` })),
  };

  test.each(["webpack", "esbuild"])("by %s joins by the Connect page's recipe", async (bundler) => {
    writeFileSync(join(project, "logger.js"), recipeOf("bundled").code(newService().values));
    const deployed = await bundle(bundler, "./shop.js");
    const { search } = await doTheJob({ ...shop, project: deployed, withAgent: { recipe: "bundled" } });
    expect(await search("/reading.o/")).toHaveLength(1);
  });

  test("with pino inside joins through register alone", async () => {
    writeFileSync(join(project, "logger.js"), 'import pino from "pino"; export const logger = pino();');
    const deployed = await bundle("esbuild", "./shop.js");
    symlinkSync(join(project, "node_modules"), join(deployed, "node_modules"));
    await doTheJob({ ...shop, project: deployed });
  });

  test("of CommonJS by webpack connects, and is searched by regular expression", async () => {
    const service = newService();
    node(["dist/main.js"], service.env, await bundle("webpack", "./serve.cjs"));
    await expect.poll(() => service.search("/r.12/")).toMatchObject([{ logger: "shop", message: "order 12" }]);
  });

  test("that lacks a part of the agent names it", async () => {
    const app = node(
      ["dist/main.js"],
      newService().env,
      await bundle("esbuild", "serve.cjs", "--external:socket.io-client"),
    );
    await app.waitForOutput(
      /a part of the agent is missing from the application: Cannot find module 'socket.io-client'/,
    );
  });
});

describe("a proxy", () => {
  let proxy: TestProcess;
  let certificate: string;
  let ports: { http: string; https: string; console: string };

  beforeAll(async () => {
    const key = join(temporaryFolder(), "key.pem");
    certificate = `${key}.crt`;
    const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    await run(project, "openssl", ...request.split(" "), "-keyout", key, "-out", certificate);
    proxy = new TestProcess(process.execPath, ["proxy.cjs", key, certificate, `${server.port}`], { cwd: project });
    const [, http, https, console] = await proxy.waitForOutput(/ports (\d+) (\d+) (\d+)/);
    ports = { http, https, console };
  });

  const through = (scheme = "http", password = "p%40ss") => `${scheme}://me:${password}@127.0.0.1:${ports[scheme]}`;
  const secureConsole = () => `https://127.0.0.1:${ports.console}`;

  /** A script that ends by itself, having printed whether it connected. */
  async function connect(env: object) {
    proxy.stdout = "";
    const script = 'require("./app.cjs").agent.ready.then(console.log)';
    const unset = { NO_PROXY: "", no_proxy: "", http_proxy: "", https_proxy: "" };
    const app = node(["-e", script], { ...newService().env, ...unset, NODE_EXTRA_CA_CERTS: certificate, ...env });
    expect(await app.exited).toBe(0);
    return { connected: app.stdout === "true\n", complaint: app.stderr };
  }

  test.each([
    ["HTTP_PROXY", "http"],
    ["http_proxy", "https"],
    ["https_proxy", "http"],
    ["HTTPS_PROXY", "https"],
  ])("in %s, reached over %s, carries the connection", async (variable, scheme) => {
    const url = /https/i.test(variable) ? secureConsole() : server.url;
    expect(await connect({ LOGTILLER_URL: url, [variable]: through(scheme) })).toEqual({
      connected: true,
      complaint: "",
    });
    await expect.poll(() => proxy.stdout).toBe(`CONNECT ${new URL(url).host}\n`);
  });

  test("does not stand in for the server's certificate", async () => {
    const outcome = await connect({ LOGTILLER_URL: secureConsole(), HTTPS_PROXY: through(), NODE_EXTRA_CA_CERTS: "" });
    expect(outcome.connected).toBe(false);
    await expect.poll(() => proxy.stdout).toContain("CONNECT");
  });

  test("is passed by for a host in NO_PROXY", async () => {
    const outcome = await connect({ HTTP_PROXY: through("http", "wrong"), NO_PROXY: ".example.com, 127.0.0.0/8" });
    expect([outcome, proxy.stdout]).toEqual([{ connected: true, complaint: "" }, ""]);
  });

  test("that refuses is named at once, without the password", async () => {
    const { connected, complaint } = await connect({ HTTP_PROXY: through("http", "hunter2") });
    expect(connected).toBe(false);
    expect(complaint).toContain(`proxy http://127.0.0.1:${ports.http}, from HTTP_PROXY, answered 407`);
    expect(complaint).not.toContain("hunter2");
  });

  test("that is down is named", async () => {
    const env = { ...newService().env, http_proxy: `127.0.0.1:${await freePort()}`, no_proxy: "example.com" };
    await node(["serve.cjs"], env).waitForOutput(/the proxy \S+, from http_proxy, failed: connect ECONNREFUSED/);
  });
});
