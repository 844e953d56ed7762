import { basename, dirname, normalize } from "node:path";
import { errorCode, fs } from "../support/system.ts";
import { statOf } from "./log-file.ts";

export interface BackupOptions {
  readonly maxSizeRollBackups: number;
  readonly countDirection: number;
  readonly preserveLogFileNameExtension: boolean;
}

function move(from: string, to: string): void {
  if (!statOf(from)) return;
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.renameSync(from, to);
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch (cause) {
    if (errorCode(cause) === "ENOENT") return [];
    throw cause;
  }
}

/**
 * Names, renames and deletes the backups of a log file. It remembers nothing: the folder is read at each roll, because
 * another process may have rolled since.
 */
export class Backups {
  readonly countsUp: boolean;
  /** Negative for no limit. */
  readonly #limit: number;
  readonly #options: BackupOptions;
  readonly #dateDigits: number | undefined;

  /** `dateDigits`: a number of this length is a date (".yyyyMMdd"), not a backup's. */
  constructor(options: BackupOptions, dateDigits: number | undefined) {
    this.#options = options;
    this.#dateDigits = dateDigits;
    this.countsUp = options.countDirection >= 0;
    this.#limit = options.maxSizeRollBackups;
  }

  /** `path` with a date or number added, before its extension if that is preserved. */
  extend(path: string, addition: string): string {
    const [stem, extension] = this.#split(path);
    return normalize(stem + addition + extension);
  }

  numbered(path: string, number: number): string {
    return this.extend(path, `.${number}`);
  }

  /** The numbers of `path`'s backups, highest first. Counting down, those beyond the limit are not ours. */
  numbers(path: string): number[] {
    const [stem, extension] = this.#split(path);
    const prefix = basename(`${stem}.0`).slice(0, -1);
    return namesIn(dirname(`${stem}.0`))
      .filter((name) => name.startsWith(prefix) && name.endsWith(extension))
      .map((name) => name.slice(prefix.length, name.length - extension.length))
      .filter((digits) => /^(0|[1-9]\d{0,9})$/.test(digits) && digits.length !== this.#dateDigits)
      .map(Number)
      .filter((number) => this.countsUp || (number > 0 && (this.#limit < 0 || number <= this.#limit)))
      .sort((a, b) => b - a);
  }

  /** Makes `path` a numbered backup, or deletes it if none are kept. */
  retire(path: string): void {
    if (this.#limit === 0) {
      fs.rmSync(path, { force: true });
    } else if (this.countsUp) {
      const number = (this.numbers(path)[0] ?? 0) + 1;
      move(path, this.numbered(path, number));
      this.prune(path, number, 1);
    } else {
      for (const number of this.numbers(path)) {
        if (number === this.#limit) fs.rmSync(this.numbered(path, number), { force: true });
        else move(this.numbered(path, number), this.numbered(path, number + 1));
      }
      move(path, this.numbered(path, 1));
    }
  }

  /** Counting up, deletes the backup that `newest` pushes past the limit. Numbering began at `first`. */
  prune(path: string, newest: number, first: number): void {
    const oldest = newest - this.#limit;
    if (this.#limit > 0 && oldest >= first) fs.rmSync(this.numbered(path, oldest), { force: true });
  }

  /** Renames `path` and its numbered backups after `dated`, replacing files of those names. */
  archive(path: string, dated: string): void {
    for (const number of this.#limit === 0 ? [] : this.numbers(path)) {
      move(this.numbered(path, number), this.numbered(dated, number));
    }
    move(path, dated);
  }

  #split(path: string): [stem: string, extension: string] {
    const extension = this.#options.preserveLogFileNameExtension ? (/\.[^.\\/]+$/.exec(path)?.[0] ?? "") : "";
    return [path.slice(0, path.length - extension.length), extension];
  }
}
