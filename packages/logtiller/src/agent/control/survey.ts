import { ALL } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import { isWithin, type LoggerName, lineage } from "@logtiller/shared/logger-names";
import type { AppenderState, Library, LoggerState, Tree } from "@logtiller/shared/protocol/tree";
import type { Policy } from "../options.ts";
import type { Source, SourceTree } from "../source.ts";
import type { Libraries } from "./libraries.ts";

/** The loggers' share of one message, and about what one takes without its name. */
const LOGGER_BYTES = { all: (LIMITS.messageBytes * 3) / 4, each: 200 };

export const covers = (names: readonly string[], logger: LoggerName) => names.some((name) => isWithin(logger, name));

export const capabilitiesOf = (source: Source, policy: Policy) => (policy.readOnly ? [] : [...source.capabilities]);

/** An appender as its own library knows it. */
export interface AppenderOwner {
  readonly source: Source;
  readonly name: string;
  readonly created: boolean;
}

/** One look at all the libraries of a process. Each is asked for its tree only if an answer needs it. */
export class Survey {
  readonly sources: readonly Source[];
  private readonly trees = new Map<Source, SourceTree>();
  private appenderOwners: Map<string, AppenderOwner> | undefined;

  constructor(
    readonly libraries: Libraries,
    private readonly policy: Policy,
  ) {
    this.sources = libraries.sources;
  }

  get first(): Source {
    return this.sources[0] as Source;
  }

  treeOf(source: Source): SourceTree {
    const tree = this.trees.get(source) ?? source.describe();
    this.trees.set(source, tree);
    return tree;
  }

  /** The libraries that have this logger or a descendant; else the one with its nearest ancestor; else the first. */
  ownersOf(logger: LoggerName): readonly Source[] {
    if (logger === null || this.sources.length === 1) return [this.first];
    const having = (test: (state: LoggerState) => boolean) =>
      this.sources.filter((source) => this.treeOf(source).loggers.some(test));
    const owners = having(({ name }) => isWithin(name, logger));
    if (owners.length > 0) return owners;
    for (const ancestor of lineage(logger).slice(1, -1)) {
      const [owner] = having(({ name }) => name === ancestor);
      if (owner) return [owner];
    }
    return [this.first];
  }

  /** By the names that the console uses: a later library's gets a prefix where an earlier one has the same name. */
  get appenders(): ReadonlyMap<string, AppenderOwner> {
    if (this.appenderOwners) return this.appenderOwners;
    const owners = new Map<string, AppenderOwner>();
    for (const source of this.sources) {
      for (const { name, createdBy } of this.treeOf(source).appenders) {
        const shown = owners.has(name) ? `${this.libraries.nameOf(source)}:${name}`.slice(0, 200) : name;
        owners.set(shown, { source, name, created: createdBy !== undefined });
      }
    }
    this.appenderOwners = owners;
    return owners;
  }

  /** How to turn a library's own appender names into the console's. */
  namesFor(source: Source): (name: string) => string {
    if (source === this.first) return (name) => name;
    const own = [...this.appenders].filter(([, owner]) => owner.source === source);
    const shown = new Map(own.map(([name, owner]) => [owner.name, name]));
    return (name) => shown.get(name) ?? name;
  }

  /** The libraries' trees as one, within the limits of a message. */
  merged(): Tree {
    const { policy } = this;
    const libraries: Library[] = [];
    const appenders: AppenderState[] = [];
    const loggers = new Map<LoggerName, LoggerState>();
    let omittedLoggers = 0;
    let room = LOGGER_BYTES.all;

    for (const source of this.sources) {
      const tree = this.treeOf(source);
      const name = this.libraries.nameOf(source);
      const library = source === this.first ? undefined : name;
      const rename = this.namesFor(source);
      let root: LoggerState | undefined;
      omittedLoggers += tree.omittedLoggers;
      for (const own of tree.loggers) {
        const state: LoggerState = {
          ...own,
          library,
          appenders: own.appenders.map(rename),
          configuredAppenders: own.configuredAppenders?.map(rename),
          locked: covers(policy.lockedLoggers, own.name) || undefined,
          hidden: covers(policy.hiddenLoggers, own.name) || undefined,
        };
        room -= LOGGER_BYTES.each + Buffer.byteLength(JSON.stringify(own.name));
        if (own.name === null && library) root = state;
        else if (room < 0 || loggers.size >= LIMITS.treeLoggers) omittedLoggers++;
        else if (!loggers.has(own.name)) loggers.set(own.name, state);
      }
      for (const own of tree.appenders) {
        appenders.push({ ...own, library, name: rename(own.name), appenders: own.appenders?.map(rename) });
      }
      libraries.push({ name, levels: [...source.levels()], capabilities: capabilitiesOf(source, policy), root });
    }

    const { configured = ALL, effective = ALL } = this.treeOf(this.first).threshold ?? {};
    return {
      libraries,
      loggers: [...loggers.values()],
      appenders: appenders.slice(0, 1000),
      threshold: effective.name,
      configuredThreshold: configured.name,
      readOnly: policy.readOnly,
      omittedLoggers,
    };
  }
}
