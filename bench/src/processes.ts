import { type ChildProcess, fork } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export interface Launch {
  readonly nodeArgs?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  /** A file descriptor; standard error by default. */
  readonly stdout?: number;
}

/** A running program from `contenders/`, which gets its settings as an argument and answers by messages. */
export class Program {
  readonly #child: ChildProcess;
  readonly #exited: Promise<unknown>;
  readonly #messages: unknown[] = [];
  #wake = () => {};
  #gone = false;

  readonly #name: string;

  constructor(name: string, settings: object, { nodeArgs = [], env, stdout = 2 }: Launch = {}) {
    this.#name = name;
    const file = fileURLToPath(new URL(`contenders/${name}.js`, import.meta.url));
    this.#child = fork(file, [JSON.stringify(settings)], {
      execArgv: ["--expose-gc", ...nodeArgs],
      env: { ...process.env, ...env },
      stdio: ["ignore", stdout, 2, "ipc"],
    });
    this.#child.on("message", (message) => {
      this.#messages.push(message);
      this.#wake();
    });
    this.#exited = new Promise((resolve) => this.#child.once("close", resolve)).then(() => {
      this.#gone = true;
      this.#wake();
    });
  }

  async next<Message>(): Promise<Message> {
    while (this.#messages.length === 0) {
      if (this.#gone) throw new Error(`${this.#name} ended without an answer`);
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return this.#messages.shift() as Message;
  }

  ask<Answer>(question: object): Promise<Answer> {
    this.#child.send(question);
    return this.next();
  }

  async stop(): Promise<void> {
    this.#child.kill("SIGKILL");
    await this.#exited;
  }
}

/** What one measurement starts, all of which ends with it. */
export interface Scope {
  start(name: string, settings?: object, launch?: Launch): Program;
  /** A new, empty folder. */
  folder(): string;
  defer(cleanUp: () => unknown): void;
}

export async function withScope<Result>(action: (scope: Scope) => Promise<Result>): Promise<Result> {
  const cleanUps: (() => unknown)[] = [];
  try {
    return await action({
      defer: (cleanUp) => void cleanUps.push(cleanUp),
      start(name, settings = {}, launch = {}) {
        const program = new Program(name, settings, launch);
        cleanUps.push(() => program.stop());
        return program;
      },
      folder() {
        const folder = mkdtempSync(join(tmpdir(), "logtiller-bench-"));
        cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
        return folder;
      },
    });
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}
