import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, removeFolder, supervisedNode, TestProcess, temporaryFolder, type Variables } from "./process.ts";
import type { TestServer } from "./server.ts";
import { waitFor } from "./wait.ts";

export interface AppOptions {
  /** Sets `LOGTILLER_URL` and `LOGTILLER_TOKEN`, and makes `startApp` wait until the server lists the instance. */
  readonly server?: TestServer;
  /** `shop` and `prod` by default. */
  readonly service?: string;
  readonly environment?: string;
  /** False: do not wait for the script or for its connection. */
  readonly wait?: boolean;
  /** False lets the process end when the script has nothing left to do. */
  readonly keepAlive?: boolean;
  readonly nodeArgs?: string[];
  readonly env?: Variables;
}

/** A real Node process, running an ES module that can import the built `logtiller` and the workspace's packages. */
export class TestApp extends TestProcess {
  /** Its working folder. */
  readonly folder: string;
  /** Its service's API path: `/services/prod/shop`. */
  readonly path: string;
  /** Its instance id, once `connected` has resolved. */
  id = "";
  #lastCall = 0;

  constructor(script: string, options: AppOptions) {
    const { server, service = "shop", environment = "prod", keepAlive = true, nodeArgs = [] } = options;
    const folder = temporaryFolder();
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
    const ending = [
      "globalThis.evaluateInScript = (code) => eval(code);",
      keepAlive ? "process.channel.ref();" : "",
      "process.send({ call: 0 });",
    ];
    writeFileSync(join(folder, "app.mjs"), `${script}\n;${ending.join("\n")}\n`);
    const env = {
      LOGTILLER_URL: server?.url,
      LOGTILLER_TOKEN: server?.agentToken,
      LOGTILLER_SERVICE: service,
      LOGTILLER_ENVIRONMENT: environment,
      ...options.env,
    };
    super(...supervisedNode([...nodeArgs, "app.mjs"], { cwd: folder, env }));
    this.folder = folder;
    this.path = `/services/${encodeURIComponent(environment)}/${encodeURIComponent(service)}`;
  }

  /** Evaluates an expression, which may use `await`, among the script's own top-level names. The result is JSON. */
  run<Value = unknown>(expression: string): Promise<Value> {
    const call = ++this.#lastCall;
    this.child.send({ call, code: `(async () => (${expression}))()` });
    return this.answer(call);
  }

  /** Call 0 is the script itself. */
  answer<Value>(call: number): Promise<Value> {
    return new Promise((resolve, reject) => {
      const listen = (message: { call: number; value: Value; error?: string }) => {
        if (message.call !== call) return;
        this.child.off("message", listen);
        if (message.error) reject(new Error(message.error));
        else resolve(message.value);
      };
      this.child.on("message", listen);
      void this.exited.then((how) => reject(new Error(`The application ended (${how}):\n${this.output}`)));
    });
  }

  /** Waits until the server has this process connected, and has its logger tree. */
  async connected({ api }: Pick<TestServer, "api">): Promise<void> {
    await waitFor("the application to connect", async () => {
      if (!this.running) return true;
      const { instances } = await api.get(this.path);
      const isThis = (instance: { pid: number; connected: boolean }) =>
        instance.connected && instance.pid === this.child.pid;
      this.id = instances.find(isThis).id;
      return (await api.get(`${this.path}/loggers?instance=${encodeURIComponent(this.id)}`)).loggers.length > 0;
    }).catch((cause) => {
      throw new Error(`The application did not connect. It printed:\n${this.output}`, { cause });
    });
    if (!this.running) throw new Error(`The application ended:\n${this.output}`);
  }

  async stop(): Promise<void> {
    await this.kill();
    removeFolder(this.folder);
  }
}

/** Resolves once the script's last line has run and, given a server, its agent has connected. */
export async function startApp(script: string, options: AppOptions = {}): Promise<TestApp> {
  const app = new TestApp(script, options);
  if (options.wait === false) return app;
  await app.answer(0);
  if (options.server && options.keepAlive !== false) await app.connected(options.server);
  return app;
}
