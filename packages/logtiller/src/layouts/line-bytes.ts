// The memory that JSON lines are written into, as UTF-8. That is faster than joining strings and encoding them, and V8
// makes it faster still because the memory is a constant. Each function writes at `start` and returns where it ended. An
// end past `CAPACITY` means that it did not fit. Any byte from `start` on may be overwritten.
// The agent has a writer of its own (`agent/events/json-bytes.ts`), because copying from here to its blocks is slower.
import { isPlainUnit, isWellFormed } from "../core/plain-text.ts";

export const CAPACITY = 64 * 1024;
/** Bytes are copied in groups, so a write may run this far past its end. */
const GROUP = 8;
/** Up to this length, a loop copies a string sooner than a call into the runtime does. */
const SHORT = 20;
const QUOTE = 0x22;
const ZERO = 0x30;

export const BYTES = Buffer.allocUnsafeSlow(CAPACITY + GROUP);
const VIEW = new DataView(BYTES.buffer);

/** A file may keep the first bytes until it has written them. Anyone else writes after those. */
export const held = { bytes: 0 };

/** A text that is written often. No group of UTF-8 reads as a NaN, whose bits could change. */
export interface Packed {
  readonly size: number;
  readonly groups: readonly number[];
}

export function pack(text: string): Packed {
  const bytes = Buffer.from(text + " ".repeat(GROUP));
  const size = bytes.length - GROUP;
  const groups: number[] = [];
  for (let at = 0; at < size; at += GROUP) groups.push(bytes.readDoubleLE(at));
  return { size, groups };
}

export const writePacked = ({ size, groups }: Packed, start: number): number => {
  const end = start + size;
  if (end > CAPACITY) return end;
  for (let index = 0; index < groups.length; index++)
    VIEW.setFloat64(start + GROUP * index, groups[index] as number, true);
  return end;
};

/** Text as it is. One that is cut short ends past the capacity too, since no character is as long as a group. */
const writeText = (text: string, start: number): number =>
  start + (start + text.length > CAPACITY ? text.length : BYTES.write(text, start));

export const writeStringified = (value: unknown, start: number): number =>
  writeText(JSON.stringify(value) ?? "null", start);

export const writeString = (text: string, start: number): number => {
  const end = text.length > SHORT ? copyLong(text, start + 1) : copyShort(text, start + 1);
  if (end < 0) return writeStringified(text, start);
  BYTES[start] = BYTES[end] = QUOTE;
  return end + 1;
};

/** @returns -1 if the text may need an escape. */
const copyShort = (text: string, start: number): number => {
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (!isPlainUnit(unit)) return copyLong(text, start);
    BYTES[start + index] = unit;
  }
  return start + text.length;
};

/** @returns -1 if the text may need an escape. */
const copyLong = (text: string, start: number): number => {
  const end = writeText(text, start);
  if (end > CAPACITY) return end;
  VIEW.setInt32(end, 0x20202020);
  let found = 0;
  // Looks for a control character, a quote or a backslash in four bytes at once: each makes its subtraction borrow.
  for (let at = start; at < end; at += 4) {
    const four = VIEW.getInt32(at, true);
    found |= ~four & ((four - 0x20202020) | ((four ^ 0x22222222) - 0x01010101) | ((four ^ 0x5c5c5c5c) - 0x01010101));
  }
  return (found & 0x80808080) === 0 && (end - start === text.length || isWellFormed(text)) ? end : -1;
};

export const writeNumber = (value: number, start: number): number => {
  const whole = value >>> 0;
  if (whole !== value) return Number.isFinite(value) ? copyLong(`${value}`, start) : writeStringified(value, start);
  let end = start + 1;
  for (let rest = whole; rest > 9; rest = (rest / 10) >>> 0) end++;
  return writeDigits(whole, start, end);
};

/** The last digits of a number from 0 to 2^32 - 1, with leading zeros if it has too few to reach `end`. */
export const writeDigits = (value: number, start: number, end: number): number => {
  for (let at = end - 1, rest = value >>> 0; at >= start; at--) {
    const tens = (rest / 10) >>> 0;
    BYTES[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return end;
};
