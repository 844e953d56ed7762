import type { AppenderContext } from "../../core/components.ts";
import { processWide } from "../../core/process-wide.ts";
import { processState } from "../support/exit.ts";
import { pause } from "../support/pause.ts";
import { Queue } from "../support/queue.ts";
import { errorCode, fs } from "../support/system.ts";

type Owner = Pick<AppenderContext, "countDropped" | "reportFault">;

interface Line {
  /** Bytes once a part of it has been written. */
  data: string | Buffer;
  readonly owner: Owner;
}

const BACKLOG_BYTES = 16 * 1024 * 1024;
const LINE_OVERHEAD = 64;
const RETRY_MS = 2;
const IDLE_RETRY_MS = 50;
/** How long a reader may take nothing before a full backlog drops lines, and before an ending process gives up. */
const STALL_WHEN_FULL_MS = 1000;
const STALL_AT_EXIT_MS = 10_000;

/**
 * Standard output or error, written by descriptor, because Node's stream loses what it holds at `process.exit`, grows
 * without limit, and throws when the reader goes. Lines that a pipe cannot take yet wait in a bounded backlog.
 */
export class StandardStream {
  /** Asking Node for its stream also makes a pipe non-blocking, so a stuck reader cannot stop the application. */
  readonly #stream: NodeJS.WriteStream;
  readonly #backlog = new Queue<Line>();
  #progressAt = 0;
  #attemptAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #streamGuarded = false;
  #readerGone = false;
  readonly #descriptor: 1 | 2;

  constructor(descriptor: 1 | 2) {
    this.#descriptor = descriptor;
    this.#stream = descriptor === 1 ? process.stdout : process.stderr;
  }

  get isTerminal(): boolean {
    return this.#stream.isTTY === true;
  }

  write(text: string, owner: Owner): void {
    if (this.#readerGone) owner.countDropped(1);
    else if (this.#needsNodeStream()) this.#writeToNodeStream(text, owner);
    else if (this.#backlog.bytes >= BACKLOG_BYTES && !this.#waitUntil(BACKLOG_BYTES - 1, STALL_WHEN_FULL_MS)) {
      this.#dropForStalledReader(owner);
    } else this.#enqueue({ data: text, owner });
  }

  /** Blocks until the reader has taken everything, or has stopped reading. */
  drain(): void {
    if (!this.#waitUntil(0, STALL_AT_EXIT_MS)) this.#abandon();
  }

  /** Like `drain`, but without blocking. */
  async drained(): Promise<void> {
    for (this.#writeBacklog(); this.#backlog.first; this.#writeBacklog()) {
      if (performance.now() - this.#progressAt >= STALL_AT_EXIT_MS) this.#abandon();
      else await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }

  #enqueue(line: Line): void {
    const waiting = this.#backlog.length > 0;
    this.#backlog.push(line, line.data.length + LINE_OVERHEAD);
    if (!waiting || performance.now() - this.#attemptAt >= RETRY_MS) this.#writeBacklog();
    if (!this.#backlog.first) return;
    if (!waiting) this.#progressAt = performance.now();
    if (processState.exiting) this.drain();
    else this.#retryLater();
  }

  #retryLater(): void {
    const delay = performance.now() - this.#progressAt < IDLE_RETRY_MS ? RETRY_MS : IDLE_RETRY_MS;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#writeBacklog();
      if (this.#backlog.first) this.#retryLater();
    }, delay).unref();
  }

  /** Writes what the pipe takes now. It waits for output that `console.log` has queued, which may end in half a line. */
  #writeBacklog(jumpQueue = false): void {
    const before = this.#backlog.bytes;
    let moved = false;
    while (this.#backlog.first && (jumpQueue || !this.#stream.writableLength)) {
      const line = this.#backlog.first;
      try {
        const { data } = line;
        const written = fs.writeSync(this.#descriptor, data as string);
        if (written < Buffer.byteLength(data)) {
          line.data = (typeof data === "string" ? Buffer.from(data) : data).subarray(written);
          moved = true;
          break;
        }
      } catch (cause) {
        if (errorCode(cause) === "EAGAIN") break;
        line.owner.countDropped(1);
        if (!this.#readerGone) line.owner.reportFault(cause);
        this.#readerGone ||= errorCode(cause) === "EPIPE";
      }
      this.#backlog.shift();
    }
    if (!this.#backlog.first) return;
    this.#attemptAt = performance.now();
    if (moved || this.#backlog.bytes < before) this.#progressAt = this.#attemptAt;
  }

  /** False if the reader took nothing for `stallMs` milliseconds. */
  #waitUntil(backlog: number, stallMs: number): boolean {
    for (this.#writeBacklog(true); this.#backlog.bytes > backlog; this.#writeBacklog(true)) {
      if (performance.now() - this.#progressAt >= stallMs) return false;
      pause(1);
    }
    return true;
  }

  #abandon(): void {
    const lost = this.#backlog.take();
    for (const { owner } of lost) owner.countDropped(1);
    lost[0]?.owner.reportFault(`${lost.length} lines were dropped, because nothing is reading them`);
  }

  #dropForStalledReader(owner: Owner): void {
    owner.countDropped(1);
    owner.reportFault("The reader has stopped and the backlog is full, so lines are being dropped");
  }

  /** Process managers and test runners capture output by replacing `write`; Windows consoles need Node's conversion. */
  #needsNodeStream(): boolean {
    return Object.hasOwn(this.#stream, "write")
      ? this.#stream.write !== Object.getPrototypeOf(this.#stream).write
      : process.platform === "win32" && this.isTerminal;
  }

  #writeToNodeStream(text: string, owner: Owner): void {
    if (!this.#streamGuarded) this.#stream.on("error", (cause) => owner.reportFault(cause));
    this.#streamGuarded = true;
    if (this.#stream.writableLength >= BACKLOG_BYTES) this.#dropForStalledReader(owner);
    else this.#stream.write(text, (failure) => failure && owner.countDropped(1));
  }
}

/** One for each descriptor, so that all appenders' lines keep their order. */
export function standardStream(descriptor: 1 | 2): StandardStream {
  return processWide(`stream${descriptor}`, () => new StandardStream(descriptor));
}
