import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { Api } from "../support/api.ts";
import { ROOT, stopAll, TestProcess, temporaryFolder } from "../support/process.ts";
import { emptyProject, run } from "../support/project.ts";
import { ADMIN } from "../support/server.ts";

afterAll(stopAll);

async function tarball(): Promise<string> {
  const folder = temporaryFolder();
  await run(ROOT, "npm", "pack", "--pack-destination", folder);
  return join(folder, readdirSync(folder)[0]);
}

/** A repository of the checkout as it is now, committed or not. */
async function gitUrl(): Promise<string> {
  const folder = temporaryFolder();
  const files = (await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"].flatMap((s) => ["-c", s]);
  await run(folder, "git", "init");
  await run(folder, "git", "add", ".");
  await run(folder, "git", ...settings, "commit", "-m", "All");
  return `git+${pathToFileURL(folder)}`;
}

/** Runs the installed command, and creates the first admin through the link that it prints. */
async function serveExample(cwd: string) {
  // In a process group of its own, to which the signal goes as Ctrl-C's would.
  const args = ["--no", "--", "logtiller", "serve", "--example", "--port", "0"];
  const server = new TestProcess("npx", args, { cwd, detached: true });
  onTestFinished(async () => {
    if (server.running) process.kill(-server.child.pid, "SIGINT");
    await server.exited;
  });
  const [, url, secret] = await server.waitForOutput(/(http\S+)\/setup#secret=(\S+)\n/);
  const { headers } = await new Api(url).request("POST", "/setup", { secret, ...ADMIN });
  return new Api(url, { cookie: headers.getSetCookie()[0].split(";")[0] });
}

async function expectMainJob(api: Api) {
  const SHOP = "/services/prod/shop";
  const payments = async () => (await api.get(`${SHOP}/loggers`)).loggers.find(({ name }) => name === "shop.payments");
  await expect.poll(async () => (await api.get(SHOP)).instances).toHaveLength(3);
  await expect.poll(payments).toMatchObject({ effectiveLevel: "INFO" });

  const { id } = await api.post(`${SHOP}/overrides`, { logger: "shop.payments", level: "DEBUG" });
  await expect
    .poll(async () => (await api.get(`/overrides/${id}`)).instances.map(({ state }) => state))
    .toEqual(["applied", "applied", "applied"]);
  // A regular expression, since its engine is loaded only on demand.
  const query = encodeURIComponent("/JPY takes no decimal/");
  await expect.poll(async () => (await api.get(`${SHOP}/events?q=${query}`)).events).not.toEqual([]);
  await api.delete(`/overrides/${id}`);
  await expect.poll(payments).toMatchObject({ effectiveLevel: "INFO" });
}

async function expectConsole({ url, headers }: Api) {
  const page = await (await fetch(`${url}/services/prod/shop`)).text();
  const files = [...page.matchAll(/"\.\/(assets\/[^"]+)"/g)].map(([, file]) => file);
  expect(files.join()).toMatch(/\.js.*\.css/);
  for (const file of [...files, "agent/logtiller.tgz"]) {
    expect((await fetch(`${url}/${file}`, { method: "HEAD", headers })).status, file).toBe(200);
  }
}

function expectContents(installed: string) {
  const files = readdirSync(installed, { recursive: true, encoding: "utf8" });
  const needless = /\.(tsx?|map)$|^(shared|packages|e2e|scripts)\b|fastify-pino|express-winston/;
  expect(files.filter((file) => !file.startsWith("node_modules") && needless.test(file))).toEqual([]);

  const read = (file) => readFileSync(join(installed, file), "utf8");
  expect(read("apps/web/dist/licenses/scripts.md")).toMatch(/^## react-dom /m);
  expect(read("apps/web/dist/licenses/styles.md").match(/^SIL OPEN FONT LICENSE/gm)).toHaveLength(2);
  expect(read("apps/server/dist/licenses/parse-xml/LICENSE")).toContain("Copyright");
}

test.each([
  ["the tarball of npm pack", tarball],
  ["a git URL", gitUrl],
])(
  "installed from %s, the console has only what it runs on, does the main job and serves its pages",
  async (_source, make) => {
    const project = emptyProject();
    await run(project, "npm", "install", await make());
    expectContents(join(project, "node_modules/logtiller-console"));
    const tools = ["prisma", "react", "tsdown", "typescript", "vite"];
    expect(tools.filter((name) => existsSync(join(project, "node_modules", name)))).toEqual([]);

    const api = await serveExample(project);
    await expectMainJob(api);
    await expectConsole(api);
  },
);
