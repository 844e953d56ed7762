import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { agentVariables, CONNECT_SNIPPETS, type ConnectValues } from "../../shared/src/connect-snippets.ts";
import { ROOT, stopAll, supervisedNode, TestProcess } from "../support/process.ts";
import { emptyProject, run } from "../support/project.ts";
import { startServer, type TestServer } from "../support/server.ts";

const [snippet] = CONNECT_SNIPPETS;
const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));
const asCommonJs = (code: string) => code.replace(/^import (.*) from (".*");/gm, "const $1 = require($2);");

let server: TestServer;

beforeAll(async () => {
  server = await startServer({ args: ["--base-path", "/ops/logs"] });
});
afterAll(stopAll);

describe.each(["module", "commonjs"])("in an application of type %s, the Connect page's lines", (type) => {
  let project: string;
  let values: ConnectValues;

  beforeAll(async () => {
    const scope = { environment: "prod", service: type };
    const { token } = await server.api.post("/tokens", { kind: "agent", name: type, ...scope });
    values = { url: server.url, token, ...scope };
    project = emptyProject({ type });
    await run(project, "sh", "-c", snippet.install(values));
  });

  test("install the server's own version, and none of the server's dependencies", () => {
    const { version, dependencies } = readJson(ROOT, "package.json");
    const installed = join(project, "node_modules");
    expect(readJson(installed, "logtiller/package.json").version).toBe(version);
    const inCommon = Object.keys(dependencies).filter((name) => existsSync(join(installed, name)));
    expect(inCommon).toEqual(["re2js", "socket.io-client", "socket.io-parser"]);
    expect(existsSync(join(installed, "logtiller/README.md"))).toBe(true);
    expect(existsSync(join(installed, "logtiller/dist/licenses/jsonc-parser/LICENSE.md"))).toBe(true);
  });

  test("leave a lock file that needs neither the console nor the token", async () => {
    const lock = readFileSync(join(project, "package-lock.json"), "utf8");
    expect([server.url, values.token].filter((text) => lock.includes(text))).toEqual([]);
    rmSync(join(project, "node_modules"), { recursive: true });
    await run(project, "npm", "ci");
  });

  test("connect it, so that its events can be searched", async () => {
    const code = `${snippet.code(values)}\nsetInterval(() => {}, 1000);`;
    writeFileSync(join(project, "app.js"), type === "module" ? code : asCommonJs(code));
    const app = new TestProcess(...supervisedNode(["app.js"], { cwd: project, env: agentVariables(values) }));
    await expect
      .poll(async () => (await server.api.get(`/services/prod/${type}/events?q=/^connect/`)).events)
      .toMatchObject([{ logger: "app.startup", message: "connected" }]);
    expect(app.stderr).toBe("");
    await app.kill();
  });

  test.each([
    ["node16", "node16"],
    ["nodenext", "nodenext"],
    ["bundler", "preserve"],
  ])("give types that hold under the resolution %s", async (moduleResolution, module) => {
    cpSync(join(import.meta.dirname, "fixtures/uses-types.ts"), join(project, "uses-types.ts"));
    const nodeTypes = { types: ["node"], typeRoots: [join(ROOT, "node_modules/@types")] };
    const strictness = { strict: true, skipLibCheck: false, noEmit: true };
    const compilerOptions = {
      module,
      moduleResolution,
      target: "es2022",
      lib: ["es2022"],
      ...nodeTypes,
      ...strictness,
    };
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["uses-types.ts"] }));
    expect(await run(project, join(ROOT, "node_modules/.bin/tsc"))).toBe("");
  });
});
