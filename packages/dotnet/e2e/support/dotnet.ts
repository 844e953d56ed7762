import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test as base } from "../../../../e2e/support/fixtures.ts";
import { ROOT, TestProcess, temporaryFolder, type Variables } from "../../../../tests/support/process.ts";
import type { TestServer } from "../../../../tests/support/server.ts";
import { waitFor } from "../../../../tests/support/wait.ts";

/** The version of log4net under test: each is a Playwright project. */
export const log4netVersion = () => base.info().project.name;

export const outputOf = (project: string) =>
  join(ROOT, "packages/dotnet/bin", log4netVersion(), "bin", project, "debug");

/** Runs a command to its end. @throws Error with its output if it fails. */
export async function run(...command: ConstructorParameters<typeof TestProcess>) {
  const started = new TestProcess(...command);
  if ((await started.exited) !== 0) throw new Error(`${command[0]} ${command[1].join(" ")} failed:\n${started.output}`);
  return started;
}

/** A built program in a folder of its own, as a service in an environment of its own. */
export class Program {
  readonly folder = temporaryFolder();
  readonly path: string;
  readonly process: TestProcess;

  constructor(
    readonly server: TestServer,
    readonly environment: string,
    project: string,
    { args = [], env = {} }: { args?: string[]; env?: Variables } = {},
  ) {
    cpSync(outputOf(project), this.folder, { recursive: true });
    this.path = `/services/${environment}/${project.toLowerCase()}`;
    this.process = new TestProcess("dotnet", [`${project}.dll`, ...args], {
      cwd: this.folder,
      env: {
        LOGTILLER_URL: server.url,
        LOGTILLER_TOKEN: server.agentToken,
        LOGTILLER_SERVICE: project.toLowerCase(),
        LOGTILLER_ENVIRONMENT: environment,
        LOGTILLER_LAST_WORDS_FOLDER: join(this.folder, "dumps"),
        ASPNETCORE_URLS: "http://127.0.0.1:0",
        ...env,
      },
    });
  }

  /** Sends a request to the program, if it is a web application. */
  async get(path: string, headers: Record<string, string> = {}) {
    const [, origin] = await this.process.waitForOutput(/Now listening on: "?(http:\/\/[\d.:]+)/);
    return (await fetch(`${origin}${path}`, { headers })).text();
  }

  async instances() {
    return (await this.server.api.get(this.path)).instances;
  }

  /** The steps of "Why don't I see this log?", as one text. */
  async explain(logger: string, level: string) {
    const { steps } = await this.server.api.get(`${this.path}/route?${new URLSearchParams({ logger, level })}`);
    return steps.map(({ summary }) => summary).join("\n");
  }

  async logger(name: string | null) {
    const { loggers } = await this.server.api.get(`${this.path}/loggers`);
    return loggers.find((logger) => logger.name === name);
  }

  async connected(logger: string): Promise<this> {
    await waitFor(`the logger ${logger}`, () => this.logger(logger));
    return this;
  }

  /** Waits for the agent's verdict, however long the server was willing to. */
  async override(settings: object) {
    const { id } = await this.server.api.post(`${this.path}/overrides`, settings);
    return waitFor("the agent's answer", async () => {
      const [instance] = (await this.server.api.get(`/overrides/${id}`)).instances;
      return instance.state !== "pending" && { ...instance, id };
    });
  }

  async events(query: string, more: Record<string, string> = {}) {
    return (await this.server.api.get(`${this.path}/events?${new URLSearchParams({ q: query, ...more })}`)).events;
  }

  async found(query: string, more?: Record<string, string>) {
    return waitFor(`an event for ${query}`, async () => (await this.events(query, more))[0]);
  }
}

export class Billing extends Program {
  constructor(server: TestServer, environment: string, env: Variables = {}) {
    super(server, environment, "Billing", { env });
  }

  /** What log4net itself has written. */
  get log(): string {
    return readFileSync(join(this.folder, "logs/billing.log"), "utf8");
  }

  override connected(): Promise<this> {
    return super.connected("Billing.Tax");
  }
}

type Start = (project: string, options?: ConstructorParameters<typeof Program>[3]) => Program;

export const test = base.extend<{ billing: Billing; start: Start }>({
  async billing({ server, service }, use) {
    const billing = new Billing(server, service);
    await use(await billing.connected());
    await billing.process.kill();
  },
  async start({ server, service }, use) {
    const started: Program[] = [];
    await use((project, options) => {
      started.push(new Program(server, service, project, options));
      return started.at(-1);
    });
    await Promise.all(started.map(({ process }) => process.kill()));
  },
});
