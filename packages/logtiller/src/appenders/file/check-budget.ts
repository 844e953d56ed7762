const CAPACITY = 400;
/** Bounds the writes between two checks if the clock stands still. */
const MAX_REFUSALS = 2000;

/**
 * Decides which writes check that their file is still in place. A check costs about as much as a write, so this is a
 * token bucket: there is a check before and after every write, except in a sustained flood, which gets one a millisecond.
 */
export class CheckBudget {
  #tokens = CAPACITY;
  #time = 0;
  #refusals = 0;

  /** `time` is in milliseconds, and may go backwards. */
  take(time: number): boolean {
    if (time !== this.#time) {
      this.#tokens = Math.min(this.#tokens + Math.abs(time - this.#time), CAPACITY);
      this.#time = time;
    }
    if (this.#tokens >= 1) this.#tokens--;
    else if (++this.#refusals < MAX_REFUSALS) return false;
    this.#refusals = 0;
    return true;
  }
}
