import type { OptionSpecs } from "@logtiller/shared/options";
import type { Appender, Evaluator } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import { estimateSize } from "../../core/event-size.ts";
import { processState } from "../support/exit.ts";
import { Queue } from "../support/queue.ts";

/** An appender that holds events back and sends them in batches. */
export interface BufferingAppender extends Appender {
  /**
   * Sends what it holds. A lossy buffer is left alone unless `lossyBuffer` is true, which empties it and sends only
   * what `lossyEvaluator` selects.
   */
  flush(lossyBuffer?: boolean): void;
}

export interface BufferOptions {
  readonly bufferSize: number;
  readonly lossy: boolean;
  readonly evaluator?: Evaluator;
  readonly lossyEvaluator?: Evaluator;
}

const ALWAYS_FIXED = "Has no effect: events are always frozen when they are logged.";

export const BUFFER_OPTIONS: OptionSpecs = {
  bufferSize: { type: "integer", default: 512, description: "How many events to hold; 1 or less sends each at once." },
  lossy: {
    type: "boolean",
    default: false,
    description:
      "Forget the oldest events instead of sending a full buffer, and send only when the evaluator triggers.",
  },
  evaluator: { type: "evaluator", description: "Picks the events that send the buffer at once." },
  lossyEvaluator: { type: "evaluator", description: "Picks the events that a lossy buffer sends rather than forgets." },
  fix: { type: "string", description: ALWAYS_FIXED },
  onlyFixPartialEventData: { type: "boolean", description: ALWAYS_FIXED },
};

/** A buffer is full at this size too, however few events it holds. */
const CAPACITY_BYTES = 16 * 1024 * 1024;

/** log4net's rules for when held events are sent, and which are forgotten. */
export class BatchBuffer implements BufferingAppender {
  readonly #held = new Queue<LogEvent>();
  readonly #options: BufferOptions;
  readonly #send: (events: LogEvent[]) => void;

  constructor(options: BufferOptions, send: (events: LogEvent[]) => void) {
    this.#options = options;
    this.#send = send;
  }

  append(event: LogEvent): void {
    const { bufferSize, lossy, evaluator } = this.#options;
    if (bufferSize <= 1) {
      if (!lossy || evaluator?.triggers(event) || this.#keptWhenLossy(event)) this.#send([event]);
      return;
    }
    this.#held.push(event, estimateSize(event));
    const batch: LogEvent[] = [];
    while (lossy && this.#isOverfull && this.#held.length > 1) {
      const evicted = this.#held.shift() as LogEvent;
      if (this.#keptWhenLossy(evicted)) batch.push(evicted);
    }
    const due = (!lossy && this.#isOverfull) || evaluator?.triggers(event);
    this.#sendAny(due ? batch.concat(this.#held.take()) : batch);
    if (processState.exiting) this.drain();
  }

  flush(lossyBuffer = false): void {
    if (!this.#options.lossy) this.#sendAny(this.#held.take());
    else if (lossyBuffer) this.#sendAny(this.#held.take().filter((event) => this.#keptWhenLossy(event)));
  }

  /** Sends what closing would, but the process may go on, so a lossy buffer keeps the rest for its next trigger. */
  drain(): void {
    const batch: LogEvent[] = [];
    for (const event of this.#held.take()) {
      if (!this.#options.lossy || this.#keptWhenLossy(event)) batch.push(event);
      else this.#held.push(event, estimateSize(event));
    }
    this.#sendAny(batch);
  }

  close(): void {
    this.flush(true);
  }

  get #isOverfull(): boolean {
    return this.#held.length > this.#options.bufferSize || this.#held.bytes > CAPACITY_BYTES;
  }

  #keptWhenLossy(event: LogEvent): boolean {
    return this.#options.lossyEvaluator?.triggers(event) === true;
  }

  #sendAny(events: LogEvent[]): void {
    if (events.length > 0) this.#send(events);
  }
}
