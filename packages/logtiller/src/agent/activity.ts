import { ERROR, WARN } from "@logtiller/shared/levels";
import { ACTIVITY, LIMITS } from "@logtiller/shared/limits";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Activity, LoggerActivity } from "@logtiller/shared/protocol/activity";
import type { EventHeader } from "./events/buffer.ts";

const { bucketMs, buckets } = ACTIVITY;

const bucketStart = () => Math.floor(Date.now() / bucketMs) * bucketMs;

type ByLogger = Map<LoggerName, LoggerActivity>;

/** A logger past the limits counts against the root, so that memory is bounded and the sums still hold. */
function entryFor(loggers: ByLogger, logger: LoggerName): LoggerActivity {
  const known = loggers.get(logger);
  if (known) return known;
  const fits = loggers.size < ACTIVITY.loggers - 1 && (logger?.length ?? 0) <= LIMITS.loggerNameLength;
  if (!fits && logger !== null) return entryFor(loggers, null);
  const entry = { name: logger, warnings: 0, errors: 0 };
  loggers.set(logger, entry);
  return entry;
}

class Bucket {
  events = 0;
  readonly loggers: ByLogger = new Map();

  total(kind: "warnings" | "errors"): number {
    let sum = 0;
    for (const entry of this.loggers.values()) sum += entry[kind];
    return sum;
  }
}

/** Counts the last minutes' events, and each logger's warnings and errors. It has no timer, and reads no event. */
export class ActivityCounter {
  #current = new Bucket();
  /** Oldest first, ending with the current one. */
  readonly #buckets: (Bucket | undefined)[] = [...new Array(buckets - 1), this.#current];
  #start = bucketStart();

  count({ time, level, logger }: Omit<EventHeader, "seq">): void {
    // An event's time only says when to look at the clock, since it may come from another machine.
    if (!(time >= this.#start && time < this.#start + bucketMs)) this.#advance();
    this.#current.events++;
    if (level.value < WARN.value) return;
    const entry = entryFor(this.#current.loggers, logger);
    if (level.value >= ERROR.value) entry.errors++;
    else entry.warnings++;
  }

  read(byLogger: boolean): Activity {
    this.#advance();
    return {
      time: this.#start,
      events: this.#buckets.map((bucket) => bucket?.events ?? 0),
      warnings: this.#buckets.map((bucket) => bucket?.total("warnings") ?? 0),
      errors: this.#buckets.map((bucket) => bucket?.total("errors") ?? 0),
      loggers: byLogger ? this.#sumByLogger() : undefined,
    };
  }

  #sumByLogger(): LoggerActivity[] {
    const sums: ByLogger = new Map();
    // Newest first, so that the loggers that fit are those that are failing now.
    for (const bucket of [...this.#buckets].reverse()) {
      for (const { name, warnings, errors } of bucket?.loggers.values() ?? []) {
        const sum = entryFor(sums, name);
        sum.warnings += warnings;
        sum.errors += errors;
      }
    }
    return [...sums.values()];
  }

  /** When the clock steps back, the buckets keep their order and take new times. */
  #advance(): void {
    const start = bucketStart();
    const passed = Math.min((start - this.#start) / bucketMs, buckets);
    this.#start = start;
    if (passed <= 0) return;
    this.#current = new Bucket();
    this.#buckets.splice(0, passed);
    this.#buckets.push(...new Array(passed - 1), this.#current);
  }
}
