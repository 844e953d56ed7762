const MOST_KEYS = 2000;
const LONGEST_KEY = 200;

interface Entry<Value> {
  readonly key: string;
  readonly value: Value;
  /** The key that was asked for after this one, the last time. */
  next: Entry<Value> | undefined;
}

/** Keeps what is derived from names. They mostly come in the same order as before, which spares a lookup. */
export class KeyCache<Value> {
  readonly #derive: (key: string) => Value;
  readonly #entries = new Map<string, Entry<Value>>();
  #last: Entry<Value> | undefined;

  constructor(derive: (key: string) => Value) {
    this.#derive = derive;
  }

  get(key: string): Value {
    const expected = this.#last?.next;
    if (expected === undefined || expected.key !== key) return this.#lookUp(key);
    this.#last = expected;
    return expected.value;
  }

  #lookUp(key: string): Value {
    if (key.length > LONGEST_KEY) return this.#derive(key);
    let entry = this.#entries.get(key);
    if (entry === undefined) {
      if (this.#entries.size >= MOST_KEYS) this.#entries.clear();
      entry = { key, value: this.#derive(key), next: undefined };
      this.#entries.set(key, entry);
    }
    if (this.#last) this.#last.next = entry;
    this.#last = entry;
    return entry.value;
  }
}
