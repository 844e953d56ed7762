/** A queue of numbered items, in an array that grows as needed. */
export class Ring<Item extends { readonly seq: number }> {
  size = 0;
  #items: (Item | undefined)[] = new Array(16).fill(undefined);
  #head = 0;
  #mask = 15;

  at(index: number): Item | undefined {
    return index >= 0 && index < this.size ? this.#items[(this.#head + index) & this.#mask] : undefined;
  }

  push(item: Item): void {
    if (this.size > this.#mask) this.#grow();
    this.#items[(this.#head + this.size++) & this.#mask] = item;
  }

  shift(): Item {
    const item = this.#items[this.#head] as Item;
    this.#items[this.#head] = undefined;
    this.#head = (this.#head + 1) & this.#mask;
    this.size--;
    return item;
  }

  /** How many of its items have a `seq` up to this one. */
  countThrough(seq: number): number {
    let low = 0;
    for (let high = this.size; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.at(middle) as Item).seq <= seq) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #grow(): void {
    this.#items = Array.from({ length: this.size * 2 }, (_, index) => this.at(index));
    this.#head = 0;
    this.#mask = this.#items.length - 1;
  }
}
