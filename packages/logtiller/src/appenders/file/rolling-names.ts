import { fs } from "../support/system.ts";
import { type BackupOptions, Backups } from "./backups.ts";
import { Calendar, type Period } from "./calendar.ts";
import type { FileOptions } from "./file.ts";
import { statOf } from "./log-file.ts";
import { resolvePath } from "./paths.ts";

export interface RollingOptions extends FileOptions, BackupOptions {
  readonly rollingStyle: "Once" | "Size" | "Date" | "Composite";
  readonly maximumFileSize: number;
  readonly datePattern: string;
  readonly staticLogFileName: boolean;
  readonly dateTimeStrategy: "LocalDateTime" | "UniversalDateTime";
}

/** `F` in a date format prints nothing for zeros and takes a dot with it, which can make or unmake a `..`. */
const TELLING_MILLISECONDS = [0, 1, 10, 111];

/** The files that a RollingFile appender writes. */
export class RollingNames {
  readonly base: string;
  readonly lock: string;
  readonly backups: Backups;
  /** Absent unless it rolls by date. */
  readonly calendar: Calendar | undefined;
  readonly rollsBySize: boolean;
  /** The file being written has a number itself, and is never renamed. */
  readonly #currentIsNumbered: boolean;
  readonly #options: RollingOptions;

  constructor(options: RollingOptions) {
    this.#options = options;
    const { rollingStyle, datePattern, dateTimeStrategy, staticLogFileName } = options;
    this.base = resolvePath(options.file);
    this.lock = `${this.base}.lock`;
    this.rollsBySize = rollingStyle === "Size" || rollingStyle === "Composite";
    const zone = dateTimeStrategy === "UniversalDateTime" ? "utc" : "local";
    this.calendar =
      rollingStyle === "Date" || rollingStyle === "Composite" ? new Calendar(datePattern, zone) : undefined;
    const dateDigits = /^\.(\d{4,})$/.exec(this.periodAt(Date.now()).name)?.[1]?.length;
    this.backups = new Backups(options, staticLogFileName ? dateDigits : undefined);
    this.#currentIsNumbered = !staticLogFileName && this.backups.countsUp;
  }

  periodAt(time: number): Period {
    return this.calendar?.periodAt(time) ?? { name: "", time };
  }

  dated({ name }: Period): string {
    return this.backups.extend(this.base, name);
  }

  /** The file to write in this period. */
  current(period: Period): string {
    const path = this.#unnumbered(period);
    return this.#currentIsNumbered ? this.backups.numbered(path, this.#highest(path)) : path;
  }

  /** Sets the current file aside. @returns The one to write next. */
  rollNumbered(period: Period): string {
    const path = this.#unnumbered(period);
    if (!this.#currentIsNumbered) {
      this.backups.retire(path);
      return path;
    }
    const highest = this.#highest(path);
    this.backups.prune(path, highest, 0);
    return this.backups.numbered(path, highest + 1);
  }

  /** With a pattern that comes round again, such as the weekday, deletes the file from the last time round. */
  clearRecurring(period: Period, writtenBefore: number): void {
    const path = this.current(period);
    if ((statOf(path)?.mtimeMs ?? writtenBefore) < writtenBefore) fs.rmSync(path, { force: true });
  }

  /** One name of each shape that it can write. Other dates and numbers change only letters and digits. */
  examples(): string[] {
    const second = Math.floor(Date.now() / 1000) * 1000;
    const dated = TELLING_MILLISECONDS.map((milliseconds) => this.dated(this.periodAt(second + milliseconds)));
    const paths = this.#options.staticLogFileName ? [this.base, ...dated] : dated;
    return [...new Set([...paths, ...paths.map((path) => this.backups.numbered(path, 1)), this.lock])];
  }

  #unnumbered(period: Period): string {
    return this.#options.staticLogFileName ? this.base : this.dated(period);
  }

  #highest(path: string): number {
    return this.backups.numbers(path)[0] ?? 0;
  }
}
