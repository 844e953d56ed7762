const CAPACITY = 200;
/** Bounds the writes between two checks if the clock stands still. */
const MAX_UNCHECKED_WRITES = 1000;

/**
 * Decides which writes check that their file is still in place. A check costs about as much as a write, so this is a
 * token bucket: every write is checked, except in a sustained flood, where one in each millisecond is.
 */
export class CheckBudget {
  #tokens = CAPACITY;
  #time = 0;
  #unchecked = 0;

  /** `time` is in milliseconds, and may go backwards. */
  take(time: number): boolean {
    if (time !== this.#time) {
      this.#tokens = Math.min(this.#tokens + Math.abs(time - this.#time), CAPACITY);
      this.#time = time;
    }
    if (this.#tokens >= 1) this.#tokens--;
    else if (++this.#unchecked < MAX_UNCHECKED_WRITES) return false;
    this.#unchecked = 0;
    return true;
  }
}
