import type { BridgeKit } from "../common/adapter.ts";
import { childName, nameIn } from "../common/names.ts";
import type { TreeNode } from "../common/tree.ts";
import type { Info, WinstonLogger } from "./internals.ts";

/** Marks an entry that only asks for a child's bindings. */
const PROBE = Symbol("logtiller.probe");

/** Knows which of a root logger's descendants is logging, and where in the tree it belongs. */
export class WinstonFamily {
  /** The logger whose method is running. A child hands its entries to the root, which cannot tell whose they are. */
  private caller: WinstonLogger | undefined;
  private readonly nodes = new WeakMap<WinstonLogger, TreeNode>();

  constructor(
    private readonly root: WinstonLogger,
    private readonly nameKeys: readonly string[],
    private readonly kit: BridgeKit,
  ) {
    const family = this;
    this.nodes.set(root, kit.tree.root);
    kit.patches.wrap(root, "child", (child) => {
      return function (bindings) {
        const logger = child.call(this, bindings);
        const name = nameIn(bindings, nameKeys);
        family.nodes.set(logger, family.below(family.nodeOf(this), name));
        return logger;
      };
    });
    this.hookMethods(["log", ...Object.keys(root.levels)]);
  }

  /** A child hides its bindings in a closure, but merges them into whatever it writes. So write it a question. */
  bindingsOf(logger: WinstonLogger): Info {
    let bindings: Info = {};
    logger.write({
      [PROBE]: (merged: Info) => {
        bindings = merged;
      },
    });
    return bindings;
  }

  /** @returns Whether the entry was a question from `bindingsOf`, and so must go no further. */
  answerProbe(info: Info): boolean {
    const answer = info[PROBE];
    if (typeof answer === "function") answer(info);
    return answer !== undefined;
  }

  nodeOf(logger: WinstonLogger): TreeNode {
    const known = this.nodes.get(logger);
    if (known) return known;
    if (!this.isChild(logger)) return this.kit.tree.root;
    const parent: WinstonLogger = Object.getPrototypeOf(logger);
    const [own, inherited] = [this.bindingsOf(logger), this.bindingsOf(parent)];
    const keys = this.nameKeys.filter((key) => own[key] !== inherited[key]);
    const node = this.below(this.nodeOf(parent), nameIn(own, keys));
    this.nodes.set(logger, node);
    return node;
  }

  /** Who wrote an entry. Profilers write without a log method, so theirs are placed by their fields. */
  authorOf(info: Info): { logger: WinstonLogger; node: TreeNode } {
    const { caller } = this;
    const { tree } = this.kit;
    // A format or transport that logs does so in its own name.
    this.caller = undefined;
    if (caller) return { logger: caller, node: this.nodeOf(caller) };
    return { logger: this.root, node: tree.nodes.get(nameIn(info, this.nameKeys) ?? null) ?? tree.root };
  }

  /** A throwaway logger for a node, which the tree does not learn of. */
  standInFor(node: TreeNode): WinstonLogger {
    const logger = this.root.child({});
    this.nodes.set(logger, node);
    return logger;
  }

  /** Goes by the stream that they share rather than by identity, so that it sees through a proxy. */
  private isChild(logger: WinstonLogger | undefined): boolean {
    return logger?._writableState === this.root._writableState && !Object.hasOwn(logger, "_writableState");
  }

  private below(parent: TreeNode, name: string | undefined): TreeNode {
    return name === undefined ? parent : this.kit.tree.node(childName(parent.name, name));
  }

  private hookMethods(names: readonly string[]): void {
    const family = this;
    const { root } = this;
    for (const name of new Set(names) as Set<"log">) {
      if (typeof root[name] !== "function") continue;
      this.kit.patches.wrap(root, name, (method) => {
        return function (...parameters) {
          // winston lets a level method be called on nothing.
          family.caller = family.isChild(this) ? this : root;
          try {
            return method.apply(this, parameters);
          } finally {
            family.caller = undefined;
          }
        };
      });
    }
  }
}
