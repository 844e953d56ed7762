import type { Level } from "@logtiller/shared/levels";
import { settle } from "@logtiller/shared/rules/gate";
import { RANK } from "../../agent/source.ts";
import { currentContext } from "../../core/context.ts";
import { type Adapter, type BridgeKit, rootWiring } from "../common/adapter.ts";
import type { Destination } from "../common/destination.ts";
import type { Library } from "../common/join.ts";
import { LevelScale } from "../common/level-scale.ts";
import { asLibraryOutput } from "../common/output.ts";
import { readSafely } from "../common/template.ts";
import type { TreeNode } from "../common/tree.ts";
import { calledOnce, readCall } from "./event.ts";
import { type ConsoleLogger, NEST_LEVELS, type NestCopy, type NestLevel, type SortedArguments } from "./internals.ts";

/** Nest's `log` is what everyone else calls INFO. */
const shownAs = (name: NestLevel) => (name === "log" ? "info" : name);

/** The last argument of a call is its context, but Nest also takes any trailing text for one. */
const CONTEXT = /^\S{1,200}$|^(?:[\p{L}\d._-]+ ){1,2}[\p{L}._-]+$/u;

/** NestJS's built-in logger and its subclasses, with a logger for each context. */
export class NestAdapter implements Adapter {
  readonly routes = true;
  readonly #copy: NestCopy;
  readonly #kit: BridgeKit;
  readonly #scale = new LevelScale();
  readonly #console: Destination = { name: "console", type: "ConsoleLogger", options: {}, events: 0 };
  /** Nest's own check. */
  readonly #isConfigured: ConsoleLogger["isLevelEnabled"];
  /** The logger that last served a context. */
  readonly #loggers = new WeakMap<TreeNode, WeakRef<ConsoleLogger>>();
  /** The bridge has admitted a call, and Nest is about to check its level. */
  #admitted = false;

  constructor(copy: NestCopy, kit: BridgeKit) {
    const adapter = this;
    const { prototype } = copy.ConsoleLogger;
    const names = NEST_LEVELS.filter((name) => name in prototype);
    kit.patches.claim(prototype, "Nest's logger");
    this.#copy = copy;
    this.#kit = kit;
    this.#isConfigured = prototype.isLevelEnabled;
    this.#scale.learn(names.map((name, rank) => [shownAs(name), rank]));
    for (const name of names) {
      kit.patches.wrap(prototype, name, (method) => {
        return function (...parameters) {
          adapter.#handle(this, name, parameters, method);
        };
      });
    }
    kit.patches.wrap(prototype, "isLevelEnabled", (isLevelEnabled) => {
      return function (name) {
        const admitted = adapter.#admitted;
        adapter.#admitted = false;
        return admitted || isLevelEnabled.call(this, name) || adapter.#mayEnable(name);
      };
    });
    kit.patches.wrap(copy.Logger, "isLevelEnabled", (isLevelEnabled) => (name) => {
      return isLevelEnabled.call(copy.Logger, name) || this.#mayEnable(name);
    });
  }

  levels() {
    return this.#scale.levels;
  }

  destinations() {
    return [this.#console];
  }

  ownLevel(node: TreeNode): Level | undefined {
    const logger = node.parent ? this.#loggers.get(node)?.deref() : this.#applicationLogger();
    return logger && this.#lowestFrom(logger, "verbose");
  }

  readonly wiring = (node: TreeNode) => rootWiring(node, this.destinations());

  /** Lists the contexts that have not logged yet, for as long as the built-in logger is the one that would serve them. */
  discover(): void {
    const { tree } = this.#kit;
    const serves = this.#applicationLogger() && !this.#copy.Logger.isBufferAttached;
    for (const context of this.#copy.contexts) {
      const node = tree.nodes.get(context);
      if (serves && !node) tree.node(context);
      else if (!serves && node && !this.#loggers.has(node) && !context.includes(".")) {
        tree.nodes.delete(context);
        this.#kit.changed();
      }
    }
  }

  log({ name }: TreeNode, level: Level, message: string): void {
    const method = NEST_LEVELS.find((each) => this.#level(each) === level) as NestLevel;
    const logger = this.#applicationLogger() ?? new this.#copy.ConsoleLogger();
    logger[method](message, ...(name === null ? [] : [name]));
  }

  #applicationLogger(): ConsoleLogger | undefined {
    const { Logger, ConsoleLogger } = this.#copy;
    return Logger.staticInstanceRef instanceof ConsoleLogger ? Logger.staticInstanceRef : undefined;
  }

  #level(name: NestLevel): Level | undefined {
    return this.#scale.get(shownAs(name));
  }

  /** Nest's levels are a list, which may have gaps. For one call, the next level that is listed acts as the threshold. */
  #lowestFrom(logger: ConsoleLogger, name: NestLevel): Level {
    const listed = NEST_LEVELS.slice(NEST_LEVELS.indexOf(name)).find((each) => this.#isConfigured.call(logger, each));
    return (listed && this.#level(listed)) ?? this.#scale.off;
  }

  /** A level check cannot know the context of the call that it guards. */
  #mayEnable(name: NestLevel): boolean {
    const level = this.#level(name);
    return level !== undefined && this.#kit.tree.mayEnable(this.#kit.tree.root, level);
  }

  #nodeOf(logger: ConsoleLogger, context: unknown): TreeNode {
    const { tree } = this.#kit;
    const node = tree.node(typeof context === "string" && CONTEXT.test(context) ? context : null);
    if (!this.#loggers.get(node)?.deref()) this.#loggers.set(node, new WeakRef(logger));
    return node;
  }

  #handle(logger: ConsoleLogger, name: NestLevel, given: unknown[], method: ConsoleLogger[NestLevel]): void {
    const { tree, sampler } = this.#kit;
    const level = this.#level(name) as Level;
    const configured = this.#isConfigured.call(logger, name);
    const calls = configured || this.#mayEnable(name) ? 1 : sampler.next();
    if (calls === 0) return;
    this.#kit.promote(RANK.framework);

    const parameters = logger.options?.json ? given : given.map(calledOnce);
    const withStack = name === "error" || name === "fatal" ? logger.getContextAndStackAndMessagesToPrint : undefined;
    const sorted = (withStack ?? logger.getContextAndMessagesToPrint).call(logger, [...parameters]);
    const node = this.#nodeOf(logger, sorted.context);
    let admission = tree.admit(node, level, configured ? level : this.#lowestFrom(logger, name), currentContext);
    const early = admission?.decide && this.#read(logger, node, sorted);
    if (early) admission = settle(admission, early);
    if (!admission) {
      node.suppress(level, calls);
      return;
    }

    const printed = this.#console;
    if (!admission.consoleOnly && !tree.isDetached(node, printed, this.wiring) && tree.passes(printed, level)) {
      printed.events++;
      this.#admitted = true;
      try {
        asLibraryOutput(() => method.apply(logger, parameters));
      } finally {
        this.#admitted = false;
      }
    }
    node.events++;
    const content = early ?? this.#read(logger, node, sorted);
    if (content) this.#kit.host.record({ time: Date.now(), level, logger: node.name, ...content }, admission);
  }

  #read(logger: ConsoleLogger, node: TreeNode, sorted: SortedArguments) {
    const { context } = sorted;
    // A context that did not name a logger is part of what was said.
    const said = context && !node.parent ? { ...sorted, messages: [`[${context}]`, ...sorted.messages] } : sorted;
    return readSafely(() => readCall(logger, said, currentContext()));
  }
}

export function nestLibrary(copy: NestCopy): Library<NestAdapter> {
  return { name: "nest", copy, adapt: (kit) => new NestAdapter(copy, kit) };
}
