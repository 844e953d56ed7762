import type { SearchResult } from "@logtiller/shared/api/events";
import type { ViewerBatch } from "@logtiller/shared/protocol/console";
import { EventWindow } from "./event-window.ts";
import { thinnedUntil } from "./reach.ts";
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

/** Where a page starts; empty for the newest. `before` is exclusive, in milliseconds. */
interface Place {
  cursor?: string;
  before?: number;
}

export interface FeedSource {
  search(place: Place, signal: AbortSignal): Promise<SearchResult>;
  /** Absent where nothing more can arrive. Returns the function that stops it. */
  tail?: (listener: TailListener) => () => void;
}

export interface FeedState {
  readonly phase: "loading" | "ready" | "failed";
  readonly error?: Error;
  /** When the newest page arrived. */
  readonly searchedAt?: number;
  readonly rows: readonly Row[];
  readonly following: boolean;
  /** Events that arrived while paused. */
  readonly unseen: number;
  readonly skipped: number;
  readonly older: "none" | "available" | "loading" | "failed";
  readonly hasNewer: boolean;
  readonly tail: TailState;
  readonly instances: SearchResult["instances"];
  /** Instances that did not answer a search or join the tail, and why. */
  readonly missing: ReadonlyMap<string, string>;
}

const LOADING: FeedState = {
  phase: "loading",
  error: undefined,
  searchedAt: undefined,
  rows: [],
  following: true,
  unseen: 0,
  skipped: 0,
  older: "none",
  hasNewer: false,
  tail: { name: "off" },
  instances: [],
  missing: new Map(),
};

/** One search and the tail that continues it, kept outside React. */
export class EventFeed {
  #state = LOADING;
  #window = new EventWindow();
  /** Where the next older page starts. */
  #next: Place | undefined;
  /** Instances that an older page lacks, which their tail cannot make up for. */
  readonly #missedPage = new Set<string>();
  #run = new AbortController();
  #stopTail: (() => void) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #listeners = new Set<() => void>();
  readonly #source: FeedSource;

  constructor(source: FeedSource) {
    this.#source = source;
  }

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
    this.#missedPage.clear();
    this.#publish(LOADING);
    try {
      const result = await this.#source.search({}, signal);
      const { events, instances, nextCursor } = result;
      if (signal.aborted) return;
      this.#next = { cursor: nextCursor ?? undefined };
      this.#window.begin(events, instances, nextCursor !== null);
      this.#window.markThinning(thinnedUntil(instances));
      this.#publish({ phase: "ready", searchedAt: Date.now(), instances, missing: this.#missingAfter(result) });
      this.#stopTail = this.#source.tail?.(this.#tailListener());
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
    if (this.#state.following && this.#state.phase === "ready") this.#publish({ following: false });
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
      let place = this.#next ?? { before: first && first.time + 1 };
      for (;;) {
        const result = await this.#source.search(place, signal);
        const { events, nextCursor } = result;
        if (signal.aborted) return;
        for (const id of result.unanswered) this.#missedPage.add(id);
        this.#publish({ missing: this.#missingAfter(result) });
        // The reader went back to following, and the rows that this page would join on to are gone.
        if (this.#window.rows[0] !== first) break;
        place = { ...place, cursor: nextCursor ?? undefined };
        this.#next = place;
        const added = this.#window.addOlder(events, nextCursor !== null);
        // The rows already here are complete, however far the buffers have rolled since.
        this.#window.markThinning(Math.min(thinnedUntil(result.instances), first?.time ?? 0));
        if (added > 0 || nextCursor === null) break;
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
        if (this.#state.missing.has(batch.instance) && !this.#missedPage.has(batch.instance)) {
          this.#publish({ missing: new Map([...this.#state.missing].filter(([id]) => id !== batch.instance)) });
        }
        this.#timer ??= setTimeout(() => {
          this.#timer = undefined;
          if (this.#state.following) this.#showArrivals();
          else this.#publish({});
        }, PUBLISH_MS);
      },
      onState: (tail) => this.#publish({ tail }),
      onRefused: (instance, reason) => this.#publish({ missing: new Map(this.#state.missing).set(instance, reason) }),
    };
  }

  #missingAfter({ unanswered, reasons }: SearchResult): Map<string, string> {
    const silent = unanswered.map((id) => [id, reasons?.[id] ?? "It did not answer."] as const);
    return new Map([...this.#state.missing, ...silent]);
  }

  #showArrivals(): void {
    if (!this.#window.hasNewer && this.#window.showArrivals()) this.#next = undefined;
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
