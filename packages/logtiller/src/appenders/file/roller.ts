import type { Appender, AppenderContext } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import type { Period } from "./calendar.ts";
import { createLogFile, isShared } from "./file.ts";
import type { LogFile } from "./log-file.ts";
import { statOf } from "./open-log.ts";
import { mayStartAfresh, rememberOpened } from "./preserve.ts";
import { withRollLock } from "./roll-lock.ts";
import { RollingNames, type RollingOptions } from "./rolling-names.ts";

const RETRY_MS = 1000;
/** File times come from a coarser clock than `Date.now()`. */
const CLOCK_SLACK_MS = 1000;
const MAX_BYTES_A_CHARACTER = 4;
/** These look like ordinary files when the descriptor leads to one. */
const DESCRIPTOR_PATH = /^\/(?:dev\/std(?:out|err)|(?:dev|proc\/\w+)\/fd\/\d+)$/;

/** Decides when a file rolls. A roll that fails is reported and tried again, and the file grows meanwhile. */
export class Roller implements Appender {
  readonly #file: LogFile;
  readonly #names: RollingNames;
  readonly #shared: boolean;
  readonly #maxSize: number;
  #period: Period;
  /** The period that has begun, until the roll into it succeeds. */
  #coming: Period | undefined;
  #retryAt = 0;
  #reportedDefaultLimit = false;
  readonly #options: RollingOptions;
  readonly #context: AppenderContext;

  constructor(options: RollingOptions, context: AppenderContext) {
    this.#options = options;
    this.#context = context;
    this.#names = new RollingNames(options);
    this.#file = createLogFile(options, context);
    this.#shared = isShared(options);
    this.#maxSize = this.#names.rollsBySize ? options.maximumFileSize : Number.POSITIVE_INFINITY;
    this.#period = this.#names.periodAt(Date.now());
  }

  open(): void {
    const now = Date.now();
    this.#period = this.#names.periodAt(now);
    this.#names.calendar?.advance(now);
    const names = this.#names;
    const { appendToFile, rollingStyle } = this.#options;
    const startsAfresh = (!appendToFile || rollingStyle === "Once") && mayStartAfresh(names.base);
    const mustRetire = () => {
      const current = names.current(this.#period);
      return startsAfresh && statOf(current) !== undefined && mayStartAfresh(current);
    };
    let path: string | undefined;
    this.#attempt(() => {
      if (!this.#leftoverPeriod(this.#period) && !mustRetire()) return true;
      return withRollLock(names.lock(this.#period), () => {
        this.#archive(this.#leftoverPeriod(this.#period));
        if (mustRetire()) path = names.rollNumbered(this.#period);
      });
    });
    rememberOpened(names.base);
    this.#file.open(path ?? names.current(this.#period));
  }

  append(event: LogEvent): void {
    const { calendar } = this.#names;
    if (calendar) {
      const now = Date.now();
      if (calendar.advance(now)) {
        const period = calendar.periodAt(now);
        this.#coming = period.name === this.#period.name ? undefined : period;
      }
      const coming = this.#coming;
      if (coming) this.#attempt(() => this.#rollByDate(coming));
    }
    if (this.#mayBeFull()) this.#attempt(() => this.#rollBySize());
    this.#file.write(event);
  }

  drain(): void {
    this.#file.drain();
  }

  close(): void {
    this.#file.close();
  }

  #mayBeFull(): boolean {
    const file = this.#file;
    if (this.#shared && this.#names.rollsBySize && file.pending.length === 0 && !file.isInPlace()) return true;
    if (file.size + MAX_BYTES_A_CHARACTER * file.pending.length < this.#maxSize) return false;
    file.flush();
    return file.size >= this.#maxSize;
  }

  #rollBySize(): boolean {
    const file = this.#file;
    const names = this.#names;
    const period = this.#period;
    return withRollLock(names.lock(period), () => {
      const isCurrent = file.isInPlace() && file.path === names.current(period);
      if (isCurrent && file.size < this.#maxSize) return;
      this.#reopen(() => (isCurrent ? names.rollNumbered(period) : names.current(period)));
      if (isCurrent) this.#reportDefaultLimit();
    });
  }

  /** log4net's default deletes a full file, which nobody who left the option out is likely to want. */
  #reportDefaultLimit(): void {
    const { maxSizeRollBackups, staticLogFileName, countDirection } = this.#options;
    const keepsEveryFile = !staticLogFileName && countDirection >= 0;
    if (maxSizeRollBackups !== undefined || keepsEveryFile || this.#reportedDefaultLimit) return;
    this.#reportedDefaultLimit = true;
    this.#context.reportFault(
      `${this.#file.path} was full and has been deleted. Set maxSizeRollBackups to keep backups`,
    );
  }

  #rollByDate(coming: Period): boolean {
    const begin = () => {
      this.#period = coming;
      this.#coming = undefined;
      return this.#names.current(coming);
    };
    // With the date in the current file's name nothing is renamed, and a file that has the new name is appended to.
    if (!this.#options.staticLogFileName) {
      this.#reopen(begin);
      return true;
    }
    return withRollLock(this.#names.lock(coming), () => {
      this.#file.flush();
      const ended = this.#file.isInPlace() ? this.#period : this.#leftoverPeriod(coming);
      this.#reopen(() => {
        this.#archive(ended);
        return begin();
      });
    });
  }

  /** The earlier period in which the file with the static name was last written, if it was. */
  #leftoverPeriod(current: Period): Period | undefined {
    const found = this.#options.staticLogFileName && this.#names.calendar ? statOf(this.#names.base) : undefined;
    const period = found && this.#names.periodAt(Math.floor(found.mtimeMs));
    return period?.name === current.name ? undefined : period;
  }

  #archive(period: Period | undefined): void {
    if (!period) return;
    const dated = this.#names.dated(period);
    // Renaming sets ctime. A backup that was renamed since that period is another process's roll of it.
    const renamedAt = statOf(dated)?.ctimeMs ?? Number.NEGATIVE_INFINITY;
    const since = renamedAt - period.time;
    if ((this.#shared || this.#file.disturbed) && since >= -CLOCK_SLACK_MS) return;
    // The file was created by that roll, and seems to belong to the old period only because file times lag the clock.
    if (Math.abs(since) <= CLOCK_SLACK_MS) return;
    const used = this.#names.backups.archive(this.#names.base, dated);
    if (used !== dated) this.#context.reportFault(`The name ${dated} is taken, so the log was rolled to ${used}`);
  }

  /** Closes the file, and opens the one that `rename` returns; or the same one again, if that throws. */
  #reopen(rename: () => string): void {
    let { path } = this.#file;
    try {
      this.#file.close();
      path = rename();
    } finally {
      this.#file.open(path);
    }
  }

  /** A device, pipe or folder that was named as the file is not ours to rename or delete. */
  #mayRoll(): boolean {
    const names = this.#names;
    const ordinary = statOf(names.base)?.isFile() !== false && !DESCRIPTOR_PATH.test(names.base);
    return ordinary || names.current(this.#period) !== names.base;
  }

  #attempt(roll: () => boolean): void {
    if (performance.now() < this.#retryAt) return;
    try {
      if (this.#mayRoll() && roll()) return;
    } catch (cause) {
      this.#context.reportFault(cause);
    }
    this.#retryAt = performance.now() + RETRY_MS;
  }
}
