import type { SearchResult } from "@logtiller/shared/api/events";
import type { ViewerBatch } from "@logtiller/shared/protocol/console";
import { EventWindow } from "./event-window.ts";
import type { Row } from "./rows.ts";

/** React hears of live events at most this often. */
export const PUBLISH_MS = 200;

export interface TailListener {
  /** Asked each time the tail starts, so also after a reconnect. */
  positions(): Record<string, number>;
  onBatch(batch: ViewerBatch): void;
  onState(state: TailState): void;
  onRefused(instance: string, reason: string): void;
}

export type TailState = { name: "off" | "connecting" | "live" | "offline" } | { name: "refused"; reason: string };

export interface FeedSource {
  /** Without a place: the newest page. `before` is exclusive, in milliseconds. */
  search(place: { cursor?: string; before?: number }, signal: AbortSignal): Promise<SearchResult>;
  /** Absent where nothing more can arrive. Returns the function that stops it. */
  tail?: (listener: TailListener) => () => void;
}

export interface FeedState {
  readonly phase: "loading" | "ready" | "failed";
  readonly error?: Error;
  readonly rows: readonly Row[];
  readonly following: boolean;
  /** Events that arrived while paused. */
  readonly unseen: number;
  readonly skipped: number;
  readonly older: "none" | "available" | "loading" | "failed";
  readonly hasNewer: boolean;
  readonly tail: TailState;
  readonly instances: SearchResult["instances"];
  readonly unanswered: readonly string[];
  /** Why an instance is not in the tail, by its id. */
  readonly refusals: Readonly<Record<string, string>>;
}

const LOADING: FeedState = {
  phase: "loading",
  error: undefined,
  rows: [],
  following: true,
  unseen: 0,
  skipped: 0,
  older: "none",
  hasNewer: false,
  tail: { name: "off" },
  instances: [],
  unanswered: [],
  refusals: {},
};

/** One search and the tail that continues it, kept outside React. */
export class EventFeed {
  #state = LOADING;
  #window = new EventWindow();
  #cursor: string | undefined;
  #run = new AbortController();
  #stopTail: (() => void) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #listeners = new Set<() => void>();

  constructor(private readonly source: FeedSource) {}

  readonly getState = (): FeedState => this.#state;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Fetches the newest page and follows from there. Calling it again starts afresh. */
  readonly start = async (): Promise<void> => {
    this.stop();
    this.#run = new AbortController();
    const { signal } = this.#run;
    this.#window = new EventWindow();
    this.#publish(LOADING);
    try {
      const { events, instances, unanswered, nextCursor } = await this.source.search({}, signal);
      if (signal.aborted) return;
      this.#cursor = nextCursor ?? undefined;
      this.#window.begin(events, instances, nextCursor !== null);
      this.#publish({ phase: "ready", instances, unanswered });
      this.#stopTail = this.source.tail?.(this.#tailListener());
    } catch (error) {
      if (!signal.aborted) this.#publish({ phase: "failed", error: error as Error });
    }
  };

  readonly stop = (): void => {
    this.#run.abort();
    this.#stopTail?.();
    clearTimeout(this.#timer);
    this.#stopTail = this.#timer = undefined;
  };

  /** From now on the rows stay as they are, and arrivals are only counted. */
  readonly pause = (): void => {
    if (this.#state.following) this.#publish({ following: false });
  };

  readonly follow = (): void => {
    if (this.#window.hasNewer) void this.start();
    else if (!this.#state.following) this.#showArrivals();
  };

  readonly loadOlder = async (): Promise<void> => {
    if (this.#state.older === "none" || this.#state.older === "loading") return;
    const { signal } = this.#run;
    const first = this.#window.rows[0];
    this.#publish({ older: "loading", following: false });
    try {
      // Once the tail has pushed rows out, no cursor fits. Paging then restarts at the first row's millisecond.
      let place = this.#cursor ? { cursor: this.#cursor } : { before: first && first.time + 1 };
      for (;;) {
        const { events, nextCursor } = await this.source.search(place, signal);
        if (signal.aborted) return;
        // The reader went back to following, and the rows that this page would join on to are gone.
        if (this.#window.rows[0] !== first) break;
        this.#cursor = nextCursor ?? undefined;
        if (this.#window.addOlder(events, nextCursor !== null) > 0 || nextCursor === null) break;
        place = { cursor: nextCursor };
      }
      this.#publish({ older: "available" });
    } catch {
      if (!signal.aborted) this.#publish({ older: "failed" });
    }
  };

  #tailListener(): TailListener {
    return {
      positions: () => this.#window.positions,
      onBatch: (batch) => {
        this.#window.receive(batch);
        const { unanswered, refusals } = this.#state;
        if (unanswered.includes(batch.instance) || Object.hasOwn(refusals, batch.instance)) {
          const { [batch.instance]: _joined, ...others } = refusals;
          this.#publish({ unanswered: unanswered.filter((id) => id !== batch.instance), refusals: others });
        }
        this.#timer ??= setTimeout(() => {
          this.#timer = undefined;
          if (this.#state.following) this.#showArrivals();
          else this.#publish({});
        }, PUBLISH_MS);
      },
      onState: (tail) => this.#publish(tail.name === "connecting" ? { tail, refusals: {} } : { tail }),
      onRefused: (instance, reason) => this.#publish({ refusals: { ...this.#state.refusals, [instance]: reason } }),
    };
  }

  #showArrivals(): void {
    if (!this.#window.hasNewer && this.#window.showArrivals()) this.#cursor = undefined;
    this.#publish({ following: true });
  }

  #publish(change: Partial<FeedState>): void {
    const { rows, unseen, skipped, hasOlder, hasNewer } = this.#window;
    const next = { ...this.#state, ...change };
    const older = !hasOlder ? "none" : next.older === "none" ? "available" : next.older;
    this.#state = { ...next, rows, unseen: next.following ? 0 : unseen, skipped, older, hasNewer };
    for (const listener of this.#listeners) listener();
  }
}
