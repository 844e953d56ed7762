import { ConfigurationError } from "../problems.ts";

export interface Position {
  /** From 1, as editors count. */
  readonly line: number;
  readonly column: number;
}

/** A configuration file cannot be used at all. */
export class FileError extends ConfigurationError {
  constructor(
    readonly file: string,
    readonly reason: string,
    readonly position?: Position,
  ) {
    super(`${file}${position ? `, line ${position.line}, column ${position.column}` : ""}: ${reason}`);
  }
}

/** A file's text, with every kind of line break as a line feed. */
export class SourceText {
  readonly text: string;
  readonly #lineStarts: number[];

  constructor(
    readonly file: string,
    text: string,
  ) {
    this.text = text.replace(/\r\n?/g, "\n");
    this.#lineStarts = [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)];
  }

  positionOf(offset: number): Position {
    let [low, high] = [0, this.#lineStarts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.#lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (this.#lineStarts[low] ?? 0) + 1 };
  }

  errorAt(offset: number, reason: string): FileError {
    return new FileError(this.file, reason, this.positionOf(offset));
  }
}
