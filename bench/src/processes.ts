import { type ChildProcess, fork } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** A running program from `contenders/`, which gets its settings as an argument and answers by messages. */
export class Program {
  private readonly child: ChildProcess;
  private readonly exited: Promise<unknown>;
  private readonly messages: unknown[] = [];
  private wake = () => {};
  private gone = false;

  constructor(
    private readonly name: string,
    settings: object,
  ) {
    const file = fileURLToPath(new URL(`contenders/${name}.js`, import.meta.url));
    this.child = fork(file, [JSON.stringify(settings)], { execArgv: ["--expose-gc"], stdio: ["ignore", 2, 2, "ipc"] });
    this.child.on("message", (message) => {
      this.messages.push(message);
      this.wake();
    });
    this.exited = new Promise((resolve) => this.child.once("close", resolve)).then(() => {
      this.gone = true;
      this.wake();
    });
  }

  async next<Message>(): Promise<Message> {
    while (this.messages.length === 0) {
      if (this.gone) throw new Error(`${this.name} ended without an answer`);
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    return this.messages.shift() as Message;
  }

  ask<Answer>(question: object): Promise<Answer> {
    this.child.send(question);
    return this.next();
  }

  async stop(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.exited;
  }
}

/** What one measurement starts, all of which ends with it. */
export interface Scope {
  start(name: string, settings?: object): Program;
  /** A new, empty folder. */
  folder(): string;
  defer(cleanUp: () => unknown): void;
}

export async function withScope<Result>(action: (scope: Scope) => Promise<Result>): Promise<Result> {
  const cleanUps: (() => unknown)[] = [];
  try {
    return await action({
      defer: (cleanUp) => void cleanUps.push(cleanUp),
      start(name, settings = {}) {
        const program = new Program(name, settings);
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
