import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { server } from "./test-support/console.ts";
import { installPrograms, installWithAgent } from "./test-support/install.ts";
import { doTheJob } from "./test-support/job.ts";

const MAINS = ["imported.mjs", "required.cjs"];
/** Each folder has its own copies, nested beside the latest, which are hoisted. */
const NESTED = {
  pino7: ["pino 7.11.0", "debug 2.6.9", "bunyan 2.0.5", "log4js 4.5.1", "winston 3.2.1"],
  pino8: ["pino 8.21.0", "debug 3.2.7", "log4js 5.3.0"],
  pino9: ["pino 9.14.0", "debug 4.1.1", "log4js 6.3.0"],
};

let project: string;
let runtimes: string;
beforeAll(async () => {
  [project, runtimes] = await Promise.all([installWithAgent("libraries"), installPrograms("runtimes")]);
  for (const folder of Object.keys(NESTED)) {
    for (const file of [...MAINS, "shop.cjs", "transport.cjs"])
      cpSync(join(project, file), join(project, folder, file));
  }
});

function shop(command: string[], withAgent?: string[]) {
  return doTheJob({
    project,
    command: () => command,
    withAgent: withAgent && { command: withAgent },
    ready: /listening/,
    work: ["/"],
    usual: { logger: "console", says: "served" },
    parts: ["pino", "winston", "log4js", "debug", "bunyan"].flatMap((library) =>
      ["db", "web"].map((part) => ({ logger: `${library}.${part}`, says: `${part} on ${library} works` })),
    ),
  });
}

const binary = (runtime: string, file: string) => join(runtimes, "node_modules", `${runtime}-${process.arch}`, file);

for (const main of MAINS) {
  test.each(Object.entries(NESTED))(`%s/${main} joins with %j`, async (folder, expected) => {
    const { instances } = await shop([process.execPath, join(folder, main)]);
    const [{ libraries }] = await instances();
    const found = libraries.flatMap(({ name, versions }) => versions.map((version) => `${name} ${version}`));
    expect(found).toEqual(expect.arrayContaining(expected));
  });

  test.each(["node20", "node22", "node24"])(`${main} joins on %s`, async (node) => {
    await shop([binary(node, "bin/node"), main]);
  });

  test(`${main} joins with --require`, async () => {
    await shop([process.execPath, main], [process.execPath, "--require", "logtiller/register", main]);
  });

  test(`${main} joins on Bun`, async () => {
    const bun = [binary("bun", "bin/bun"), "--no-install"];
    const { instances } = await shop([...bun, main], [...bun, "--preload", "logtiller/register", main]);
    expect(await instances()).toMatchObject([{ runtime: "bun 1.4.4" }]);
  });

  test(`${main} joins on Deno`, async () => {
    const deno = [binary("deno", "deno"), "run", "--allow-all", "--cached-only"];
    writeFileSync(join(project, "deno.mjs"), `import "logtiller/register";\nimport "./${main}";\n`);
    const { instances } = await shop([...deno, main], [...deno, "deno.mjs"]);
    expect(await instances()).toMatchObject([{ runtime: "deno 2.9.6" }]);
  });
}

test.each([".", ...Object.keys(NESTED)])(
  "in %s, a transport's level is named when it is in the way",
  async (folder) => {
    const { override, round, search } = await doTheJob({
      project,
      command: () => [process.execPath, join(folder, "transport.cjs")],
      ready: /listening/,
      work: ["/"],
      usual: { logger: "jobs", says: "served" },
      parts: [{ logger: "mail", says: "mail works" }],
    });
    const id = await override({ logger: "jobs", level: "DEBUG" });
    expect((await round())()).not.toContain("jobs work");
    expect(await search("level:debug logger:jobs")).toMatchObject([{ message: "jobs work" }]);
    const { instances } = (await server.api.get("/overrides")).overrides.find((each) => each.id === id);
    expect(instances).toMatchObject([
      { warnings: expect.arrayContaining([expect.stringContaining("threshold INFO")]) },
    ]);
  },
);

test.each([
  ["Node 24", () => [binary("node24", "bin/node"), "--import"]],
  ["Bun", () => [binary("bun", "bin/bun"), "--no-install", "--preload"]],
])("on %s, loggers are named after source files", async (_, preloading) => {
  const runtime = preloading();
  for (const says of ["pino works", "winston works"]) {
    await doTheJob({
      project,
      command: () => [...runtime.slice(0, -1), "unnamed.cjs"],
      env: { LOGTILLER_NAMES: "files" },
      withAgent: { command: [...runtime, "logtiller/register", "unnamed.cjs"] },
      ready: /listening/,
      work: ["/"],
      usual: { logger: "console", says: "served" },
      parts: [{ logger: "unnamed", says }],
    });
  }
});
