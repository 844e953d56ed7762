import { pace } from "./time-slices.ts";

/** Bounds how many things are under way at once. A permit that is held too long passes on, so that none can block the rest. */
export class Permits {
  readonly #waiting: (() => void)[] = [];
  readonly #holdMs: number;
  #free: number;

  constructor(count: number, holdMs: number) {
    this.#free = count;
    this.#holdMs = holdMs;
  }

  /** First come, first served. Resolves to the function that gives it back, which may be called again. */
  async take(): Promise<() => void> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));

    let timer: NodeJS.Timeout | undefined;
    const release = () => {
      if (!timer) return;
      clearTimeout(timer);
      timer = undefined;
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    };
    timer = setTimeout(async () => {
      // The delay may be this server's own, with the holder's message still waiting for its slice.
      await pace();
      release();
    }, this.#holdMs).unref();
    return release;
  }
}
