/** Where a text is kept. It stays valid until its block is released. */
export interface StoredText {
  block: Buffer;
  start: number;
  end: number;
}

export const NO_BLOCK = Buffer.alloc(0);

/** UTF-8 takes at most this many bytes for each unit of a JavaScript string. */
const MOST_BYTES_PER_UNIT = 3;

/**
 * Keeps texts as UTF-8 in blocks outside the JavaScript heap, oldest first. So a kept event gives the garbage collector
 * nothing to do, and cannot keep alive a large string that its text was cut from.
 */
export class TextStore {
  /** The length of the longest text that it takes. */
  readonly longest: number;
  /** The most memory that it holds beyond what `write` has reported: the oldest, the newest and a spare block. */
  readonly slack: number;
  readonly #blockBytes: number;
  #block = NO_BLOCK;
  #used = 0;
  #spare: Buffer<ArrayBuffer> | undefined;

  constructor(maxBytes: number) {
    this.#blockBytes = Math.min(64 * 1024, Math.floor(maxBytes / 64));
    this.longest = Math.floor(this.#blockBytes / (2 * MOST_BYTES_PER_UNIT));
    this.slack = 3 * this.#blockBytes;
  }

  /** UTF-8 cannot hold half of a surrogate pair. */
  takes(text: string): boolean {
    return text.length <= this.longest && (text as string & { isWellFormed(): boolean }).isWellFormed();
  }

  /** Sets `place` to where the text is. @returns The bytes that it used up. */
  write(text: string, place: StoredText): number {
    let wasted = 0;
    if (this.#used + MOST_BYTES_PER_UNIT * text.length > this.#block.length) {
      wasted = this.#block.length - this.#used;
      this.#block = this.#spare ?? Buffer.allocUnsafeSlow(this.#blockBytes);
      this.#spare = undefined;
      this.#used = 0;
    }
    const bytes = text === "" ? 0 : this.#block.write(text, this.#used);
    place.block = this.#block;
    place.start = this.#used;
    place.end = this.#used += bytes;
    return wasted + bytes;
  }

  /** Call when no text in this block is needed any more. */
  release(block: Buffer): void {
    if (block !== this.#block && block !== NO_BLOCK) this.#spare = block as Buffer<ArrayBuffer>;
  }
}

export const readText = ({ block, start, end }: StoredText): string => block.toString("utf8", start, end);
