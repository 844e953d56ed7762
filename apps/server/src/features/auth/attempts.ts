const WINDOW_MS = 5 * 60_000;
const MAX_COUNTERS = 50_000;

export interface Attempt {
  readonly address: string;
  readonly username: string;
}

/** The tightest limit is on a user name and an address together, so that a stranger cannot cheaply lock a user out. */
function limitsOf({ address, username }: Attempt): [key: string, limit: number][] {
  return [
    [`pair ${address} ${username}`, 10],
    [`address ${address}`, 50],
    [`user ${username}`, 100],
  ];
}

/** Counts sign-in attempts from the moment they start, so that sending many at once gains nothing. */
export class Attempts {
  readonly #counters = new Map<string, { count: number; until: number }>();

  /** How long this attempt has to wait; 0 if it may go ahead. */
  waitMs(attempt: Attempt, now = performance.now()): number {
    const waits = limitsOf(attempt).map(([key, limit]) => {
      const counter = this.#counters.get(key);
      return counter && counter.count >= limit ? counter.until - now : 0;
    });
    return Math.max(0, ...waits);
  }

  /** 1 as an attempt starts, and -1 if it turns out not to be a failure. */
  count(attempt: Attempt, change: 1 | -1, now = performance.now()): void {
    // The map is in order of expiry.
    for (const [key, { until }] of this.#counters) {
      if (until > now && this.#counters.size < MAX_COUNTERS) break;
      this.#counters.delete(key);
    }
    for (const [key] of limitsOf(attempt)) {
      const counter = this.#counters.get(key) ?? { count: 0, until: now + WINDOW_MS };
      counter.count = Math.max(0, counter.count + change);
      this.#counters.set(key, counter);
    }
  }
}
