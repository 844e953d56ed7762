import { randomBytes } from "node:crypto";
import { Listeners } from "../lib/listeners.ts";
import { logger } from "../lib/log.ts";

const log = logger("cluster");

export interface Envelope {
  readonly from: string;
  readonly topic: string;
  readonly payload: unknown;
}

/** Carries JSON to the other servers, in order and at most once. Never throws. */
export interface Link {
  readonly connected: boolean;
  broadcast(envelope: Envelope): void;
  send(serverId: string, envelope: Envelope): void;
  close(): Promise<void>;
}

export interface Topic<Payload> {
  /** To every server, this one included. */
  publish(payload: Payload): void;
  /** To every other server. */
  broadcast(payload: Payload): void;
  send(serverId: string, payload: Payload): void;
}

/** Runs on the named server. Gives `undefined` if that fails or does not answer in time. */
export type Procedure<Request, Answer> = (
  serverId: string,
  request: Request,
  timeoutMs: number,
) => Promise<Answer | undefined>;

/** Messages between servers. A single server is a cluster of one, in which they are plain calls. */
export class Cluster {
  readonly serverId = randomBytes(6).toString("hex");
  link: Link | undefined;
  /** The link is up, for the first time or again. Messages may have been lost while it was down. */
  readonly linked = new Listeners<[]>();

  readonly #topics = new Map<string, Listeners<[never, string]>>();
  readonly #calls = new Map<number, (answer: unknown) => void>();
  #lastCall = 0;
  readonly #answers = this.topic<{ call: number; answer: unknown }>("answer", ({ call, answer }) =>
    this.#calls.get(call)?.(answer),
  );

  /** Unknown topics are ignored, so that servers of two releases can run side by side. */
  receive({ topic, payload, from }: Envelope): void {
    this.#topics.get(topic)?.emit(payload as never, from);
  }

  topic<Payload>(topic: string, listener: (payload: Payload, from: string) => unknown): Topic<Payload> {
    const listeners = new Listeners<[never, string]>();
    listeners.add(listener);
    this.#topics.set(topic, listeners);
    const wrap = (payload: Payload): Envelope => ({ from: this.serverId, topic, payload });
    return {
      publish: (payload) => {
        this.link?.broadcast(wrap(payload));
        this.receive(wrap(payload));
      },
      broadcast: (payload) => this.link?.broadcast(wrap(payload)),
      send: (serverId, payload) =>
        serverId === this.serverId ? this.receive(wrap(payload)) : this.link?.send(serverId, wrap(payload)),
    };
  }

  /** `handler` keeps to its own time limit: a call to this very server is not timed. */
  procedure<Request, Answer>(
    name: string,
    handler: (request: Request) => Answer | Promise<Answer>,
  ): Procedure<Request, Answer> {
    const run = async (request: Request) => {
      try {
        return await handler(request);
      } catch (error) {
        log.error(`${name} failed`, error);
        return undefined;
      }
    };
    const requests = this.topic<{ call: number; request: Request }>(name, async ({ call, request }, from) =>
      this.#answers.send(from, { call, answer: await run(request) }),
    );

    return async (serverId, request, timeoutMs) => {
      if (serverId === this.serverId) return run(request);
      if (!this.link?.connected) return undefined;
      const call = ++this.#lastCall;
      return new Promise((resolve) => {
        const finish = (answer?: unknown) => {
          clearTimeout(timer);
          this.#calls.delete(call);
          resolve(answer as Answer | undefined);
        };
        const timer = setTimeout(finish, timeoutMs);
        this.#calls.set(call, finish);
        requests.send(serverId, { call, request });
      });
    };
  }
}
