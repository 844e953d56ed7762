interface Link<Item> {
  readonly item: Item;
  readonly bytes: number;
  next: Link<Item> | undefined;
}

/** First in, first out, in constant time, keeping count of the items and their bytes. */
export class Queue<Item> {
  length = 0;
  bytes = 0;
  #head: Link<Item> | undefined;
  #tail: Link<Item> | undefined;

  get first(): Item | undefined {
    return this.#head?.item;
  }

  push(item: Item, bytes: number): void {
    const link = { item, bytes, next: undefined };
    if (this.#tail) this.#tail.next = link;
    else this.#head = link;
    this.#tail = link;
    this.length++;
    this.bytes += bytes;
  }

  shift(): Item | undefined {
    const head = this.#head;
    if (!head) return undefined;
    this.#head = head.next;
    if (!this.#head) this.#tail = undefined;
    this.length--;
    this.bytes -= head.bytes;
    return head.item;
  }

  /** Removes the oldest items until they reach `bytes`, and at least one if there is any. */
  take(bytes = Number.POSITIVE_INFINITY): Item[] {
    const rest = this.bytes - bytes;
    const items: Item[] = [];
    while (this.length > 0 && (items.length === 0 || this.bytes > rest)) items.push(this.shift() as Item);
    return items;
  }
}
