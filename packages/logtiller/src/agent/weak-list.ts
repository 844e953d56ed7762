/** Objects in the order that they were added, without keeping them alive. */
export class WeakList<Item extends object> {
  #references: WeakRef<Item>[] = [];
  #sweepAt = 100;

  add(item: Item): void {
    if (this.#references.push(new WeakRef(item)) >= this.#sweepAt) this.#sweepAt = 100 + 2 * this.live().length;
  }

  live(): Item[] {
    this.#references = this.#references.filter((reference) => reference.deref());
    return this.#references.map((reference) => reference.deref() as Item);
  }
}
