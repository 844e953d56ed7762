/** After this long, a failed attempt ends the wait. */
const PATIENCE_MS = 3000;
/** For a server that accepts the connection and then says nothing. */
const LONGEST_WAIT_MS = 15_000;

/** Backs `agent.ready`, which keeps the process alive only while somebody waits for it. */
export class Readiness {
  readonly promise: Promise<boolean>;
  #resolve!: (connected: boolean) => void;
  #hasFailed = false;
  #outOfPatience = false;
  readonly #deadline = setTimeout(() => this.settle(false), LONGEST_WAIT_MS).unref();
  readonly #patience = setTimeout(() => {
    this.#outOfPatience = true;
    if (this.#hasFailed) this.settle(false);
  }, PATIENCE_MS).unref();

  constructor() {
    const deadline = this.#deadline;
    // `await` calls `then` on a subclass's instance, but not on a plain promise.
    class Watched extends Promise<boolean> {
      static override readonly [Symbol.species] = Promise;

      // biome-ignore lint/suspicious/noThenProperty: it is a promise
      override then<Value = boolean, Fallback = never>(
        fulfilled?: ((connected: boolean) => Value | PromiseLike<Value>) | null,
        rejected?: ((reason: unknown) => Fallback | PromiseLike<Fallback>) | null,
      ): Promise<Value | Fallback> {
        if (fulfilled) deadline.ref();
        return super.then(fulfilled, rejected);
      }
    }
    this.promise = new Watched((resolve) => {
      this.#resolve = resolve;
    });
  }

  attemptFailed(refused: boolean): void {
    this.#hasFailed = true;
    if (refused || this.#outOfPatience) this.settle(false);
  }

  settle(connected: boolean): void {
    clearTimeout(this.#deadline);
    clearTimeout(this.#patience);
    this.#resolve(connected);
  }
}
