import { ALL, type Level } from "@logtiller/shared/levels";
import { errorText } from "@logtiller/shared/values";
import type { Appender, AppenderContext, Filter, Layout } from "./components.ts";
import type { LogEvent } from "./event.ts";
import { describeCause, reportFault } from "./faults.ts";

/** The parts of an appender that can change while it runs. */
export interface Tuning {
  readonly threshold?: Level;
  readonly filters: readonly Filter[];
  readonly layout: Layout;
}

/** The first filter with an opinion decides; with none, the event passes. */
export function passesFilters(filters: readonly Filter[], event: LogEvent): boolean {
  for (const filter of filters) {
    const decision = filter.decide(event);
    if (decision !== "neutral") return decision === "accept";
  }
  return true;
}

/** Holds one appender, and does for it what all have in common: threshold, filters, counting and containing faults. */
export class AppenderSlot implements AppenderContext {
  readonly name: string;
  readonly appender: Appender;
  layout: Layout;
  /** The appenders that it forwards to. */
  targets: readonly AppenderSlot[] = [];
  /** Events taken since the agent last reset this. */
  appended = 0;
  dropped = 0;
  lastError: { readonly time: number; readonly message: string } | undefined;

  #threshold = ALL.value;
  #filters: readonly Filter[] = [];
  #appending = false;
  #closed: Promise<void> | undefined;

  constructor(name: string, tuning: Tuning, create: (context: AppenderContext) => Appender) {
    this.name = name;
    this.layout = tuning.layout;
    this.tune(tuning);
    this.appender = create(this);
  }

  get needsLocation(): boolean {
    return (
      Boolean(this.layout.needsLocation || this.appender.needsLocation) || this.targets.some((t) => t.needsLocation)
    );
  }

  tune({ threshold = ALL, filters, layout }: Tuning): void {
    this.#threshold = threshold.value;
    this.#filters = filters;
    this.layout = layout;
  }

  /** Whether the appender took the event. Never throws. */
  offer(event: LogEvent): boolean {
    if (event.level.value < this.#threshold || this.#closed) return false;
    if (this.#appending) {
      // The appender itself logged. Other appenders get that event; this one would never return.
      this.dropped++;
      return false;
    }
    this.#appending = true;
    try {
      if (this.#filters.length > 0 && !passesFilters(this.#filters, event)) return false;
      this.appender.append(event);
      this.appended++;
      return true;
    } catch (cause) {
      this.dropped++;
      this.reportFault(cause);
      return false;
    } finally {
      this.#appending = false;
    }
  }

  format(event: LogEvent): string {
    const text = this.layout.format(event);
    return event.error === undefined || this.layout.rendersError ? text : `${text}${errorText(event.error)}\n`;
  }

  forward(event: LogEvent): void {
    for (const target of this.targets) target.offer(event);
  }

  reportFault(cause: unknown): void {
    this.lastError = { time: Date.now(), message: describeCause(cause) };
    reportFault(cause, this.name);
  }

  countDropped(events: number): void {
    this.dropped += events;
  }

  /** Never throws: an appender that cannot open yet reports why, and may recover. */
  open(): void {
    this.#contain(() => this.appender.open?.());
  }

  drain(): void {
    if (!this.#closed) this.#contain(() => this.appender.drain?.());
  }

  /** Does at once whatever the appender can do at once. Never rejects. */
  close(): Promise<void> {
    if (!this.#closed) {
      this.#closed = Promise.resolve();
      this.#closed = Promise.resolve(this.#contain(() => this.appender.close?.())).catch((cause) =>
        this.reportFault(cause),
      );
    }
    return this.#closed;
  }

  #contain<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (cause) {
      this.reportFault(cause);
      return undefined;
    }
  }
}

/** Orders appenders so that each comes before those it forwards to, which must still be open when it closes. */
export function sendersFirst(slots: Iterable<AppenderSlot>): AppenderSlot[] {
  const wanted = new Set(slots);
  const visited = new Set<AppenderSlot>();
  const order: AppenderSlot[] = [];
  const visit = (slot: AppenderSlot) => {
    if (visited.has(slot)) return;
    visited.add(slot);
    slot.targets.forEach(visit);
    if (wanted.has(slot)) order.push(slot);
  };
  wanted.forEach(visit);
  return order.reverse();
}
