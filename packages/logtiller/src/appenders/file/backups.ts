import { basename, dirname, normalize } from "node:path";
import { errorCode, fs } from "../support/system.ts";
import { deletePastLimit, freeSuffix, renameAll } from "./preserve.ts";

export interface BackupOptions {
  readonly maxSizeRollBackups?: number;
  readonly countDirection: number;
  readonly preserveLogFileNameExtension: boolean;
}

/** A longer number is a date, left by some earlier date pattern. */
const BACKUP_NUMBER = /^(0|[1-9]\d{0,6})$/;
/** Backup numbers are not expected to grow to this many digits. */
const LONG_DATE_DIGITS = 4;

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch (cause) {
    if (errorCode(cause) === "ENOENT") return [];
    throw cause;
  }
}

/**
 * Names a log file's backups, and works out how they move at a roll. It remembers nothing: the folder is read at each
 * roll, because another process may have rolled since.
 */
export class Backups {
  readonly countsUp: boolean;
  /** Negative for no limit. */
  readonly #limit: number;
  readonly #preservesExtension: boolean;
  readonly #separator: string;
  /** A number with this many digits is a date. */
  readonly #dateDigits: number | undefined;

  /** `dateDigits` is given if dated backups look like numbered ones, as with ".yyyyMMdd" or ".HH": the fewest they have. */
  constructor(options: BackupOptions, dateDigits: number | undefined) {
    this.countsUp = options.countDirection >= 0;
    this.#limit = options.maxSizeRollBackups ?? 0;
    this.#preservesExtension = options.preserveLogFileNameExtension;
    const highest = this.countsUp || this.#limit < 0 ? Number.POSITIVE_INFINITY : this.#limit;
    const collides = dateDigits !== undefined && dateDigits < LONG_DATE_DIGITS && highest >= 10 ** (dateDigits - 1);
    this.#separator = collides ? "-" : ".";
    this.#dateDigits = collides ? undefined : dateDigits;
  }

  /** `path` with a date or number added, before its extension if that is preserved. */
  extend(path: string, addition: string): string {
    const [stem, extension] = this.#split(path);
    return normalize(stem + addition + extension);
  }

  numbered(path: string, number: number): string {
    return this.extend(path, `${this.#separator}${number}`);
  }

  /** The numbers of `path`'s backups, highest first. Counting down, those beyond the limit are not ours. */
  numbers(path: string): number[] {
    const [stem, extension] = this.#split(path);
    const prefix = basename(`${stem}${this.#separator}0`).slice(0, -1);
    return namesIn(dirname(`${stem}.0`))
      .filter((name) => name.startsWith(prefix) && name.endsWith(extension))
      .map((name) => name.slice(prefix.length, name.length - extension.length))
      .filter((digits) => BACKUP_NUMBER.test(digits) && digits.length !== this.#dateDigits)
      .map(Number)
      .filter((number) => this.countsUp || (number > 0 && (this.#limit < 0 || number <= this.#limit)))
      .sort((a, b) => b - a);
  }

  /** The number after `number`, skipping those that would be read as dates. */
  after(number: number): number {
    return String(number + 1).length === this.#dateDigits ? 10 ** this.#dateDigits : number + 1;
  }

  /** Makes `path` a numbered backup, or deletes it if none are kept. */
  retire(path: string): void {
    if (this.#limit === 0) {
      deletePastLimit(path);
      return;
    }
    const numbers = this.numbers(path);
    if (this.countsUp) {
      const newest = this.after(numbers[0] ?? 0);
      renameAll([{ from: path, to: this.numbered(path, newest) }]);
      this.prune(path, newest, 1);
      return;
    }
    const renames = numbers
      .filter((number) => number !== this.#limit)
      .map((number) => ({ from: this.numbered(path, number), to: this.numbered(path, this.after(number)) }))
      .concat({ from: path, to: this.numbered(path, 1) });
    if (numbers[0] === this.#limit) deletePastLimit(this.numbered(path, this.#limit), renames);
    else renameAll(renames);
  }

  /** Counting up, deletes the backup that `newest` pushes past the limit. Numbering began at `first`. */
  prune(path: string, newest: number, first: number): void {
    const oldest = newest - this.#limit;
    if (this.#limit <= 0 || oldest < first || String(oldest).length === this.#dateDigits) return;
    deletePastLimit(this.numbered(path, oldest));
  }

  /** Renames `path` and its numbered backups after `dated`. @returns The name used, which differs if one was taken. */
  archive(path: string, dated: string): string {
    const numbers = this.#limit === 0 ? [] : this.numbers(path);
    const renamesTo = (target: string) => [
      ...numbers.map((number) => ({ from: this.numbered(path, number), to: this.numbered(target, number) })),
      { from: path, to: target },
    ];
    const suffix = freeSuffix((each) => renamesTo(this.extend(dated, each)).map(({ to }) => to));
    renameAll(renamesTo(this.extend(dated, suffix)));
    return this.extend(dated, suffix);
  }

  #split(path: string): [stem: string, extension: string] {
    const extension = this.#preservesExtension ? (/\.[^.\\/]+$/.exec(path)?.[0] ?? "") : "";
    return [path.slice(0, path.length - extension.length), extension];
  }
}
