import { isWithin, type LoggerName, lineage } from "@logtiller/shared/logger-names";
import type { Policy } from "../options.ts";
import { RANK, rankOf, type Source, type SourceTree } from "../source.ts";
import type { Libraries } from "./libraries.ts";

export const covers = (names: readonly string[], logger: LoggerName) => names.some((name) => isWithin(logger, name));

export const capabilitiesOf = (source: Source, policy: Policy) => (policy.readOnly ? [] : [...source.capabilities]);

/**
 * An override on the root reaches every logging library that was found, since the agent can only guess which is the
 * application's. It leaves `debug` and `console` alone, and the later ones of those that the application listed.
 */
const sharesRoot = (source: Source) => rankOf(source) >= RANK.idle && rankOf(source) < RANK.chosen;

/** An appender as its own library knows it. */
export interface AppenderOwner {
  readonly source: Source;
  readonly name: string;
  readonly created: boolean;
}

/** One look at all the libraries of a process. Each is asked for its tree only if an answer needs it. */
export class Survey {
  readonly sources: readonly Source[];
  readonly #trees = new Map<Source, SourceTree>();
  readonly #owners = new Map<string, readonly Source[]>();
  #appenderOwners: Map<string, AppenderOwner> | undefined;

  constructor(readonly libraries: Libraries) {
    this.sources = libraries.sources;
  }

  get first(): Source {
    return this.sources[0] as Source;
  }

  treeOf(source: Source): SourceTree {
    const tree = this.#trees.get(source) ?? source.describe();
    this.#trees.set(source, tree);
    return tree;
  }

  /** The libraries that have this logger or a descendant; else the one with its nearest ancestor; else the first. */
  ownersOf(logger: LoggerName): readonly Source[] {
    if (this.sources.length === 1) return this.sources;
    if (logger === null) return this.sources.filter((source) => source === this.first || sharesRoot(source));
    const owners = this.#owners.get(logger) ?? this.#findOwners(logger);
    this.#owners.set(logger, owners);
    return owners;
  }

  /** By the names that the console uses: a later library's gets a prefix where an earlier one has the same name. */
  get appenders(): ReadonlyMap<string, AppenderOwner> {
    if (this.#appenderOwners) return this.#appenderOwners;
    const owners = new Map<string, AppenderOwner>();
    for (const source of this.sources) {
      for (const { name, createdBy } of this.treeOf(source).appenders) {
        const shown = owners.has(name) ? `${this.libraries.nameOf(source)}:${name}`.slice(0, 200) : name;
        owners.set(shown, { source, name, created: createdBy !== undefined });
      }
    }
    this.#appenderOwners = owners;
    return owners;
  }

  /** How to turn a library's own appender names into the console's. */
  namesFor(source: Source): (name: string) => string {
    if (source === this.first) return (name) => name;
    const own = [...this.appenders].filter(([, owner]) => owner.source === source);
    const shown = new Map(own.map(([name, owner]) => [owner.name, name]));
    return (name) => shown.get(name) ?? name;
  }

  #findOwners(logger: string): readonly Source[] {
    const having = (test: (name: LoggerName) => boolean) =>
      this.sources.filter((source) => {
        const { loggers, unborn } = this.treeOf(source);
        return loggers.some(({ name }) => test(name) && !unborn?.has(name));
      });
    const owners = having((name) => isWithin(name, logger));
    if (owners.length > 0) return owners;
    for (const ancestor of lineage(logger).slice(1, -1)) {
      const [owner] = having((name) => name === ancestor);
      if (owner) return [owner];
    }
    return [this.first];
  }
}
