import type { Encoding } from "../support/encodings.ts";
import { fs } from "../support/system.ts";

/** A write that the disk cut short. It is finished before any other, so that no line is torn. */
export class PartialWrite {
  readonly #encoding: Encoding;
  readonly #events: number;
  readonly #text: string;
  readonly #bytes: Buffer;
  #written: number;

  /** `events` is 0 for a header or footer. */
  constructor(text: string, events: number, encoding: Encoding, written: number) {
    this.#encoding = encoding;
    this.#events = events;
    this.#text = text;
    this.#bytes = encoding.encode(text);
    this.#written = written;
  }

  get isFinished(): boolean {
    return this.#written >= this.#bytes.length;
  }

  /** @returns The number of bytes written. */
  resume(descriptor: number): number {
    const written = fs.writeSync(descriptor, this.#bytes, this.#written);
    this.#written += written;
    return written;
  }

  /** The lines that are not yet whole on disk, and about how many events they are. */
  unfinished(): { text: string; events: number } {
    let end = 0;
    const lines = this.#text.split(/(?<=\n)/).filter((line) => {
      end += this.#encoding.encode(line).length;
      return end > this.#written;
    });
    return { text: lines.join(""), events: Math.min(this.#events, lines.length) };
  }
}
