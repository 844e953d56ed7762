/** Calls that are looked at one by one in each period, and again before each doubling of the gap. */
const BATCH = 100;

/**
 * Picks the disabled calls that are worth naming for the cost estimate. At ordinary rates that is all of them. In a hot
 * loop it is ever fewer, each standing for the calls since the last, so the work stays near a thousand a second.
 */
export class Sampler {
  /** While it is set, an override might enable any call, so `skips` passes over none. */
  overridden = false;
  #left = 1;
  #weight = 1;
  #taken = 0;

  /** Whether a disabled call can be passed over before anything else is known of it. If not, go on to `next`. */
  skips(): boolean {
    if (this.#left <= 1 || this.overridden) return false;
    this.#left--;
    return true;
  }

  /** How many calls this one stands for; 0 if it is to be skipped. */
  next(): number {
    if (--this.#left > 0) return 0;
    const weight = this.#weight;
    const gap = 2 ** Math.floor(++this.#taken / BATCH);
    // A random gap cannot fall in step with a loop over several loggers.
    this.#weight = this.#left = 1 + Math.floor(Math.random() * (2 * gap - 1));
    return weight;
  }

  startPeriod(): void {
    this.#left = this.#weight = 1;
    this.#taken = 0;
  }
}
