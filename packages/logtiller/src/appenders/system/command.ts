import type { Appender, AppenderContext } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import { type Delivery, Outbox } from "../support/outbox.ts";
import { errorCode } from "../support/system.ts";

/** One run of a system command. No shell is involved. */
export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  readonly input?: string;
}

const TIMEOUT_MS = 10_000;
const MERGE_BYTES = 256 * 1024;
const ITEM_OVERHEAD = 128;
/** A command that cannot be joined with others counts as this many bytes, so that few share one timeout. */
const OWN_RUN_COST = MERGE_BYTES / 16;

/** By its full path, because Windows would look in the current folder first. */
export function windowsProgram(name: string): string {
  return `${process.env.SystemRoot ?? "C:\\Windows"}\\System32\\${name}.exe`;
}

function failureOf({ program }: Command, cause: unknown, complaint: string): Error {
  if (errorCode(cause) === "ENOENT") return new Error(`The command "${program}" is not installed`);
  return new Error(`"${program}" failed: ${complaint.trim() || (errorCode(cause) ?? "it gave no reason")}`);
}

function run(command: Command, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const child = process
      .getBuiltinModule("node:child_process")
      .execFile(command.program, command.args, { windowsHide: true }, (failure, _output, complaint) =>
        failure ? reject(failureOf(command, failure, complaint)) : resolve(),
      );
    signal.addEventListener("abort", () => child.kill("SIGKILL"));
    // If it stops reading early, its exit status says why.
    child.stdin?.on("error", () => undefined).end(command.input);
  });
}

export function runNow(command: Command): string {
  const { error, status, stdout, stderr } = process
    .getBuiltinModule("node:child_process")
    .spawnSync(command.program, command.args, {
      input: command.input,
      encoding: "utf8",
      timeout: TIMEOUT_MS,
      killSignal: "SIGKILL",
      windowsHide: true,
    });
  if (status !== 0) throw failureOf(command, error, stderr ?? "");
  return stdout;
}

/** Neighbours that differ only in their input, and so can run as one. */
function groupsOf(commands: readonly Command[]): Command[][] {
  const groups: Command[][] = [];
  for (const command of commands) {
    const group = groups.at(-1) ?? [];
    const [first] = group;
    if (first?.input === undefined || first.args.join("\0") !== command.args.join("\0")) groups.push([command]);
    else group.push(command);
  }
  return groups;
}

function join(group: readonly Command[]): Command {
  const first = group[0] as Command;
  return group.length === 1 ? first : { ...first, input: group.map(({ input }) => input).join("") };
}

/** A command that has been started finishes even if this process exits. */
const started = new WeakSet<Command>();

const COMMANDS: Delivery<Command> = {
  timeout: TIMEOUT_MS,
  mergeBytes: MERGE_BYTES,
  async send(commands, signal) {
    for (const group of groupsOf(commands)) {
      signal.throwIfAborted();
      for (const command of group) started.add(command);
      await run(join(group), signal);
    }
  },
  sendNow(commands) {
    const deadline = performance.now() + TIMEOUT_MS;
    for (const group of groupsOf(commands.filter((command) => !started.has(command)))) {
      if (performance.now() > deadline) throw new Error("The process exited before every event was delivered");
      runNow(join(group));
    }
  },
};

/** An appender that runs a command for each event: in order, in the background, and at once when the process exits. */
export function commandAppender(context: AppenderContext, commandFor: (event: LogEvent) => Command): Appender {
  const outbox = new Outbox(COMMANDS, context);
  return {
    open: () => outbox.open(),
    append(event) {
      const command = commandFor(event);
      const characters = (command.input ?? command.args.join("")).length;
      outbox.post([command], 2 * characters + (command.input === undefined ? OWN_RUN_COST : ITEM_OVERHEAD));
    },
    drain: () => outbox.drain(),
    close: () => outbox.close(),
  };
}
