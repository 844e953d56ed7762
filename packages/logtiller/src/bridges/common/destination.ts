import type { Level } from "@logtiller/shared/levels";

/** A stream, transport or appender of another library, which the console shows as an appender. */
export interface Destination {
  /** Destinations of different root loggers that are alike share a name, and the console shows them as one. */
  readonly name: string;
  readonly type: string;
  /** Only options that are known to hold no secret. */
  readonly options: Record<string, unknown>;
  /** The level that the application gave it. */
  readonly threshold?: Level;
  /** The destinations that it passes events on to. */
  readonly forwardsTo?: string[];
  /** Events since the counts were last taken. */
  events: number;
}

/** One destination of each name. */
export function distinct(destinations: readonly Destination[]): Destination[] {
  const byName = new Map<string, Destination>();
  for (const destination of destinations) if (!byName.has(destination.name)) byName.set(destination.name, destination);
  return [...byName.values()];
}

/** What a destination would be called, and what tells it from others of that name. */
export interface DestinationTraits extends Pick<Destination, "type" | "options" | "threshold"> {
  readonly stem: string;
}

/** Hands out names such as `file`, `file-2` and `file-3` to the destinations of one library's root loggers. */
export class DestinationNames {
  readonly #traitsByName = new Map<string, string>();
  readonly #others: (root: object) => readonly Destination[];

  /** @param others The destinations of every root but this one. */
  constructor(others: (root: object) => readonly Destination[]) {
    this.#others = others;
  }

  /**
   * @param siblings The names that the same root's other destinations have.
   * @param prefix Tells a name from an earlier root's, in place of sharing or numbering it.
   */
  take(root: object, { stem, type, options, threshold }: DestinationTraits, siblings: string[], prefix?: string) {
    const traits = JSON.stringify([type, options, threshold?.name, prefix]);
    let inUse: Set<string> | undefined;
    const suits = (name: string) => {
      if (siblings.includes(name)) return false;
      if ((this.#traitsByName.get(name) ?? traits) === traits) return true;
      inUse ??= new Set(this.#others(root).map((other) => other.name));
      return !inUse.has(name);
    };
    const wanted = stem.slice(0, 170);
    const base = prefix && !suits(wanted) && !siblings.includes(wanted) ? prefix + wanted : wanted;
    let name = base;
    for (let count = 2; !suits(name); count++) name = `${base}-${count}`;
    if (this.#traitsByName.size >= MOST_REMEMBERED) this.#forgetUnused(root);
    this.#traitsByName.set(name, traits);
    return name;
  }

  #forgetUnused(root: object): void {
    const inUse = new Set(this.#others(root).map((other) => other.name));
    for (const name of this.#traitsByName.keys()) if (!inUse.has(name)) this.#traitsByName.delete(name);
  }
}

const MOST_REMEMBERED = 10_000;
