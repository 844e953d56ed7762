const MOST_PENDING = 16;

/** Adds up parts as they arrive, a few at a time, so that neither memory nor any one pause grows with their number. */
export class RunningSum<Part> {
  #parts: Part[] = [];
  readonly #sum: (parts: Part[]) => Part;

  /** `sum` must accept its own results among the parts. */
  constructor(sum: (parts: Part[]) => Part) {
    this.#sum = sum;
  }

  add(part: Part): void {
    if (this.#parts.push(part) >= MOST_PENDING) this.#parts = [this.finish()];
  }

  finish(): Part {
    return this.#sum(this.#parts);
  }
}
