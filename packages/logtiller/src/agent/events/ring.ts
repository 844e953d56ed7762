/** A queue of events, each with its size and a mark, in arrays that grow as needed. */
export class Ring<Item extends { readonly seq: number }> {
  size = 0;
  bytes = 0;
  private events: (Item | undefined)[] = new Array(16).fill(undefined);
  private sizes = new Int32Array(16);
  private marks = new Uint8Array(16);
  private head = 0;
  private mask = 15;

  at(index: number): Item | undefined {
    return index >= 0 && index < this.size ? this.events[(this.head + index) & this.mask] : undefined;
  }

  bytesAt(index: number): number {
    return this.sizes[(this.head + index) & this.mask] as number;
  }

  isMarked(index: number): boolean {
    return this.marks[(this.head + index) & this.mask] === 1;
  }

  push(event: Item, bytes: number, marked = false): void {
    if (this.size > this.mask) this.grow();
    const slot = (this.head + this.size++) & this.mask;
    this.events[slot] = event;
    this.sizes[slot] = bytes;
    this.marks[slot] = marked ? 1 : 0;
    this.bytes += bytes;
  }

  shift(): Item {
    const event = this.events[this.head] as Item;
    this.events[this.head] = undefined;
    this.bytes -= this.sizes[this.head] as number;
    this.head = (this.head + 1) & this.mask;
    this.size--;
    return event;
  }

  /** How many of its events have a `seq` up to this one. */
  countThrough(seq: number): number {
    let low = 0;
    for (let high = this.size; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.at(middle) as Item).seq <= seq) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private grow(): void {
    const events = new Array(this.size * 2).fill(undefined);
    const sizes = new Int32Array(events.length);
    const marks = new Uint8Array(events.length);
    for (let index = 0; index < this.size; index++) {
      events[index] = this.at(index);
      sizes[index] = this.bytesAt(index);
      marks[index] = this.isMarked(index) ? 1 : 0;
    }
    this.events = events;
    this.sizes = sizes;
    this.marks = marks;
    this.head = 0;
    this.mask = events.length - 1;
  }
}
