import { crc32 } from "node:zlib";

/** Thirty bits to a word keeps each a small integer in V8. */
const WORD = 30;
const MOST_COMPARED = 8;

/** One value, and the instances that have it: a bit for each seat. Plain data, so that it can go to another server. */
export interface Variant<Value> {
  readonly value: Value;
  readonly seats: number[];
  count: number;
}

export function holds({ seats }: Variant<unknown>, seat: number): boolean {
  return ((seats[Math.floor(seat / WORD)] ?? 0) & (1 << (seat % WORD))) !== 0;
}

function flip({ seats }: Variant<unknown>, seat: number): void {
  const word = Math.floor(seat / WORD);
  while (seats.length <= word) seats.push(0);
  seats[word] = (seats[word] ?? 0) ^ (1 << (seat % WORD));
}

/** Equality of JSON values; several times quicker than `isDeepStrictEqual`, which matters on every report. */
function same(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (Array.isArray(a) || Array.isArray(b)) {
    return Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((item, at) => same(item, b[at]));
  }
  const [left, right] = [a as Record<string, unknown>, b as Record<string, unknown>];
  for (const key in left) if (!same(left[key], right[key])) return false;
  for (const key in right) if (!(key in left)) return false;
  return true;
}

const checksums = new WeakMap<Variant<unknown>, number>();
const checksumOf = (value: unknown) => crc32(JSON.stringify(value));

/** Every instance has a variant of its own when, say, a file's name holds the process id. Checksums then go first. */
function findEqual<Value>(variants: Variant<Value>[], value: Value): Variant<Value> | undefined {
  if (variants.length <= MOST_COMPARED) return variants.find((known) => same(known.value, value));
  const wanted = checksumOf(value);
  return variants.find((known) => {
    let checksum = checksums.get(known);
    if (checksum === undefined) {
      checksum = checksumOf(known.value);
      checksums.set(known, checksum);
    }
    return checksum === wanted && same(known.value, value);
  });
}

/** Returns whether the seat had a value. */
export function vacate(variants: Variant<unknown>[], seat: number): boolean {
  const index = variants.findIndex((variant) => holds(variant, seat));
  const variant = variants[index];
  if (!variant) return false;
  flip(variant, seat);
  if (--variant.count === 0) variants.splice(index, 1);
  return true;
}

/** Gives the seat this value, shared with every seat that has an equal one. Returns whether it had a value before. */
export function assign<Value>(variants: Variant<Value>[], seat: number, value: Value): boolean {
  const replaced = vacate(variants, seat);
  let variant = findEqual(variants, value);
  if (!variant) {
    variant = { value, seats: [], count: 0 };
    variants.push(variant);
  }
  flip(variant, seat);
  variant.count++;
  return replaced;
}

/** Copies of the variants, less the seats that hold any of `left`. */
export function without<Value>(variants: Variant<Value>[], left: Variant<unknown>[]): Variant<Value>[] {
  return variants.flatMap(({ value, seats: all }) => {
    const seats = all.map((word, at) => left.reduce((kept, other) => kept & ~(other.seats[at] ?? 0), word));
    const count = seatsOf(seats).length;
    return count > 0 ? [{ value, seats, count }] : [];
  });
}

/** Splits the seats of `whole` into groups, as bits, within which every seat holds the same of the variants. */
export function partition(whole: Variant<unknown>, variants: Variant<unknown>[]): number[][] {
  let groups = [whole.seats];
  for (const { seats } of variants) {
    groups = groups.flatMap((group) =>
      [group.map((word, at) => word & (seats[at] ?? 0)), group.map((word, at) => word & ~(seats[at] ?? 0))].filter(
        (part) => part.some(Boolean),
      ),
    );
  }
  return groups;
}

/** The ids of the instances that have the value. */
export function holdersOf({ seats }: Variant<unknown>, roster: readonly (string | null)[]): string[] {
  return seatsOf(seats).map((seat) => roster[seat] as string);
}

/** The numbers of the seats whose bits are set. */
export function seatsOf(bits: number[]): number[] {
  const seats: number[] = [];
  for (let at = 0; at < bits.length; at++) {
    const word = bits[at] ?? 0;
    for (let bit = 0; word >> bit !== 0; bit++) if (word & (1 << bit)) seats.push(at * WORD + bit);
  }
  return seats;
}
