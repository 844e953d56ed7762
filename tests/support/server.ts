import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { Api } from "./api.ts";
import { createDatabase } from "./postgres.ts";
import { ROOT, removeFolder, supervisedNode, TestProcess, temporaryFolder, type Variables } from "./process.ts";

export const CLI = join(ROOT, "apps/server/dist/cli.js");
export const ADMIN = { username: "admin", password: "a password for tests" };

export interface ServerOptions {
  /** Further flags of `logtiller serve`. */
  readonly args?: string[];
  readonly env?: Variables;
  readonly dataDir?: string;
  readonly adminToken?: string;
  readonly agentToken?: string;
}

/** The built `logtiller serve`, as a real process on a free port. */
export class TestServer {
  readonly adminToken: string;
  readonly agentToken: string;
  readonly dataDir: string;
  /** The rest are set once it has started. */
  process!: TestProcess;
  /** The link that it printed: the set-up link until there is a user. */
  link!: string;
  /** With the base path, without a final slash. */
  url!: string;
  port = 0;
  /** Holds the admin token. */
  api!: Api;

  constructor(readonly options: ServerOptions) {
    this.adminToken = options.adminToken ?? `admin-${randomUUID()}`;
    this.agentToken = options.agentToken ?? `agent-${randomUUID()}`;
    this.dataDir = options.dataDir ?? temporaryFolder();
  }

  /** Kills it if it is running, and starts it again on the same port and data. */
  async restart(): Promise<void> {
    await this.process?.kill();
    const args = [CLI, "serve", "--port", String(this.port), "--data-dir", this.dataDir, ...(this.options.args ?? [])];
    const env = {
      LOGTILLER_ADMIN_TOKEN: this.adminToken,
      LOGTILLER_AGENT_TOKEN: this.agentToken,
      LOGTILLER_SELF_AGENT: "off",
      ...this.options.env,
    };
    this.process = new TestProcess(...supervisedNode(args, { env }));
    this.link = String((await this.process.waitForOutput(/^ +(http\S+)\n/m))[1]);
    this.url = this.link.replace(/\/(setup#.*)?$/, "");
    this.port = Number(new URL(this.url).port);
    this.api = new Api(this.url).as(this.adminToken);
  }

  kill(signal?: NodeJS.Signals): Promise<number | string> {
    return this.process.kill(signal);
  }

  /** Creates the first admin, `ADMIN`, and returns the session cookie as `name=value`. */
  async createAdmin(): Promise<string> {
    const secret = this.link.split("#secret=")[1];
    const { status, headers, body } = await this.api.as(undefined).request("POST", "/setup", { secret, ...ADMIN });
    if (status !== 201) throw new Error(`Set-up gave ${status}: ${body.detail}`);
    return String(headers.getSetCookie()[0]?.split(";")[0]);
  }

  /** A client whose API token has this one grant. */
  async apiAs(role: string, scope: { environment?: string; service?: string } = {}): Promise<Api> {
    const { token } = await this.api.post("/tokens", { kind: "api", name: role, grants: [{ role, ...scope }] });
    return this.api.as(token);
  }

  async stop(): Promise<void> {
    await this.kill();
    if (!this.options.dataDir) removeFolder(this.dataDir);
  }
}

export async function startServer(options: ServerOptions = {}): Promise<TestServer> {
  // `npm run test:cluster` sets this, to run the same tests on PostgreSQL.
  const postgres = process.env.TEST_POSTGRES_URL || undefined;
  const databaseUrl = options.env?.LOGTILLER_DATABASE_URL ?? (postgres && (await createDatabase(postgres)));
  const server = new TestServer({ ...options, env: { ...options.env, LOGTILLER_DATABASE_URL: databaseUrl } });
  await server.restart();
  return server;
}
