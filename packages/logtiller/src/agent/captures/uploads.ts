import type { CaptureUpload, Reply } from "@logtiller/shared/protocol/agent";
import { reportFault } from "../../core/faults.ts";
import { retryDelay } from "../connection/link.ts";

const QUEUE_LENGTH = 10;
const REFUSALS = 5;
const ANSWER_MS = 30_000;

export type SendCapture = (capture: CaptureUpload, reply: (reply: Reply<null>) => void) => void;

/** A capture on its way. It is read when its turn comes, so that those on disk take no memory while they wait. */
export interface Parcel {
  /** `undefined` if it is no longer this process's to send. */
  read(): CaptureUpload | undefined | Promise<CaptureUpload | undefined>;
  /** It was stored, or given up. */
  done?(stored: boolean): void;
}

/** Sends captures one at a time, until the server has stored each or refused it several times. */
export class Uploads {
  readonly #queue: Parcel[] = [];
  #send: SendCapture | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** Stands for the attempt under way, so that a late answer to an earlier one is ignored. */
  #attempt: object | undefined;
  #refusals = 0;

  /** A full queue keeps what it has: the first errors of an outage say the most. */
  add(parcel: Parcel): void {
    if (this.#queue.length >= QUEUE_LENGTH) {
      reportFault(`${QUEUE_LENGTH} captures are waiting for the server, so a newer one was not kept`);
      parcel.done?.(false);
      return;
    }
    this.#queue.push(parcel);
    if (this.#queue.length === 1) this.#nextIn(0);
  }

  /** `undefined` while there is no connection. */
  sendThrough(send: SendCapture | undefined): void {
    this.#send = send;
    this.#nextIn(0);
  }

  /** Sends the next one now, unless it is under way. */
  flush(): void {
    if (!this.#send || this.#attempt || this.#queue.length === 0) return;
    clearTimeout(this.#timer);
    void this.#next();
  }

  #nextIn(delay: number): void {
    clearTimeout(this.#timer);
    this.#attempt = undefined;
    if (this.#send && this.#queue.length > 0) this.#timer = setTimeout(() => void this.#next(), delay).unref();
  }

  async #next(): Promise<void> {
    const attempt = {};
    this.#attempt = attempt;
    const capture = await this.#queue[0]?.read();
    if (this.#attempt !== attempt) return;
    if (!capture) return this.#finish(false);

    const answered = (reply: Reply<null> | undefined) => {
      if (this.#attempt !== attempt) return;
      if (reply?.ok) return this.#finish(true);
      if (++this.#refusals < REFUSALS) return this.#nextIn(retryDelay(this.#refusals, ANSWER_MS));
      reportFault(`The server did not store a capture: ${reply?.error}`);
      this.#finish(false);
    };
    this.#timer = setTimeout(() => answered({ ok: false, error: "it gave no answer" }), ANSWER_MS).unref();
    this.#send?.(capture, answered);
  }

  #finish(stored: boolean): void {
    this.#queue.shift()?.done?.(stored);
    this.#refusals = 0;
    this.#nextIn(0);
  }
}
