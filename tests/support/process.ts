import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { waitFor } from "./wait.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export type Variables = Record<string, string | undefined>;

const running = new Set<TestProcess>();
const folders = new Set<string>();

process.on("exit", () => {
  for (const { child } of running) child.kill("SIGKILL");
  for (const folder of folders) removeFolder(folder);
});

/** Removed by `stopAll`, or when the tests end. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "logtiller-test-"));
  folders.add(folder);
  return folder;
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  folders.delete(folder);
}

/** Ends every process that this test file has started, and removes their folders. For `afterAll`. */
export async function stopAll(): Promise<void> {
  await Promise.all([...running].map((started) => started.kill("SIGKILL")));
  for (const folder of folders) removeFolder(folder);
}

/** A child process whose output is kept. It inherits none of the developer's own `LOGTILLER_` variables. */
export class TestProcess {
  stdout = "";
  stderr = "";
  readonly child: ChildProcess;
  /** Its exit code, or the signal that ended it. */
  readonly exited: Promise<number | string>;

  constructor(command: string, args: string[], options: SpawnOptions = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(LOGTILLER_|FORCE_COLOR$)/.test(name));
    const env = { ...Object.fromEntries(inherited), ...options.env };
    this.child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"], ...options, env });
    running.add(this);
    for (const stream of ["stdout", "stderr"] as const) {
      this.child[stream]?.setEncoding("utf8").on("data", (text) => {
        this[stream] += text;
      });
    }
    this.child.on("error", (error) => {
      this.stderr += `${error}\n`;
    });
    this.exited = new Promise((resolve) => {
      this.child.once("close", (code, signal) => {
        running.delete(this);
        resolve(code ?? String(signal));
      });
    });
  }

  get running(): boolean {
    return running.has(this);
  }

  get output(): string {
    return this.stdout + this.stderr;
  }

  /** Fails at once, with the output, if the process ends without printing it. */
  async waitForOutput(pattern: RegExp): Promise<RegExpExecArray> {
    await waitFor(`${pattern}`, () => pattern.test(this.output) || !this.running).catch(() => {});
    const match = pattern.exec(this.output);
    if (!match) throw new Error(`The process did not print ${pattern}. It printed:\n${this.output}`);
    return match;
  }

  freeze(): void {
    this.child.kill("SIGSTOP");
  }

  thaw(): void {
    this.child.kill("SIGCONT");
  }

  kill(signal: NodeJS.Signals = "SIGKILL"): Promise<number | string> {
    this.child.kill(signal);
    this.thaw();
    return this.exited;
  }
}

/** The arguments and options for a Node process that cannot outlive the test runner. */
export function supervisedNode(args: string[], options: SpawnOptions): [string, string[], SpawnOptions] {
  const preload = new URL("child-preload.js", import.meta.url).href;
  return [process.execPath, ["--import", preload, ...args], { ...options, stdio: ["ignore", "pipe", "pipe", "ipc"] }];
}
