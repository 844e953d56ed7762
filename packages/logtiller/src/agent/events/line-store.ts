import type { JsonObject } from "@logtiller/shared/values";
import { NO_PROPERTIES } from "../../core/freeze.ts";
import { isWellFormed } from "../../core/plain-text.ts";
import type { LineParser } from "../source.ts";
import { writeJson } from "./json-bytes.ts";

/** Where a line is kept. It stays valid until its block is released. */
export interface StoredLine {
  block: Buffer;
  start: number;
  end: number;
}

export const NO_BLOCK = Buffer.alloc(0);

/** UTF-8 takes at most this many bytes for each unit of a JavaScript string. */
const MOST_BYTES_PER_UNIT = 3;
const LINE_BREAK = 0x0a;

/**
 * Keeps lines as UTF-8 in blocks outside the JavaScript heap, oldest first: the context as JSON, a line break, and the
 * text. So a kept event gives the garbage collector nothing to do, and cannot keep alive a large string that one of its
 * values was cut from.
 */
export class LineStore {
  /** The length of the longest text that it takes, and the bytes of the largest context. */
  readonly longest: number;
  /** The most memory that it holds beyond what `write` has reported: the oldest, the newest and a spare block. */
  readonly slack: number;
  readonly #blockBytes: number;
  #block = NO_BLOCK;
  #used = 0;
  /** The unused ends of blocks, until they are reported. */
  #wasted = 0;
  #spare: Buffer<ArrayBuffer> | undefined;

  constructor(maxBytes: number) {
    this.#blockBytes = Math.min(64 * 1024, Math.floor(maxBytes / 64));
    this.longest = Math.floor(this.#blockBytes / (2 * MOST_BYTES_PER_UNIT));
    this.slack = 3 * this.#blockBytes;
  }

  /**
   * Sets `place` to where the line is.
   * @returns The bytes that it used up; `undefined` if the line is too large, or has half of a surrogate pair.
   */
  write(text: string, context: JsonObject, place: StoredLine): number | undefined {
    if (text.length > this.longest) return undefined;
    const block = this.#block;
    const start = this.#used;
    const room = block.length - start - 1 - MOST_BYTES_PER_UNIT * text.length;
    const limit = start + Math.min(room, this.longest);
    const split = context === NO_PROPERTIES ? start : writeJson(context, block, start, limit);
    if (split > limit) {
      if (room >= this.longest) return undefined;
      this.#startBlock();
      return this.write(text, context, place);
    }
    block[split] = LINE_BREAK;
    const size = text === "" ? 0 : block.write(text, split + 1);
    return size === text.length || isWellFormed(text) ? this.#place(place, split + 1 + size) : undefined;
  }

  /** Gives `place` its turn among the lines, for an event that is kept elsewhere. @returns As `write` does. */
  skip(place: StoredLine): number {
    return this.#place(place, this.#used);
  }

  /** Call when no line in this block is needed any more. */
  release(block: Buffer): void {
    if (block !== this.#block && block !== NO_BLOCK) this.#spare = block as Buffer<ArrayBuffer>;
  }

  #place(place: StoredLine, end: number): number {
    const bytes = this.#wasted + end - this.#used;
    place.block = this.#block;
    place.start = this.#used;
    place.end = this.#used = end;
    this.#wasted = 0;
    return bytes;
  }

  #startBlock(): void {
    this.#wasted += this.#block.length - this.#used;
    this.#block = this.#spare ?? Buffer.allocUnsafeSlow(this.#blockBytes);
    this.#spare = undefined;
    this.#used = 0;
  }
}

export const readStored = ({ block, start, end }: StoredLine): string => block.toString("utf8", start, end);

export function parseStored(stored: string, parse: LineParser): ReturnType<LineParser> {
  const split = stored.indexOf("\n");
  const context: JsonObject = split === 0 ? NO_PROPERTIES : JSON.parse(stored.slice(0, split));
  return parse(stored.slice(split + 1), context);
}
