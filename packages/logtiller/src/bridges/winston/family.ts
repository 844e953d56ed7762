import type { Level } from "@logtiller/shared/levels";
import type { BridgeKit } from "../common/adapter.ts";
import { labelIn, nameIn } from "../common/names.ts";
import type { Placement, Root, Roots } from "../common/roots.ts";
import type { Boundary } from "../common/source-files.ts";
import type { TreeNode } from "../common/tree.ts";
import type { Info, WinstonLogger } from "./internals.ts";

/** Marks an entry that only asks for a child's bindings. */
const PROBE = Symbol("logtiller.probe");

/** Who made a log call, and where in the tree it belongs. */
export interface Author {
  readonly logger: WinstonLogger;
  readonly node: TreeNode;
  /** How many disabled calls it stands for in the cost estimate, if it is disabled. */
  readonly calls: number;
}

export interface FamilyRoot extends Root {
  /** `undefined` for a name that is not one of its levels. */
  levelNamed(name: unknown): Level | undefined;
  /** Brings its place in the tree up to date. Cheap. */
  place(): void;
}

/** Knows which of a root logger's descendants is logging, and where in the tree it belongs. */
export class WinstonFamily<Member extends FamilyRoot> {
  readonly #root: WinstonLogger;
  readonly #member: Member;
  readonly #roots: Roots<Member>;
  readonly #kit: BridgeKit;
  readonly #placements = new WeakMap<WinstonLogger, Placement>();
  /** Of the log method that is running. A child hands its entries to the root, which cannot tell whose they are. */
  #author: Author | undefined;
  /** Stands for the author of a disabled call that nothing needs to know more of. */
  readonly #passedOver: Author;

  constructor(root: WinstonLogger, member: Member, roots: Roots<Member>, kit: BridgeKit) {
    const family = this;
    this.#root = root;
    this.#member = member;
    this.#roots = roots;
    this.#kit = kit;
    this.#passedOver = { logger: root, node: kit.tree.root, calls: 0 };
    kit.patches.wrap(root, "child", (child) => {
      return function (bindings) {
        const logger = child.call(this, bindings);
        member.place();
        family.#placements.set(logger, roots.placeChild(member, family.placementOf(this), bindings));
        return logger;
      };
    });
    for (const name of new Set(["log", ...Object.keys(root.levels)])) this.#hookMethod(name as "log");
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

  placementOf(logger: WinstonLogger): Placement {
    if (logger === this.#root) return this.#member.placement;
    const known = this.#placements.get(logger);
    if (known) return known;
    if (!this.#isChild(logger)) return this.#member.placement;
    const parent: WinstonLogger = Object.getPrototypeOf(logger);
    const inherited = this.bindingsOf(parent);
    const own = Object.entries(this.bindingsOf(logger)).filter(([key, value]) => value !== inherited[key]);
    const placement = this.#roots.placeChild(this.#member, this.placementOf(parent), Object.fromEntries(own));
    this.#placements.set(logger, placement);
    return placement;
  }

  /** Who wrote an entry. Profilers write without a log method, so theirs are placed by their fields. */
  authorOf(info: Info): Author {
    const author = this.#author;
    // A format or transport that logs does so in its own name.
    this.#author = undefined;
    if (author) return author;
    const name = nameIn(info, this.#member.naming.childKeys);
    const named = name === undefined ? undefined : this.#kit.tree.nodes.get(name);
    return { logger: this.#root, node: named ?? this.#member.placement.node, calls: 1 };
  }

  /** A throwaway logger for a node, which the tree does not learn of. */
  standInFor(node: TreeNode): WinstonLogger {
    const logger = this.#root.child({});
    this.#placements.set(logger, { node, scope: node });
    return logger;
  }

  /** Goes by the stream that they share rather than by identity, so that it sees through a proxy. */
  #isChild(logger: WinstonLogger | undefined): boolean {
    return logger?._writableState === this.#root._writableState && !Object.hasOwn(logger, "_writableState");
  }

  #identify(logger: WinstonLogger, method: string, parameters: unknown[], boundary: Boundary): Author {
    const member = this.#member;
    const { tree, sampler } = this.#kit;
    const first = parameters[0] as Info | string | null | undefined;
    const level = member.levelNamed(method !== "log" ? method : typeof first === "object" ? first?.level : first);
    const disabled = level !== undefined && level.value < member.level().value;
    if (disabled && sampler.skips()) return this.#passedOver;
    member.place();
    const base = this.placementOf(logger).node;
    const calls = disabled && !tree.mayEnable(base, level) ? sampler.next() : 1;
    if (calls === 0) return this.#passedOver;
    const fields = parameters.find((parameter) => typeof parameter === "object");
    const node = this.#roots.nodeOfCall(member, base, labelIn(fields, member.naming.callKeys), boundary);
    return { logger, node, calls };
  }

  #hookMethod(name: "log"): void {
    const family = this;
    const root = this.#root;
    // A root is found while it is being constructed, before winston has given its class the level methods.
    let original = root[name] as WinstonLogger["log"] | undefined;
    this.#kit.patches.set(root, name, function hook(this: WinstonLogger, ...parameters: unknown[]) {
      original ??= Object.getPrototypeOf(root)[name];
      const method = original as WinstonLogger["log"];
      // A level method goes on to call `log`.
      if (family.#author) return method.apply(this, parameters);
      // winston lets a level method be called on nothing.
      const logger = this === root || family.#isChild(this) ? this : root;
      family.#author = family.#identify(logger, name, parameters, hook);
      try {
        return method.apply(this, parameters);
      } finally {
        family.#author = undefined;
      }
    });
  }
}
