import { describeCause } from "../../core/faults.ts";
import { compileDateFormat, type Zone } from "../../format/date.ts";
import { nativeSeparators } from "./paths.ts";

/** A stretch of time in which the date pattern gives one text. */
export interface Period {
  readonly name: string;
  /** Some time within it. */
  readonly time: number;
}

const MINUTE = 60_000;

/** Tells periods apart by their names, not their lengths, so a 25-hour day is one day. A minute is the shortest. */
export class Calendar {
  readonly #format: (time: number) => string;
  #nextMinute = 0;
  #latestWallTime = Number.NEGATIVE_INFINITY;
  readonly #zone: Zone;

  constructor(pattern: string, zone: Zone) {
    this.#zone = zone;
    try {
      this.#format = compileDateFormat(pattern, zone);
    } catch (cause) {
      throw new Error(`The datePattern "${pattern}" is not a date format: ${describeCause(cause)}`, { cause });
    }
    if (this.#format(Date.UTC(2001, 0, 15, 1, 1)) === this.#format(Date.UTC(2002, 1, 20, 14, 2))) {
      const advice = /YY|DD/.test(pattern)
        ? ` Did you mean "${pattern.replace(/YY|DD/g, (text) => text.toLowerCase())}"?`
        : "";
      throw new Error(
        `The datePattern "${pattern}" has no year, month, day, hour or minute, so it would never roll.${advice}`,
      );
    }
  }

  periodAt(time: number): Period {
    return { name: nativeSeparators(this.#format(time)), time };
  }

  /** True once in each new minute. After the clock is put back, it is false until the clock has caught up. */
  advance(now: number): boolean {
    if (now < this.#nextMinute) return false;
    this.#nextMinute = now - (now % MINUTE) + MINUTE;
    const wallTime = this.#nextMinute - (this.#zone === "utc" ? 0 : new Date(now).getTimezoneOffset() * MINUTE);
    if (wallTime <= this.#latestWallTime) return false;
    this.#latestWallTime = wallTime;
    return true;
  }
}
