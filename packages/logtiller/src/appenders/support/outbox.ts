import { AsyncLocalStorage } from "node:async_hooks";
import type { OptionSpec } from "@logtiller/shared/options";
import type { AppenderContext } from "../../core/components.ts";
import { processWide } from "../../core/process-wide.ts";
import { repository } from "../../core/repository.ts";
import { processState } from "./exit.ts";
import { Queue } from "./queue.ts";

export const TIMEOUT_OPTION: OptionSpec = {
  type: "integer",
  default: 10_000,
  min: 1,
  max: 600_000,
  description: "Milliseconds that one delivery may take before the peer counts as dead.",
};

export interface Delivery<Item> {
  /** Must let go of its sockets and processes when `signal` aborts. */
  send(items: Item[], signal: AbortSignal): Promise<void>;
  /**
   * The same without the event loop, where that is possible, for a process that is exiting. It is also given the items
   * of a `send` that has not finished, and must skip those that are on their way.
   */
  sendNow?(items: Item[]): void;
  readonly timeout: number;
  /** Batches that are waiting go together, up to about this size. Otherwise each goes alone. */
  readonly mergeBytes?: number;
}

const CAPACITY_BYTES = 32 * 1024 * 1024;

class DeliveryTimeout extends Error {}

/**
 * Delivers batches in order, one at a time, without making a log call wait. A delivery keeps the process alive, but
 * only until its timeout; a batch that fails is counted as dropped, since sending it again could duplicate it.
 */
export class Outbox<Item> {
  readonly #waiting = new Queue<Item[]>();
  readonly #origin = new AsyncLocalStorage<Item[]>();
  #inFlight: Item[] | undefined;
  #running: Promise<void> | undefined;
  readonly #delivery: Delivery<Item>;
  readonly #context: AppenderContext;

  constructor(delivery: Delivery<Item>, context: AppenderContext) {
    this.#delivery = delivery;
    this.#context = context;
  }

  /** Call when opening: what buffers still hold must be sent while the event loop can run. */
  open(): void {
    processWide("beforeExit", () => process.on("beforeExit", () => repository.drain()));
  }

  /** Whether the caller runs on behalf of the current delivery. Sending what a driver logs would never end. */
  get isCalledByDelivery(): boolean {
    return this.#inFlight !== undefined && this.#origin.getStore() === this.#inFlight;
  }

  post(items: Item[], bytes: number): void {
    if (this.#waiting.bytes >= CAPACITY_BYTES) {
      this.#lose(items, "Events are logged faster than they can be delivered, so some are being dropped");
      return;
    }
    this.#waiting.push(items, bytes);
    if (processState.exiting) this.drain();
    else this.#running ??= this.#run();
  }

  /** In a process that is exiting, sends what it still can, and says what it cannot. */
  drain(): void {
    if (!processState.exiting) return;
    const { sendNow } = this.#delivery;
    const items = [...(this.#inFlight ?? []), ...this.#waiting.take().flat()];
    this.#inFlight = undefined;
    if (items.length === 0) return;
    try {
      if (sendNow) sendNow(items);
      else this.#lose(items, `The process exited before ${items.length} events were delivered; await shutdown() first`);
    } catch (cause) {
      this.#lose(items, cause);
    }
  }

  async close(): Promise<void> {
    this.drain();
    await this.#running;
  }

  async #run(): Promise<void> {
    // The log call returns first, and the events of one tick can go together.
    await undefined;
    let succeededAt = performance.now();
    while (this.#waiting.length > 0) {
      const items = this.#waiting.take(this.#delivery.mergeBytes ?? 0).flat();
      try {
        await this.#deliver(items);
        succeededAt = performance.now();
      } catch (cause) {
        // Each waiting batch would take as long to fail, and hold up the end of the process.
        const peerIsDead =
          cause instanceof DeliveryTimeout || performance.now() - succeededAt >= this.#delivery.timeout;
        this.#lose(peerIsDead ? items.concat(this.#waiting.take().flat()) : items, cause);
      }
      this.#inFlight = undefined;
    }
    this.#origin.disable();
    this.#running = undefined;
  }

  #deliver(items: Item[]): Promise<void> {
    const { send, timeout } = this.#delivery;
    const controller = new AbortController();
    this.#inFlight = items;
    let timer: NodeJS.Timeout;
    return new Promise<void>((resolve, reject) => {
      timer = setTimeout(() => {
        reject(new DeliveryTimeout(`There was no answer within ${timeout} ms`));
        controller.abort();
      }, timeout);
      this.#origin.run(items, () => send(items, controller.signal)).then(resolve, reject);
    }).finally(() => clearTimeout(timer));
  }

  #lose(items: Item[], cause: unknown): void {
    this.#context.countDropped(items.length);
    const report = () => this.#context.reportFault(cause);
    if (this.#inFlight) this.#origin.run(this.#inFlight, report);
    else report();
  }
}
