import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test as base } from "../../../../e2e/support/fixtures.ts";
import { ROOT, TestProcess, temporaryFolder } from "../../../../tests/support/process.ts";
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

/** The example application, in a folder of its own, as the service `billing` of an environment of its own. */
export class Billing {
  readonly folder = temporaryFolder();
  readonly path: string;
  readonly process: TestProcess;

  constructor(
    readonly server: TestServer,
    readonly environment: string,
    token = server.agentToken,
  ) {
    cpSync(outputOf("Billing"), this.folder, { recursive: true });
    this.path = `/services/${environment}/billing`;
    const env = { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: token, LOGTILLER_ENVIRONMENT: environment };
    this.process = new TestProcess("dotnet", [join(this.folder, "Billing.dll")], { env });
  }

  /** What log4net itself has written. */
  get log(): string {
    return readFileSync(join(this.folder, "logs/billing.log"), "utf8");
  }

  async logger(name: string | null) {
    const { loggers } = await this.server.api.get(`${this.path}/loggers`);
    return loggers.find((logger) => logger.name === name);
  }

  async connected(): Promise<this> {
    await waitFor("the example's loggers", () => this.logger("Billing.Tax"));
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

export const test = base.extend<{ billing: Billing }>({
  async billing({ server, service }, use) {
    const billing = new Billing(server, service);
    await use(await billing.connected());
    await billing.process.kill();
  },
});
