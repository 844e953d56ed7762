import type { Stats } from "node:fs";
import type { AppenderContext, Layout } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import { describeCause } from "../../core/faults.ts";
import { type Encoding, UTF8 } from "../support/encodings.ts";
import { processState } from "../support/exit.ts";
import { fs } from "../support/system.ts";
import { CheckBudget } from "./check-budget.ts";
import { MovedFiles } from "./moved-files.ts";
import { awaitSuccessor, openLog, setAsideOtherEncoding, statOf } from "./open-log.ts";
import { PartialWrite } from "./partial-write.ts";
import { Pending } from "./pending.ts";
import { mayStartAfresh, prepend } from "./preserve.ts";

export interface LogFileSettings {
  readonly encoding: Encoding;
  readonly buffered: boolean;
  /** Other processes write and move the file, so its path is checked before every write. */
  readonly shared: boolean;
  /** When it is moved and later deleted, that is another process's roll and backup limit, and no loss. */
  readonly rolledByOthers: boolean;
}

const BUFFER_CHARACTERS = 32 * 1024;
const FLUSH_MS = 100;
/** A copy-and-truncate is assumed to have copied what was written this long before the truncation. */
const COPY_MS = 10_000;

/** Encoding into this tells a write's size, which would otherwise take a second pass over its text. */
const SCRATCH = Buffer.allocUnsafeSlow(2 * BUFFER_CHARACTERS);
// A simulated browser has no global one.
const ENCODER = new (process.getBuiltinModule("node:util").TextEncoder)();

/**
 * The file that an appender is writing. Every event is written, or counted as dropped and reported: a write is
 * unconfirmed until a later check finds that the file still exists. Each write is whole lines appended in one call, so
 * processes never mix theirs. A failure is reported once, and the next write tries again.
 */
export class LogFile {
  path = "";
  readonly pending = new Pending();
  /** Something else has moved or deleted the file at some time. */
  disturbed = false;

  readonly #settings: LogFileSettings;
  readonly #context: AppenderContext;
  readonly #checks = new CheckBudget();
  readonly #movedFiles = new MovedFiles();
  #appendToFile = true;
  #descriptor: number | undefined;
  #identity: Stats | undefined;
  /** The last check found that the path no longer names the open file. */
  #displaced = false;
  #bytes = 0;
  #headerBytes = 0;
  #layout: Layout;
  /** The file has `#layout`'s header, and does not have its footer yet. */
  #inSection = false;
  #unconfirmedEvents = 0;
  #partial: PartialWrite | undefined;
  #lastText = "";
  #time = 0;
  #writtenAt = Number.NEGATIVE_INFINITY;
  #failure: string | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(settings: LogFileSettings, context: AppenderContext) {
    this.#settings = settings;
    this.#context = context;
    this.#layout = context.layout;
  }

  /** Bytes on disk, less the header that this opening wrote. */
  get size(): number {
    return this.#bytes - this.#headerBytes;
  }

  /** @throws Error if it cannot be opened yet; each write tries again. */
  open(path: string, appendToFile = true): void {
    this.path = path;
    this.#appendToFile = appendToFile;
    this.#layout = this.#context.layout;
    this.#bytes = this.#headerBytes = 0;
    try {
      const truncates = !appendToFile && mayStartAfresh(path);
      const renamed = truncates ? undefined : setAsideOtherEncoding(path, this.#settings.encoding);
      if (renamed) this.#context.reportFault(`${path} was in another encoding, so it was renamed to ${renamed}`);
      this.#adopt(openLog(path, appendToFile));
      this.#beginSection();
    } catch (cause) {
      this.#failure = describeCause(cause);
      throw cause;
    }
  }

  write(event: LogEvent): void {
    if (this.#context.layout !== this.#layout) this.#changeLayout(this.#context.layout);
    // The event's time saves reading the clock again.
    this.#time = event.time;
    this.pending.add(event, this.#context);
    if (processState.exiting) this.drain();
    else if (!this.#settings.buffered || this.pending.length >= BUFFER_CHARACTERS) this.flush();
    else this.#drainSoon();
  }

  flush(): void {
    if (this.pending.events === 0 && !this.#partial) return;
    try {
      if (this.#checks.take(this.#time) || this.#mustCheckFirst()) this.isInPlace();
      if (this.#displaced || this.#descriptor === undefined) this.#reopen();
      this.#finishPartial();
      if (!this.#inSection) this.#beginSection();
      if (this.pending.length > 0) this.#appendPending();
      const { events } = this.pending;
      this.pending.clear();
      this.#writtenAt = this.#time;
      this.#finishPartial();
      this.#unconfirmedEvents += events;
      if (!this.#displaced) this.#failure = undefined;
      if (this.#checks.take(this.#time)) this.isInPlace();
      else this.#drainSoon();
    } catch (cause) {
      this.#dropPending();
      this.#report(cause);
      if (this.#partial) this.#drainSoon();
    }
  }

  /** Writes and confirms everything. In a process that is exiting, it also writes the footer. */
  drain(): void {
    this.flush();
    if (processState.exiting) {
      this.#endSection();
      this.#movedFiles.finishAll();
    } else if (this.#unconfirmedEvents > 0) this.isInPlace();
  }

  /** Whether the path still names the open file. This also notes its size, and reports what was lost with it. */
  isInPlace(): boolean {
    if (this.#descriptor === undefined) return false;
    let named: Stats | undefined;
    try {
      named = statOf(this.path);
    } catch {
      // A process that has given up its rights may no longer look into the folder, but can still write the file.
      named = fs.fstatSync(this.#descriptor);
    }
    const same = named !== undefined && named.ino === this.#identity?.ino && named.dev === this.#identity.dev;
    const open = named && same ? named : fs.fstatSync(this.#descriptor);
    const truncated = open.size < this.#bytes && open.isFile();
    this.#bytes = open.size;
    if (truncated) this.#noteTruncation(open);
    const deleted = !same && open.nlink === 0;
    if (deleted) this.#reportDeleted(this.#unconfirmedEvents);
    // A rename sets only ctime, so the two times are equal only if the file was written after it was moved.
    const writtenAfterMove = !same && !deleted && open.mtimeMs >= open.ctimeMs && !this.#settings.rolledByOthers;
    if (!writtenAfterMove) this.#unconfirmedEvents = 0;
    this.#displaced = !same;
    this.disturbed ||= !same;
    return same;
  }

  close(): void {
    this.flush();
    this.#endSection();
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#release();
    this.#dropPending();
    this.#movedFiles.finishAll();
  }

  /**
   * A byte-order mark or header has to come first in a truncated file, so those files are checked at every write. A
   * buffer that did not fill has been waiting, and so is no part of a flood.
   */
  #mustCheckFirst(): boolean {
    const { shared, encoding, buffered } = this.#settings;
    return (
      shared ||
      (buffered && this.pending.length < BUFFER_CHARACTERS) ||
      this.#displaced ||
      this.#partial !== undefined ||
      encoding.byteOrderMark !== undefined ||
      Boolean(this.#layout.header)
    );
  }

  #reportDeleted(events: number): void {
    if (events === 0) return;
    this.#context.countDropped(events);
    this.#context.reportFault(`${this.path} was deleted while it was being written. Up to ${events} events are lost`);
  }

  #noteTruncation({ mtimeMs }: Stats): void {
    this.#inSection = false;
    this.#headerBytes = 0;
    this.#requeuePartial();
    this.#restoreStart();
    if (Math.abs(mtimeMs - this.#writtenAt) > COPY_MS) return;
    this.#context.reportFault(
      `${this.path} was truncated while it was being written, so events logged just before may be lost. ` +
        "With logrotate, remove copytruncate: a moved file is followed",
    );
  }

  /** If the truncation came between a check and its write, that text now stands where the mark and header belong. */
  #restoreStart(): void {
    const { encoding, shared } = this.#settings;
    const start = encoding.encode((encoding.byteOrderMark ? "\ufeff" : "") + (this.#layout.header ?? ""));
    const text = encoding.encode(this.#lastText);
    if (shared || start.length === 0 || this.#bytes !== text.length || !prepend(this.path, start, text)) return;
    this.#inSection = true;
    this.#headerBytes = start.length;
    this.#bytes += start.length;
  }

  #drainSoon(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      try {
        this.drain();
      } catch (cause) {
        this.#report(cause);
      }
    }, FLUSH_MS).unref();
  }

  /** Opens the path again. If that fails, a file that was only moved stays in use. */
  #reopen(): void {
    const previous = this.#descriptor === undefined ? undefined : fs.fstatSync(this.#descriptor);
    let descriptor: number;
    try {
      if (previous && this.#failure === undefined) awaitSuccessor(this.path, previous);
      descriptor = openLog(this.path, this.#appendToFile);
    } catch (cause) {
      if (previous?.nlink) this.#report(cause);
      else this.#release();
      if (this.#descriptor === undefined) throw cause;
      return;
    }
    this.#endSection();
    this.#release();
    this.#adopt(descriptor);
  }

  #adopt(descriptor: number): void {
    this.#descriptor = descriptor;
    this.#identity = fs.fstatSync(descriptor);
    this.#bytes = this.#identity.size;
    this.#headerBytes = 0;
  }

  #release(): void {
    const descriptor = this.#descriptor;
    this.#requeuePartial();
    this.#descriptor = this.#identity = undefined;
    this.#displaced = this.#inSection = false;
    const events = this.#unconfirmedEvents;
    this.#unconfirmedEvents = 0;
    if (descriptor === undefined) return;
    if (events > 0) this.#movedFiles.watch(descriptor, () => this.#reportDeleted(events));
    else fs.closeSync(descriptor);
  }

  /** A header is always closed by the footer of the same layout. */
  #changeLayout(next: Layout): void {
    if (next.header !== this.#layout.header || next.footer !== this.#layout.footer) {
      this.flush();
      this.#endSection();
    }
    this.#layout = next;
  }

  #beginSection(): void {
    const { encoding } = this.#settings;
    const mark = encoding.byteOrderMark && this.#bytes === 0 ? "\ufeff" : "";
    const text = mark + (this.#layout.header ?? "");
    if (text !== "") this.#append(text, 0);
    this.#inSection = true;
    this.#headerBytes += encoding.encode(text).length;
    this.#finishPartial();
  }

  #endSection(): void {
    try {
      this.isInPlace();
      const { footer } = this.#layout;
      if (footer && this.#inSection && !this.#partial) this.#append(footer, 0);
    } catch (cause) {
      this.#report(cause);
    }
    this.#inSection = false;
  }

  #appendPending(): void {
    const { pending } = this;
    const bytes = this.#settings.encoding === UTF8 ? pending.bytes : undefined;
    if (bytes === undefined) this.#append(pending.text, pending.events);
    else {
      const written = fs.writeSync(this.#descriptor as number, bytes, 0, pending.length);
      this.#bytes += written;
      if (written < pending.length) this.#partial = new PartialWrite(pending.text, pending.events, UTF8, written);
    }
  }

  #append(text: string, events: number): void {
    const { encoding } = this.#settings;
    const encoded = encoding === UTF8 ? ENCODER.encodeInto(text, SCRATCH) : undefined;
    const fits = encoded?.read === text.length;
    const bytes = fits ? SCRATCH : encoding.encode(text);
    const size = fits ? encoded.written : bytes.length;
    const written = fs.writeSync(this.#descriptor as number, bytes, 0, size);
    this.#bytes += written;
    this.#lastText = text;
    if (written < size) this.#partial = new PartialWrite(text, events, encoding, written);
  }

  #finishPartial(): void {
    while (this.#partial) {
      this.#bytes += this.#partial.resume(this.#descriptor as number);
      if (this.#partial.isFinished) this.#partial = undefined;
    }
  }

  /** The start of its torn line is in a file that is gone or emptied, so the line is written again from its start. */
  #requeuePartial(): void {
    const { text = "", events = 0 } = this.#partial?.unfinished() ?? {};
    this.#partial = undefined;
    if (events > 0) this.pending.putBack(text, events);
  }

  #dropPending(): void {
    this.#context.countDropped(this.pending.events);
    this.pending.clear();
  }

  #report(cause: unknown): void {
    const failure = describeCause(cause);
    if (failure !== this.#failure) this.#context.reportFault(cause);
    this.#failure = failure;
  }
}
