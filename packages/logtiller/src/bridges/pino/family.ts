import { types } from "node:util";
import type { Level } from "@logtiller/shared/levels";
import type { JsonObject } from "@logtiller/shared/values";
import type { BridgeKit } from "../common/adapter.ts";
import { parseRecord } from "../common/json-lines.ts";
import type { LevelScale } from "../common/level-scale.ts";
import { nameIn } from "../common/names.ts";
import type { Placement } from "../common/roots.ts";
import type { TreeNode } from "../common/tree.ts";
import { type LogMethod, type PinoLogger, type PinoSymbols, rankedLevels, scratchOf } from "./internals.ts";
import { armDisabledLevels } from "./stand-ins.ts";
import { noteTemplatesOf } from "./templates.ts";

export const parseBindings = (text: string): JsonObject => parseRecord(`{${text.slice(1)}}`) ?? {};

/** What the families of one agent have in common. */
export class NamedLoggers {
  /** On a named logger. pino's children inherit from their parent object, so unnamed ones share it. */
  readonly placementKey = Symbol("logtiller.placement");
  /** Holds the logger itself once it has been placed; an inherited value tells that it has not. */
  readonly placedKey = Symbol("logtiller.placed");
  /** One logger of each name. */
  readonly samples = new WeakMap<TreeNode, WeakRef<PinoLogger>>();
  /** The level that the application last gave a name, which outlasts the logger that it gave it to. */
  readonly assigned = new WeakMap<TreeNode, Level>();
}

export interface FamilyContext {
  readonly root: PinoLogger;
  readonly symbols: PinoSymbols;
  readonly scale: LevelScale;
  readonly named: NamedLoggers;
  readonly kit: BridgeKit;
  readonly placement: Placement;
  /** The bindings that can name a child. */
  nameKeys(): readonly string[];
  placeChild(parent: Placement, bindings: unknown): Placement;
}

/**
 * Places a root logger's descendants in the tree. Each points at its placement, and nothing points back but one weak
 * reference a name, so per-request children cost no memory once they are gone.
 */
export class PinoFamily {
  readonly #context: FamilyContext;
  readonly #placementKey: symbol;
  readonly #placedKey: symbol;
  /** pino's own, which places nothing. */
  readonly #child: PinoLogger["child"];
  /** Inside `child()`, where pino sets a level that the application did not choose. */
  #creating = false;
  #parsed = { text: "", bindings: {} as JsonObject };

  constructor(context: FamilyContext) {
    const { root, symbols, named, kit } = context;
    this.#context = context;
    this.#placementKey = named.placementKey;
    this.#placedKey = named.placedKey;
    this.#child = root.child;
    kit.patches.set(root, named.placementKey, context.placement);
    kit.patches.set(root, named.placedKey, root);
    noteTemplatesOf(root, (logger, level, method) => kit.patches.set(logger, level, method));
    armDisabledLevels(root);

    const family = this;
    kit.patches.wrap(root, "child", () => {
      return function (bindings, options) {
        return family.#createChild(this, bindings, options);
      };
    });
    kit.patches.wrap(root, symbols.setLevel, (setLevel: LogMethod) => {
      return function (this: PinoLogger, level: unknown) {
        setLevel.call(this, level);
        noteTemplatesOf(this);
        armDisabledLevels(this);
        if (!family.#creating) family.#levelWasSet(this);
      };
    });
  }

  /** A child from before the agent started is placed when it is first seen. A proxy answers for its target. */
  placementOf(logger: PinoLogger): Placement {
    if (logger[this.#placedKey] !== logger && !types.isProxy(logger)) {
      const parent: PinoLogger = Object.getPrototypeOf(logger);
      this.placementOf(parent);
      noteTemplatesOf(logger);
      armDisabledLevels(logger);
      this.#place(logger, parent, this.#ownBindings(logger, parent), false);
    }
    return logger[this.#placementKey];
  }

  /** The level that pino itself applies to this logger. */
  levelOf(logger: PinoLogger): Level {
    return this.levelNumbered(logger, logger[this.#context.symbols.levelVal]);
  }

  /** A child with `customLevels` forgets its parent's custom levels, but still inherits their methods. */
  levelNumbered(logger: PinoLogger, value: number): Level {
    const { scale } = this.#context;
    const label = logger.levels?.labels[value];
    if (label !== undefined || !logger.levels) return scale.get(label as string) ?? scale.off;
    return this.levelNumbered(Object.getPrototypeOf(logger), value);
  }

  /** The level that pino applies to this name, if this family has had a logger of that name. */
  levelOfName(node: TreeNode): Level | undefined {
    const sample = this.#sampleOf(node);
    return this.#context.named.assigned.get(node) ?? (sample && this.levelOf(sample));
  }

  /** A logger's bindings, with `fields` laid over them, as pino would write them: serialized and redacted. */
  writtenFields(logger: PinoLogger, fields: object | undefined): JsonObject {
    const writer = fields ? this.#create(scratchOf(logger), fields) : logger;
    const text: string = writer[this.#context.symbols.chindings];
    if (text !== this.#parsed.text) this.#parsed = { text, bindings: parseBindings(text) };
    return this.#parsed.bindings;
  }

  /** A throwaway logger for a node, which the tree does not learn of. */
  standInFor(node: TreeNode): PinoLogger {
    let holder = node;
    while (holder.parent && !this.#sampleOf(holder)) holder = holder.parent;
    const logger = (this.#sampleOf(holder) ?? this.#context.root).child({});
    logger[this.#placementKey] = { node, scope: node };
    return logger;
  }

  /** A live logger of this name and family, if there is one. */
  #sampleOf(node: TreeNode): PinoLogger | undefined {
    const sample = this.#context.named.samples.get(node)?.deref();
    return sample && Object.prototype.isPrototypeOf.call(this.#context.root, sample) ? sample : undefined;
  }

  #create(parent: PinoLogger, bindings: object, options?: { level?: string }): PinoLogger {
    const outer = this.#creating;
    this.#creating = true;
    try {
      return this.#child.call(parent, bindings, options);
    } finally {
      this.#creating = outer;
    }
  }

  #createChild(parent: PinoLogger, bindings: object, options?: { level?: string }): PinoLogger {
    this.placementOf(parent);
    const logger = this.#create(parent, bindings, options);
    const given = nameIn(bindings, this.#context.nameKeys());
    const asGiven = given === undefined || logger[this.#context.symbols.chindings].endsWith(`:"${given}"`);
    const naming = asGiven ? given && bindings : this.#ownBindings(logger, parent);
    this.#place(logger, parent, naming, Boolean(options?.level));
    return logger;
  }

  #place(logger: PinoLogger, parent: PinoLogger, bindings: unknown, givenLevel: boolean): void {
    const { kit, named, scale, symbols } = this.#context;
    logger[this.#placedKey] = logger;
    if (logger.levels !== parent.levels) scale.learn(rankedLevels(logger, symbols));
    if (!bindings) return;
    const above = this.placementOf(parent);
    const placement = this.#context.placeChild(above, bindings);
    if (placement === above) return;
    const { node } = placement;
    logger[this.#placementKey] = placement;
    if (kit.tree.has(node) && !named.samples.get(node)?.deref()) named.samples.set(node, new WeakRef(logger));
    const pinned = givenLevel || logger[symbols.levelVal] !== parent[symbols.levelVal];
    // A child that only a label names is open to its ancestors' overrides, as an unnamed one is.
    if (pinned && !node.assigned && placement.scope === node) this.#assign(node, logger);
  }

  /** Read from the written bindings, so that a name that the application redacts stays out of the tree. */
  #ownBindings(logger: PinoLogger, parent: PinoLogger): JsonObject {
    const { chindings } = this.#context.symbols;
    const [text, inherited]: [string, string] = [logger[chindings], parent[chindings]];
    if (text.startsWith(inherited)) return parseBindings(text.slice(inherited.length));
    const parents = parseBindings(inherited);
    return Object.fromEntries(Object.entries(parseBindings(text)).filter(([key, value]) => value !== parents[key]));
  }

  #levelWasSet(logger: PinoLogger): void {
    const { node, scope } = this.placementOf(logger);
    // A root's level is not its own in this sense: an override on the tree's root reaches every root logger.
    if (logger === this.#context.root) this.#context.kit.reconfigured();
    else if (Object.hasOwn(logger, this.#placementKey) && scope === node) this.#assign(node, logger);
  }

  #assign(node: TreeNode, logger: PinoLogger): void {
    const { kit, named } = this.#context;
    const level = this.levelOf(logger);
    if (named.assigned.get(node) === level) return;
    named.assigned.set(node, level);
    node.assigned = true;
    if (kit.tree.has(node)) kit.reconfigured();
  }
}
