import type { LoggerName } from "@logtiller/shared/logger-names";
import type { LoggerState, TreeChange, TreeHead } from "@logtiller/shared/protocol/tree";
import { assign, holds, type Variant, vacate } from "./variants.ts";

/** More new loggers than this in one report are the application's own doing. */
const MOST_MISSING = 200;

export interface Head extends TreeHead {
  /** For an agent that reports no `missingLoggers`: those that it first listed in answer to a change of overrides. */
  readonly missingWhenSet?: string[];
}

interface Member {
  readonly seat: number;
  loggers: number;
  revision?: number;
}

/** The trees of the instances on one server. */
export interface ForestView {
  /** The instance ids by seat. A seat is an instance's bit in the sets that record who has which value. */
  readonly roster: (string | null)[];
  readonly heads: Variant<Head>[];
  readonly loggers: Variant<LoggerState>[];
}

export interface ViewFilter {
  readonly instance?: string;
  readonly loggers?: LoggerName[];
}

/** A logger that an override brought into the tree counts as missing until the override's level has left it. */
function stillMissing(earlier: string[], { loggers, removed }: TreeChange, added: LoggerState[]): string[] | undefined {
  if (earlier.length + added.length === 0) return undefined;
  const reset = loggers.filter((state) => state.configuredLevel || !(state.overrideLevel ?? state.consoleLevel));
  const gone = new Set([...(removed ?? []), ...reset.map(({ name }) => name)]);
  const fresh =
    added.length > MOST_MISSING
      ? []
      : added.flatMap(({ name, configuredLevel }) => (configuredLevel ? [] : (name ?? [])));
  const names = [...earlier.filter((name) => !gone.has(name)), ...fresh].slice(-MOST_MISSING);
  return names.length > 0 ? names : undefined;
}

/**
 * The logger trees of one service's instances. Each distinct state of a logger is kept once, with a bit for each
 * instance that has it, so that a thousand like instances cost little more than one.
 */
export class Forest {
  readonly #roster: (string | null)[] = [];
  readonly #members = new Map<string, Member>();
  readonly #heads: Variant<Head>[] = [];
  readonly #loggers = new Map<LoggerName, Variant<LoggerState>[]>();

  get isEmpty(): boolean {
    return this.#members.size === 0;
  }

  /**
   * Returns how many loggers the instance now has.
   * @param revision Of the overrides, where the same report answers them.
   */
  apply(instance: string, { head, loggers, removed = [] }: TreeChange, revision?: number): number {
    const member = this.#members.get(instance) ?? this.#seat(instance);
    const added: LoggerState[] = [];
    for (const name of removed) if (this.#vacate(name, member.seat)) member.loggers--;
    for (const state of loggers) {
      let variants = this.#loggers.get(state.name);
      if (!variants) {
        variants = [];
        this.#loggers.set(state.name, variants);
      }
      if (!assign(variants, member.seat, state)) added.push(state);
    }
    member.loggers += added.length;

    const answersChange = revision !== undefined && revision > (member.revision ?? revision);
    member.revision = revision ?? member.revision;
    const known = this.#heads.find((variant) => holds(variant, member.seat))?.value;
    const next = head ?? known;
    const earlier = known?.missingWhenSet;
    const missingWhenSet = next?.missingLoggers
      ? undefined
      : stillMissing(earlier ?? [], { loggers, removed }, answersChange ? added : []);
    if (next && (head || missingWhenSet?.join() !== earlier?.join())) {
      assign(this.#heads, member.seat, { ...next, missingWhenSet });
    }
    return member.loggers;
  }

  /** The instance has answered a revision of the overrides that left its tree as it was. */
  answered(instance: string, revision: number): void {
    const member = this.#members.get(instance);
    if (member) member.revision = revision;
  }

  remove(instance: string): void {
    const seat = this.#members.get(instance)?.seat;
    if (seat === undefined) return;
    vacate(this.#heads, seat);
    for (const name of this.#loggers.keys()) this.#vacate(name, seat);
    this.#roster[seat] = null;
    this.#members.delete(instance);
  }

  /** Everything, uncopied: read it before the next report arrives. */
  peek(): ForestView {
    const loggers: Variant<LoggerState>[] = [];
    for (const variants of this.#loggers.values()) loggers.push(...variants);
    return { roster: this.#roster, heads: this.#heads, loggers };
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

  #seat(instance: string): Member {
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
