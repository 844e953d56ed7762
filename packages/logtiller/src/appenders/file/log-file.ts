import type { Stats } from "node:fs";
import { dirname } from "node:path";
import type { AppenderContext } from "../../core/components.ts";
import { describeCause } from "../../core/faults.ts";
import { type Encoding, UTF8 } from "../support/encodings.ts";
import { processState } from "../support/exit.ts";
import { fs } from "../support/system.ts";

export interface LogFileSettings {
  readonly encoding: Encoding;
  readonly buffered: boolean;
  /** Other processes write and move the file, so its path is looked up again before every write. */
  readonly shared: boolean;
}

const BUFFER_CHARACTERS = 32 * 1024;
const FLUSH_MS = 100;
/** How soon a file that is not shared is found to have been moved or deleted. */
const LOOK_MS = 1000;

export function statOf(path: string): Stats | undefined {
  return fs.statSync(path, { throwIfNoEntry: false });
}

/**
 * The file that an appender is writing. Each write is whole lines appended in one call, so processes never mix theirs.
 * A failure is reported once, costs counted events, and is tried again with the next write.
 */
export class LogFile {
  path = "";
  /** Bytes on disk, less the header that this opening wrote. */
  size = 0;
  /** Text that has not been written yet. */
  pending = "";
  /** Something else has moved or deleted the file at some time. */
  disturbed = false;

  #descriptor: number | undefined;
  #identity: Stats | undefined;
  #truncate = false;
  #headerBytes = 0;
  #pendingEvents = 0;
  /** The end of a write that the disk cut short. It goes first when there is room, so that no line is torn. */
  #remainder: { bytes: Buffer; events: number } | undefined;
  #time = 0;
  #lookedAt = 0;
  #failure: string | undefined;
  #timer: NodeJS.Timeout | undefined;
  readonly #settings: LogFileSettings;
  readonly #context: AppenderContext;

  constructor(settings: LogFileSettings, context: AppenderContext) {
    this.#settings = settings;
    this.#context = context;
  }

  /** @throws Error if it cannot be opened yet; each write tries again. */
  open(path: string, truncate: boolean): void {
    this.path = path;
    this.#truncate = truncate;
    this.size = 0;
    try {
      this.#acquire();
    } catch (cause) {
      this.#failure = describeCause(cause);
      throw cause;
    }
  }

  /** `time` is the event's, which saves reading the clock again. */
  write(text: string, time: number): void {
    this.#time = time;
    this.pending += text;
    this.#pendingEvents++;
    if (!this.#settings.buffered || this.pending.length >= BUFFER_CHARACTERS || processState.exiting) this.flush();
    else this.#flushSoon();
  }

  flush(): void {
    const { pending } = this;
    const pendingEvents = this.#pendingEvents;
    if (pendingEvents === 0 && !this.#remainder) return;
    this.pending = "";
    this.#pendingEvents = 0;
    let unsent = pendingEvents;
    try {
      this.#follow();
      this.#finishRemainder();
      if (pending !== "") this.#append(pending, pendingEvents);
      unsent = 0;
      this.#finishRemainder();
      this.#failure = undefined;
    } catch (cause) {
      this.#context.countDropped(unsent);
      this.#report(cause);
      if (this.#remainder) this.#flushSoon();
    }
  }

  /** Whether the path still names the open file, whose size it then takes from the disk. */
  isInPlace(): boolean {
    let found: Stats | undefined;
    try {
      found = statOf(this.path);
    } catch {
      // A process that has given up its rights may no longer look into the folder, but can still write the file.
      return this.#descriptor !== undefined;
    }
    const same = found !== undefined && found.ino === this.#identity?.ino && found.dev === this.#identity.dev;
    if (found && same) this.size = Math.max(found.size - this.#headerBytes, 0);
    else if (this.#identity) this.disturbed = true;
    return same;
  }

  close(): void {
    this.flush();
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#remainder) this.#context.countDropped(this.#remainder.events);
    const { footer } = this.#context.layout;
    try {
      if (footer && this.#descriptor !== undefined && !this.#remainder) this.#append(footer, 0);
    } catch (cause) {
      this.#report(cause);
    }
    this.#remainder = undefined;
    this.#release();
  }

  #flushSoon(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.flush();
    }, FLUSH_MS).unref();
  }

  #follow(): void {
    if (this.#descriptor !== undefined) {
      if (!this.#settings.shared && Math.abs(this.#time - this.#lookedAt) < LOOK_MS) return;
      this.#lookedAt = this.#time;
      if (this.isInPlace()) return;
      this.#release();
    }
    this.#acquire();
  }

  #acquire(): void {
    const { O_WRONLY, O_CREAT, O_APPEND, O_TRUNC, O_NONBLOCK = 0 } = fs.constants;
    fs.mkdirSync(dirname(this.path), { recursive: true });
    // Without O_NONBLOCK, a named pipe that nobody reads would stop the application.
    this.#descriptor = fs.openSync(
      this.path,
      O_WRONLY | O_CREAT | O_APPEND | O_NONBLOCK | (this.#truncate ? O_TRUNC : 0),
    );
    this.#truncate = false;
    this.#identity = fs.fstatSync(this.#descriptor);
    const { size } = this.#identity;
    const { byteOrderMark } = this.#settings.encoding;
    const { header } = this.#context.layout;
    this.size = size;
    if (byteOrderMark && size === 0) this.size += fs.writeSync(this.#descriptor, byteOrderMark);
    if (header && !this.#remainder) this.#append(header, 0);
    this.#headerBytes = this.size - size;
    this.size = size;
  }

  #release(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = this.#identity = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  #append(text: string, events: number): void {
    const { encoding } = this.#settings;
    const data = encoding === UTF8 ? text : encoding.encode(text);
    const written = fs.writeSync(this.#descriptor as number, data as string);
    this.size += written;
    if (written === Buffer.byteLength(data)) return;
    const bytes = Buffer.from(data).subarray(written);
    const lines = bytes.reduce((count, byte) => count + (byte === 0x0a ? 1 : 0), 0);
    this.#remainder = { bytes, events: Math.min(events, Math.max(lines, 1)) };
  }

  #finishRemainder(): void {
    while (this.#remainder) {
      const written = fs.writeSync(this.#descriptor as number, this.#remainder.bytes);
      this.size += written;
      this.#remainder.bytes = this.#remainder.bytes.subarray(written);
      if (this.#remainder.bytes.length === 0) this.#remainder = undefined;
    }
  }

  #report(cause: unknown): void {
    const failure = describeCause(cause);
    if (failure !== this.#failure) this.#context.reportFault(cause);
    this.#failure = failure;
  }
}
