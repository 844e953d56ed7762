import { type BackupOptions, Backups } from "./backups.ts";
import { Calendar, type Period } from "./calendar.ts";
import type { FileOptions } from "./file.ts";
import { resolvePath } from "./paths.ts";

export interface RollingOptions extends FileOptions, BackupOptions {
  readonly rollingStyle: "Once" | "Size" | "Date" | "Composite";
  readonly maximumFileSize: number;
  readonly datePattern: string;
  readonly staticLogFileName: boolean;
  readonly dateTimeStrategy: "LocalDateTime" | "UniversalDateTime";
}

export const DEFAULT_DATE_PATTERN = ".yyyy-MM-dd";

/** A time at which every field of a date is as short as it gets. */
const SINGLE_DIGIT_TIME = { utc: () => Date.UTC(2001, 0, 1, 1, 1), local: () => new Date(2001, 0, 1, 1, 1).getTime() };

/** `F` in a date format prints nothing for zeros and takes a dot with it, which can make or unmake a `..`. */
const SAMPLE_MILLISECONDS = [0, 1, 10, 111];

/** The files that a RollingFile appender writes. */
export class RollingNames {
  readonly base: string;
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
    this.rollsBySize = rollingStyle === "Size" || rollingStyle === "Composite";
    const zone = dateTimeStrategy === "UniversalDateTime" ? "utc" : "local";
    this.calendar =
      rollingStyle === "Date" || rollingStyle === "Composite"
        ? new Calendar(datePattern || DEFAULT_DATE_PATTERN, zone)
        : undefined;
    const dateDigits = /^\.(\d+)$/.exec(this.periodAt(SINGLE_DIGIT_TIME[zone]()).name)?.[1]?.length;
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
    return this.backups.numbered(path, this.backups.after(highest));
  }

  /** It is beside the file that rolls, since no other folder need be writable. */
  lock(period: Period): string {
    return `${this.#unnumbered(period)}.lock`;
  }

  /** One name of each shape that it can write. Other dates and numbers change only letters and digits. */
  examples(): string[] {
    const second = Math.floor(Date.now() / 1000) * 1000;
    const dated = SAMPLE_MILLISECONDS.map((milliseconds) => this.dated(this.periodAt(second + milliseconds)));
    const paths = this.#options.staticLogFileName ? [this.base, ...dated] : dated;
    return [
      ...new Set([...paths, ...paths.map((path) => this.backups.numbered(path, 1)), this.lock(this.periodAt(second))]),
    ];
  }

  #unnumbered(period: Period): string {
    return this.#options.staticLogFileName ? this.base : this.dated(period);
  }

  #highest(path: string): number {
    return this.backups.numbers(path)[0] ?? 0;
  }
}
