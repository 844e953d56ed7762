import { types } from "node:util";
import type { Level } from "@logtiller/shared/levels";
import type { JsonObject } from "@logtiller/shared/values";
import type { BridgeKit } from "../common/adapter.ts";
import { parseRecord } from "../common/json-lines.ts";
import { LevelScale } from "../common/level-scale.ts";
import { childName, nameIn } from "../common/names.ts";
import type { TreeNode } from "../common/tree.ts";
import { type LogMethod, type PinoLogger, type PinoSymbols, rankedLevels } from "./internals.ts";
import { armDisabledLevels } from "./stand-ins.ts";

const parseBindings = (text: string): JsonObject => parseRecord(`{${text.slice(1)}}`) ?? {};

/**
 * Places a root logger's descendants in the tree. Each points at its node, and nothing points back but one weak
 * reference a name, so per-request children cost no memory once they are gone.
 */
export class PinoFamily {
  readonly scale = new LevelScale("silent");
  /** On a named logger. pino's children inherit from their parent object, so unnamed ones share it. */
  private readonly nodeKey = Symbol("logtiller.node");
  /** Holds the logger itself once it has been placed; an inherited value tells that it has not. */
  private readonly placedKey = Symbol("logtiller.placed");
  private readonly samples = new WeakMap<TreeNode, WeakRef<PinoLogger>>();
  /** The level that the application last gave a name, which outlasts the logger that it gave it to. */
  private readonly assigned = new WeakMap<TreeNode, Level>();
  /** Inside `child()`, where pino sets a level that the application did not choose. */
  private creating = false;
  private parsed = { text: "", bindings: {} as JsonObject };

  constructor(
    private readonly root: PinoLogger,
    private readonly symbols: PinoSymbols,
    private readonly nameKeys: readonly string[],
    private readonly kit: BridgeKit,
  ) {
    this.scale.learn(rankedLevels(root, symbols));
    kit.patches.set(root, this.nodeKey, kit.tree.root);
    kit.patches.set(root, this.placedKey, root);
    this.samples.set(kit.tree.root, new WeakRef(root));
    armDisabledLevels(root);

    const family = this;
    kit.patches.wrap(root, "child", (child) => {
      return function (bindings, options) {
        return family.createChild(this, child, bindings, options);
      };
    });
    kit.patches.wrap(root, symbols.setLevel, (setLevel: LogMethod) => {
      return function (this: PinoLogger, level: unknown) {
        setLevel.call(this, level);
        armDisabledLevels(this);
        if (!family.creating) family.levelWasSet(this);
      };
    });
  }

  /** A child from before the agent started is placed when it is first seen. A proxy answers for its target. */
  nodeOf(logger: PinoLogger): TreeNode {
    if (logger[this.placedKey] !== logger && !types.isProxy(logger)) {
      const parent: PinoLogger = Object.getPrototypeOf(logger);
      this.nodeOf(parent);
      armDisabledLevels(logger);
      this.place(logger, parent, this.ownName(logger, parent), false);
    }
    return logger[this.nodeKey];
  }

  /** The level that pino itself applies to this logger. */
  levelOf(logger: PinoLogger): Level {
    return this.levelNumbered(logger, logger[this.symbols.levelVal]);
  }

  /** A child with `customLevels` forgets its parent's custom levels, but still inherits their methods. */
  levelNumbered(logger: PinoLogger, value: number): Level {
    const label = logger.levels?.labels[value];
    if (label !== undefined || !logger.levels) return this.scale.get(label as string) ?? this.scale.off;
    return this.levelNumbered(Object.getPrototypeOf(logger), value);
  }

  /** The level that pino applies to this name, if it has had a logger of that name. */
  levelOfName(node: TreeNode): Level | undefined {
    const sample = this.sampleOf(node);
    return this.assigned.get(node) ?? (sample && this.levelOf(sample));
  }

  /** A live logger of this name, if there is one. */
  private sampleOf(node: TreeNode): PinoLogger | undefined {
    return this.samples.get(node)?.deref();
  }

  /** As they are written, so already redacted. */
  bindingsOf(logger: PinoLogger): JsonObject {
    const text: string = logger[this.symbols.chindings];
    if (text !== this.parsed.text) this.parsed = { text, bindings: parseBindings(text) };
    return this.parsed.bindings;
  }

  /** A throwaway logger for a node, which the tree does not learn of. */
  standInFor(node: TreeNode): PinoLogger {
    let holder = node;
    while (holder.parent && !this.sampleOf(holder)) holder = holder.parent;
    const logger = (this.sampleOf(holder) ?? this.root).child({});
    logger[this.nodeKey] = node;
    return logger;
  }

  private createChild(parent: PinoLogger, child: PinoLogger["child"], bindings: object, options?: { level?: string }) {
    this.nodeOf(parent);
    const outer = this.creating;
    let logger: PinoLogger;
    this.creating = true;
    try {
      logger = child.call(parent, bindings, options);
    } finally {
      this.creating = outer;
    }
    const given = nameIn(bindings, this.nameKeys);
    const asGiven = given === undefined || logger[this.symbols.chindings].endsWith(`:"${given}"`);
    this.place(logger, parent, asGiven ? given : this.ownName(logger, parent), Boolean(options?.level));
    return logger;
  }

  private place(logger: PinoLogger, parent: PinoLogger, name: string | undefined, givenLevel: boolean): void {
    const { tree } = this.kit;
    logger[this.placedKey] = logger;
    if (logger.levels !== parent.levels) this.scale.learn(rankedLevels(logger, this.symbols));
    if (name === undefined) return;
    const node = tree.node(childName(this.nodeOf(parent).name, name));
    logger[this.nodeKey] = node;
    if (tree.nodes.get(node.name) === node && !this.sampleOf(node)) this.samples.set(node, new WeakRef(logger));
    const pinned = givenLevel || logger[this.symbols.levelVal] !== parent[this.symbols.levelVal];
    if (pinned && !node.assigned) this.assign(node, logger);
  }

  /** Read from the written bindings, so that a name that the application redacts stays out of the tree. */
  private ownName(logger: PinoLogger, parent: PinoLogger): string | undefined {
    const [text, inherited]: [string, string] = [logger[this.symbols.chindings], parent[this.symbols.chindings]];
    if (text.startsWith(inherited)) return nameIn(parseBindings(text.slice(inherited.length)), this.nameKeys);
    const [own, parents] = [parseBindings(text), parseBindings(inherited)];
    return nameIn(
      own,
      this.nameKeys.filter((key) => own[key] !== parents[key]),
    );
  }

  private levelWasSet(logger: PinoLogger): void {
    const node = this.nodeOf(logger);
    if (Object.hasOwn(logger, this.nodeKey)) this.assign(node, logger);
  }

  private assign(node: TreeNode, logger: PinoLogger): void {
    const level = this.levelOf(logger);
    if (this.assigned.get(node) === level) return;
    this.assigned.set(node, level);
    node.assigned = true;
    if (this.kit.tree.nodes.get(node.name) === node) this.kit.reconfigured();
  }
}
