import type { LoggerName } from "@logtiller/shared/logger-names";
import { cutText } from "../../core/bounds.ts";
import type { Path } from "../problems.ts";
import { FILE_LIMITS } from "./limits.ts";
import { FileError, type SourceText } from "./source.ts";

export interface ConfigurationWarning {
  readonly file: string;
  readonly line: number;
  readonly message: string;
  /** Events are being lost: a logger has nowhere to write. */
  readonly severe: boolean;
}

/** Options in which a space at either end means something. Every other value is trimmed. */
const EXACT = /^(conversionPattern|pattern|header|footer|stringToMatch|regexToMatch|invalidCharReplacement)$/i;
const FILE_PATH = /^(file|pickupDir)$/i;
const LONGEST_MESSAGE = 1000;

export const keepsSpaces = (option: string): boolean => EXACT.test(option);

/** Turns a path's backslashes into this platform's separator. */
export function withNativeSeparators(option: string, value: string): string {
  return FILE_PATH.test(option) && process.platform !== "win32" ? value.replace(/\\+/g, "/") : value;
}

/** The state of reading one file: the offset of each value in its text, and the warnings so far. */
export class FileReader {
  readonly warnings: ConfigurationWarning[] = [];
  /** Loggers that were given an appender in a way that could not be read. */
  readonly missingAnAppender = new Set<LoggerName>();
  readonly #offsets = new Map<string, number>();

  /** `inApplication` is false for a check, which cannot know the application's global context. */
  constructor(
    readonly source: SourceText,
    readonly inApplication: boolean,
  ) {}

  mark(path: Path, offset: number): void {
    this.#offsets.set(JSON.stringify(path), offset);
    this.#offsets.set(`any case ${JSON.stringify(path).toLowerCase()}`, offset);
  }

  /** The offset of a value, or else of the nearest value that contains it. */
  offsetOf(path: Path): number {
    const key = JSON.stringify(path);
    const found = this.#offsets.get(key) ?? this.#offsets.get(`any case ${key.toLowerCase()}`);
    return found ?? (path.length > 0 ? this.offsetOf(path.slice(0, -1)) : 0);
  }

  /** @throws FileError past `FILE_LIMITS.mistakes`. */
  warn(place: number | Path, message: string, severe = false): undefined {
    const { file } = this.source;
    const [first] = this.warnings;
    if (first && this.warnings.length >= FILE_LIMITS.mistakes) {
      const reason = `It has more than ${FILE_LIMITS.mistakes} mistakes. The first is on line ${first.line}: ${first.message}`;
      throw new FileError(file, reason);
    }
    const { line } = this.source.positionOf(typeof place === "number" ? place : this.offsetOf(place));
    this.warnings.push({ file, line, message: cutText(message, LONGEST_MESSAGE), severe });
    return undefined;
  }

  /** Files from Windows expect a variable's name to match in any letter case. */
  variable(name: string, offset: number): string {
    const wanted = name.trim();
    const found = Object.hasOwn(process.env, wanted)
      ? wanted
      : Object.keys(process.env).find((key) => key.toUpperCase() === wanted.toUpperCase());
    if (found !== undefined) return process.env[found] ?? "";
    this.warn(offset, `The environment variable ${wanted} is not set, so it stands for nothing here.`);
    return "";
  }

  /** An option's text as written, trimmed where that is safe, with each `${NAME}` replaced. `$${` is a literal `${`. */
  expand(option: string, written: string, offset: number): string {
    const text = keepsSpaces(option) ? written : written.trim();
    return text.replace(/\$\$\{|\$\{([^{}]*)\}/g, (_, name?: string) =>
      name === undefined ? "${" : this.variable(name, offset),
    );
  }
}
