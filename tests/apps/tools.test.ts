import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { freePort } from "../support/ports.ts";
import { TestProcess, temporaryFolder } from "../support/process.ts";
import { run } from "../support/project.ts";
import { newService, server } from "./test-support/console.ts";
import { installWithAgent } from "./test-support/install.ts";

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
    ["Jest", [...JEST, "--testRegex=cjs$"], /Tests: +3 passed, 3 total/],
    ["Jest, with ES modules", ["--experimental-vm-modules", ...JEST, "--testRegex=js$"], /Tests: +4 passed, 4 total/],
    [
      "Vitest",
      ["node_modules/vitest/vitest.mjs", "run", "--dir=vitest", "--testTimeout=60000"],
      /Tests +2 passed \(2\)/,
    ],
  ])("under %s", async (_, args, summary) => {
    const runner = node(args, newService().env);
    expect(await runner.exited, runner.output).toBe(0);
    expect(runner.output).toMatch(summary);
    expect(runner.output).not.toMatch(/logtiller:|torn down|did not exit/);
  });
});

describe("a bundle's main file alone connects, and is searched by regular expression", () => {
  const webpack = (entry, folder) => [process.execPath, "webpack.cjs", entry, folder];
  const esbuild = (entry, folder) => [
    "npx",
    "esbuild",
    entry,
    "--bundle",
    "--platform=node",
    `--outfile=${folder}/main.js`,
  ];
  test.each([
    ["webpack", "./serve.mjs", webpack],
    ["webpack", "./serve.cjs", webpack],
    ["esbuild", "./serve.mjs", esbuild],
  ])("%s, from %s", async (_, entry, command) => {
    const folder = temporaryFolder();
    await run(project, ...command(entry, folder));
    for (const file of readdirSync(folder)) if (file !== "main.js") rmSync(join(folder, file));
    const service = newService();
    const app = node(["main.js"], service.env, folder);
    await expect.poll(() => service.search("/r.12/")).toMatchObject([{ logger: "shop", message: "order 12" }]);
    expect(app.stderr).toBe("");
  });
});

test("a part of the agent that is missing is named", async () => {
  const folder = temporaryFolder();
  await run(
    project,
    "npx",
    "esbuild",
    "serve.cjs",
    "--bundle",
    "--platform=node",
    "--external:socket.io-client",
    `--outfile=${folder}/main.js`,
  );
  const app = node(["main.js"], newService().env, folder);
  await app.waitForOutput(/a part of the agent is missing from the application: Cannot find module 'socket.io-client'/);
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
