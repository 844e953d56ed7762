import type { Report } from "@logtiller/shared/protocol/agent";
import type { OverrideResult, OverrideSet, WireOverride } from "@logtiller/shared/protocol/overrides";
import type { Stats } from "@logtiller/shared/protocol/stats";
import type { Limit } from "@logtiller/shared/rules/admission";
import { describeCause, reportFault } from "../../core/faults.ts";
import { Meter } from "./budget.ts";

/** `setTimeout` fires at once when given more. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface Entry {
  readonly override: WireOverride;
  /** On the monotonic clock. */
  readonly deadline: number;
  readonly meter: Meter;
  ended?: Omit<OverrideResult, "id">;
}

export interface OverridesListener {
  /** Puts these in force. @returns Why each one that failed did so, by id. */
  apply(overrides: readonly WireOverride[]): Map<string, string>;
  /** Why one that is applied may have no effect. */
  warningsOf?(id: string): string[] | undefined;
  changed(): void;
}

/** The server's desired state for this instance, and what has become of each override: applied, failed or ended. */
export class Overrides {
  /** Those in force, oldest first. */
  applied: readonly WireOverride[] = [];
  #entries = new Map<string, Entry>();
  #failures = new Map<string, string>();
  #revision: number | undefined;
  #timer: NodeJS.Timeout | undefined;
  #applying = false;
  #stale = false;
  /** The monotonic clock, read once for all the events of a millisecond. */
  #now = 0;
  #eventTime = 0;
  readonly #instance: string;
  readonly #listener: OverridesListener;

  constructor(instance: string, listener: OverridesListener) {
    this.#instance = instance;
    this.#listener = listener;
  }

  /** `undefined` until this connection has brought a set. */
  get status(): Report["status"] {
    if (this.#revision === undefined) return undefined;
    const results = [...this.#entries].map(([id, { ended }]): OverrideResult => {
      const reason = this.#failures.get(id)?.slice(0, 2000);
      if (ended || reason !== undefined) return { id, ...(ended ?? { state: "failed", reason }) };
      return { id, state: "applied", warnings: this.#listener.warningsOf?.(id) };
    });
    return { revision: this.#revision, results };
  }

  get isEmpty(): boolean {
    return this.#entries.size === 0;
  }

  /** Whether the server lists it, whatever has become of it here. */
  has(id: string): boolean {
    return this.#entries.has(id);
  }

  /** The overrides stay in force. The next server may count revisions differently, as after a restored backup. */
  disconnected(): void {
    this.#revision = undefined;
  }

  /** `arrival`: when the set came, on the monotonic clock. */
  receive({ revision, overrides }: OverrideSet, arrival: number): void {
    if (this.#revision !== undefined && revision < this.#revision) return;
    const entries = new Map<string, Entry>();
    for (const override of overrides) {
      if (override.instance != null && override.instance !== this.#instance) continue;
      const earlier = this.#entries.get(override.id);
      const deadline = arrival + (override.remainingMs ?? Number.POSITIVE_INFINITY);
      const sameTerm = override.term !== undefined && override.term === earlier?.override.term;
      entries.set(override.id, {
        override,
        deadline: sameTerm ? Math.min(deadline, earlier.deadline) : deadline,
        meter: earlier?.meter ?? new Meter(),
        ended: earlier?.ended?.state === "exhausted" ? earlier.ended : undefined,
      });
    }
    this.#revision = revision;
    this.#entries = entries;
    this.refresh();
  }

  /** Counts an event against an override's budget. This also ends it on time in code that never yields to a timer. */
  charge(id: string, eventTime: number): void {
    const entry = this.#entries.get(id);
    if (!entry || entry.ended) return;
    if (eventTime !== this.#eventTime) {
      this.#eventTime = eventTime;
      this.#now = performance.now();
    }
    const { budget } = entry.override;
    const reason = budget ? entry.meter.charge(budget, this.#now) : undefined;
    if (reason !== undefined) entry.ended = { state: "exhausted", reason };
    if (reason !== undefined || this.#now >= entry.deadline) this.refresh();
  }

  /** Counts an event against the limit on its statement. Like `charge`, it ends the override on time. */
  holdsBack({ overrideId, perSecond }: Limit): boolean {
    const entry = this.#entries.get(overrideId);
    if (!entry || entry.ended) return false;
    const now = performance.now();
    if (now < entry.deadline) return entry.meter.holdsBack(perSecond, now);
    this.refresh();
    return false;
  }

  get heldBack(): Stats["heldBack"] {
    const limits = [...this.#entries.values()].filter(({ override: { keep = "all" } }) => keep !== "all");
    return limits.length > 0
      ? limits.map(({ override, meter }) => ({ id: override.id, events: meter.heldBack }))
      : undefined;
  }

  /** Ends what is due, and applies the rest again. Never throws. */
  refresh(): void {
    // Applying can log, and logging can exhaust a budget.
    this.#stale = true;
    if (this.#applying) return;
    this.#applying = true;
    while (this.#stale) {
      this.#stale = false;
      this.#applyStanding();
    }
    this.#applying = false;
    this.#listener.changed();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#entries.clear();
    this.applied = [];
  }

  #applyStanding(): void {
    const now = performance.now();
    const standing: WireOverride[] = [];
    let nextDeadline = Number.POSITIVE_INFINITY;
    for (const entry of this.#entries.values()) {
      if (now >= entry.deadline) entry.ended ??= { state: "expired" };
      if (entry.ended) continue;
      standing.push(entry.override);
      nextDeadline = Math.min(nextDeadline, entry.deadline);
    }
    try {
      this.#failures = this.#listener.apply(standing);
    } catch (cause) {
      reportFault(cause);
      this.#failures = new Map(standing.map(({ id }) => [id, describeCause(cause)]));
    }
    this.applied = standing.filter(({ id }) => !this.#failures.has(id));

    clearTimeout(this.#timer);
    if (nextDeadline === Number.POSITIVE_INFINITY) return;
    const delay = Math.ceil(nextDeadline - performance.now()) + 1;
    this.#timer = setTimeout(() => this.refresh(), Math.max(1, Math.min(delay, LONGEST_TIMER_MS))).unref();
  }
}
