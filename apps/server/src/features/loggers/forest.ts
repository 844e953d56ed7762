import type { LoggerName } from "@logtiller/shared/logger-names";
import type { LoggerState, TreeChange, TreeHead } from "@logtiller/shared/protocol/tree";
import { assign, holds, type Variant, vacate } from "./variants.ts";

/** The trees of the instances on one server. */
export interface ForestView {
  /** The instance in each seat. */
  readonly roster: (string | null)[];
  readonly heads: Variant<TreeHead>[];
  readonly loggers: Variant<LoggerState>[];
}

export interface ViewFilter {
  readonly instance?: string;
  readonly loggers?: LoggerName[];
}

/**
 * The logger trees of one service's instances. Each distinct state of a logger is kept once, with a bit for each
 * instance that has it, so that a thousand like instances cost little more than one.
 */
export class Forest {
  readonly #roster: (string | null)[] = [];
  readonly #members = new Map<string, { seat: number; loggers: number }>();
  readonly #heads: Variant<TreeHead>[] = [];
  readonly #loggers = new Map<LoggerName, Variant<LoggerState>[]>();

  get isEmpty(): boolean {
    return this.#members.size === 0;
  }

  /** Returns how many loggers the instance now has. */
  apply(instance: string, { head, loggers, removed = [] }: TreeChange): number {
    const member = this.#members.get(instance) ?? this.#seat(instance);
    if (head) assign(this.#heads, member.seat, head);
    for (const name of removed) if (this.#vacate(name, member.seat)) member.loggers--;
    for (const state of loggers) {
      let variants = this.#loggers.get(state.name);
      if (!variants) {
        variants = [];
        this.#loggers.set(state.name, variants);
      }
      if (!assign(variants, member.seat, state)) member.loggers++;
    }
    return member.loggers;
  }

  remove(instance: string): void {
    const seat = this.#members.get(instance)?.seat;
    if (seat === undefined) return;
    vacate(this.#heads, seat);
    for (const name of this.#loggers.keys()) this.#vacate(name, seat);
    this.#roster[seat] = null;
    this.#members.delete(instance);
  }

  /** A copy, which later reports leave as it is. */
  view({ instance, loggers }: ViewFilter): ForestView {
    const select = <Value>(variants: Variant<Value>[]): Variant<Value>[] => {
      if (instance === undefined) return variants.map((variant) => ({ ...variant, seats: [...variant.seats] }));
      const seat = this.#members.get(instance)?.seat;
      const own = variants.filter((variant) => seat !== undefined && holds(variant, seat));
      return own.map(({ value }) => ({ value, seats: [1], count: 1 }));
    };
    return {
      roster: instance === undefined ? [...this.#roster] : [instance],
      heads: select(this.#heads),
      loggers: (loggers ?? [...this.#loggers.keys()]).flatMap((name) => select(this.#loggers.get(name) ?? [])),
    };
  }

  #seat(instance: string) {
    const free = this.#roster.indexOf(null);
    const member = { seat: free < 0 ? this.#roster.length : free, loggers: 0 };
    this.#roster[member.seat] = instance;
    this.#members.set(instance, member);
    return member;
  }

  #vacate(name: LoggerName, seat: number): boolean {
    const variants = this.#loggers.get(name) ?? [];
    const held = vacate(variants, seat);
    if (variants.length === 0) this.#loggers.delete(name);
    return held;
  }
}
