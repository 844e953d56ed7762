/** Of one instance's answer. While counting, several times as many are tracked. */
export const COUNT_LIMITS = { statements: 500, trendBuckets: 32, properties: 100, values: 20 } as const;

/**
 * Counts by key in bounded memory. When it is full it forgets its rarer half, so a flood of keys that occur once cannot
 * keep out a frequent one. The count of a key that was forgotten starts again, and so is a lower bound.
 */
export class Tally<Key, Entry extends { count: number }> {
  #entries = new Map<Key, Entry>();
  readonly #capacity: number;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Counts one occurrence. `create` makes an entry whose count is zero. */
  add(key: Key, create: () => Entry): Entry {
    let entry = this.#entries.get(key);
    if (!entry) {
      if (this.#entries.size >= this.#capacity) this.#entries = new Map(this.#ranked(this.#capacity / 2));
      entry = create();
      this.#entries.set(key, entry);
    }
    entry.count++;
    return entry;
  }

  /** The most frequent first. */
  top(limit: number): Entry[] {
    return this.#ranked(limit).map(([, entry]) => entry);
  }

  #ranked(limit: number): [Key, Entry][] {
    return [...this.#entries].sort(([, a], [, b]) => b.count - a.count).slice(0, limit);
  }
}
