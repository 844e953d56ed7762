import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { TestProcess, temporaryFolder } from "../support/process.ts";
import { newService, server } from "./test-support/console.ts";
import { installWithAgent } from "./test-support/install.ts";
import { doTheJob, OFFLINE, recipeOf, start } from "./test-support/job.ts";

let project: string;

/** Builds with the agent's variables set, as on a machine that both builds and runs, and sees that nothing joins. */
async function build(files: Record<string, string>): Promise<void> {
  for (const [name, code] of Object.entries(files)) writeFileSync(join(project, name), code);
  const { env, values } = newService();
  const options = { cwd: project, env: { ...OFFLINE, ...env, NODE_OPTIONS: "--import logtiller/register" } };
  const builder = new TestProcess("node_modules/.bin/next", ["build"], options);
  expect(await builder.exited, builder.output).toBe(0);
  expect(builder.output).not.toMatch(/warning|logtiller/i);
  expect((await server.api.get("/services")).services.map(({ name }) => name)).not.toContain(values.service);
}

beforeAll(async () => {
  project = await installWithAgent("next");
  const [, instrumentation, config] = recipeOf("next")
    .code(newService().values)
    .split(/^\/\/ \S+js\n/m);
  // One build serves every way to join.
  const inCode = 'if (process.env.NEXT_RUNTIME === "nodejs" && process.env.IN_CODE) return import("./lib/agent.js");';
  await build({
    "instrumentation.js": instrumentation.replace("register() {", `register() {${inCode}`),
    "next.config.mjs": config.replace("{", '{ output: "standalone",'),
  });
  // `next start` has no variable for its address.
  writeFileSync(
    join(project, "loopback.cjs"),
    'if (process.argv[2] === "start") process.argv.push("-H", "127.0.0.1");',
  );
});

const shop = {
  ready: /Ready in/,
  work: ["/orders", "/"],
  usual: { logger: "home", says: "served" },
};
const onPino = [
  { logger: "orders", says: "reading orders" },
  { logger: "home", says: "rendering the home page" },
];
const parts = [...onPino, { logger: "audit", says: "orders were read" }];
const nextStart = () => ["node_modules/.bin/next", "start", "--hostname=127.0.0.1"];

test("by the Connect page's recipe", async () => {
  const env = { NODE_OPTIONS: "--require ./loopback.cjs" };
  await doTheJob({ ...shop, project, env, command: nextStart, withAgent: { recipe: "next" }, parts });
});

test("by that recipe, with standalone output that is copied elsewhere", async () => {
  const image = temporaryFolder();
  cpSync(join(project, ".next/standalone"), image, { recursive: true, verbatimSymlinks: true });
  const command = [process.execPath, "server.js"];
  await doTheJob({
    ...shop,
    project: image,
    env: { HOSTNAME: "127.0.0.1" },
    command: () => command,
    withAgent: { command },
    parts,
  });
});

test("with register in NODE_OPTIONS", async () => {
  await doTheJob({ ...shop, project, command: nextStart, parts });
});

test("with only pinoBridge in instrumentation.js, though the routes make a logger of their own", async () => {
  const command = ["env", "IN_CODE=1", ...nextStart()];
  await doTheJob({ ...shop, project, command: nextStart, withAgent: { command }, parts: onPino });
});

test("under next dev, where an override outlives a hot reload", async () => {
  // It looks up the newest release of Next.js, and has no switch for that.
  writeFileSync(join(project, "offline.cjs"), 'globalThis.fetch = () => Promise.reject(new Error("offline"));');
  const service = newService();
  const { round } = await start(
    {
      ...shop,
      project,
      env: { NODE_ENV: "development", NODE_OPTIONS: "--require ./offline.cjs" },
      command: () => ["node_modules/.bin/next", "dev", "--hostname=127.0.0.1"],
    },
    service.env,
  );
  expect((await round())()).not.toMatch(/reading orders|orders were read/);
  await expect.poll(service.instances).toMatchObject([{ connected: true }]);
  for (const logger of ["orders", "audit"]) await service.override({ logger, level: "DEBUG" });
  await expect.poll(await round()).toMatch(/reading orders.*orders were read|orders were read.*reading orders/s);

  for (const file of ["lib/logger.js", "app/orders/route.js"].map((name) => join(project, name))) {
    writeFileSync(file, `${readFileSync(file, "utf8").replace("reading orders", "listing orders")}// Edited\n`);
  }
  await expect.poll(async () => (await round())()).toContain("listing orders");
  await expect.poll(await round()).toContain("orders were read");
  await service.resetAll();
  expect((await round())()).not.toMatch(/listing orders|orders were read/);
  expect(await service.instances()).toMatchObject([{ connected: true, notices: [] }]);
});
