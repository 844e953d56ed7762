import { logger } from "./log.ts";

const log = logger("server");

/** An event's listeners. One that throws or rejects is logged, and disturbs neither the others nor the emitter. */
export class Listeners<Arguments extends unknown[]> {
  readonly #listeners = new Set<(...values: Arguments) => unknown>();

  /** Returns the function that removes the listener. */
  readonly add = (listener: (...values: Arguments) => unknown): (() => void) => {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  };

  emit(...values: Arguments): void {
    for (const listener of this.#listeners) {
      try {
        const result = listener(...values);
        if (result instanceof Promise) result.catch(report);
      } catch (error) {
        report(error);
      }
    }
  }
}

function report(error: unknown): void {
  log.error("A listener failed", error);
}
