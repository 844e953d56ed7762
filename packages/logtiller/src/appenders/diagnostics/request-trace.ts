import { AsyncLocalStorage } from "node:async_hooks";
import type { EventEmitter } from "node:events";
import { processWide } from "../../core/process-wide.ts";
import { keepScope } from "../../http/request-scope.ts";

/** One event that was logged while a request was being served. */
export interface TraceEntry {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly level: string;
  /** The level is WARN or above. */
  readonly warning: boolean;
  readonly category: string;
  readonly text: string;
}

/** What the AspNetTrace appender has recorded for one request. */
export interface RequestTrace {
  /** Oldest first. */
  readonly entries: readonly TraceEntry[];
  /** Entries that did not fit. */
  readonly dropped: number;
}

const MAX_ENTRIES = 1000;
const MAX_CHARACTERS = 1_000_000;

class Recording implements RequestTrace {
  readonly entries: TraceEntry[] = [];
  dropped = 0;
  #characters = 0;

  /** Whether it fitted. */
  add(entry: TraceEntry): boolean {
    const characters = this.#characters + entry.text.length + entry.category.length;
    if (this.entries.length >= MAX_ENTRIES || characters > MAX_CHARACTERS) {
      this.dropped++;
      return false;
    }
    this.#characters = characters;
    this.entries.push(entry);
    return true;
  }
}

const traces = processWide("requestTraces", () => ({
  current: new AsyncLocalStorage<Recording>(),
  byRequest: new WeakMap<object, Recording>(),
}));

export function currentRecording(): Recording | undefined {
  return traces.current.getStore();
}

/**
 * Middleware for Express, Connect or `node:http` that gives each request a trace, which the AspNetTrace appender fills.
 * Read it with `getRequestTrace`.
 */
export function traceRequests(): (request: EventEmitter, response: EventEmitter, next: () => void) => void {
  return (request, response, next) => {
    const recording = traces.byRequest.get(request) ?? new Recording();
    traces.byRequest.set(request, recording);
    traces.current.run(recording, () => {
      keepScope(request, response);
      next();
    });
  };
}

/** The trace of `request`, or of the request being served; `undefined` if `traceRequests` has not seen it. */
export function getRequestTrace(request?: object): RequestTrace | undefined {
  return request ? traces.byRequest.get(request) : currentRecording();
}
