import type { Level } from "@logtiller/shared/levels";
import { WeakList } from "../../agent/weak-list.ts";
import type { Adapter, BridgeKit } from "../common/adapter.ts";
import type { Library } from "../common/join.ts";
import { LevelScales, levelsOf } from "../common/level-scale.ts";
import type { Naming } from "../common/names.ts";
import { Roots } from "../common/roots.ts";
import type { TreeNode } from "../common/tree.ts";
import type { WinstonLogger } from "./internals.ts";
import { WinstonRoot, type WinstonShared } from "./root.ts";
import { TransportHooks } from "./transport-hooks.ts";

/** Every winston root of a process, whichever installed copy made it. */
export class WinstonAdapter implements Adapter {
  readonly routes = true;
  readonly #shared: WinstonShared;
  readonly #roots: Roots<WinstonRoot>;
  readonly #bridged = new WeakMap<object, WinstonRoot>();
  /** With those that have no transport yet, and so are not in the tree. */
  readonly #all = new WeakList<WinstonRoot>();

  constructor(kit: BridgeKit) {
    this.#roots = new Roots("winston", kit);
    this.#shared = { kit, roots: this.#roots, scales: new LevelScales(), hooks: new TransportHooks(kit.patches) };
  }

  /** The application's own choice of names prevails. `key` is the logger's name in a container. */
  add(logger: WinstonLogger, naming: Naming, key?: string): void {
    let root = this.#bridged.get(logger);
    if (!root) {
      root = new WinstonRoot(logger, naming, this.#shared);
      this.#bridged.set(logger, root);
      this.#all.add(root);
    }
    if (root.naming.nests) root.naming = naming;
    if (!naming.nests) this.#roots.number(root);
    root.key ??= key;
    root.place();
  }

  discover(): void {
    for (const root of this.#all.live()) root.place();
  }

  levels() {
    return levelsOf(this.#roots.all().map(({ scale }) => scale));
  }

  destinations() {
    return this.#roots.destinations();
  }

  ownLevel(node: TreeNode): Level | undefined {
    return this.#roots.ownerOf(node)?.level();
  }

  wiring(node: TreeNode) {
    return this.#roots.wiring(node);
  }

  refuseAttach(node: TreeNode, destination: string) {
    return this.#roots.refuseAttach(node, destination);
  }

  log(node: TreeNode, level: Level, message: string): void {
    this.#roots.nearestOwner(node).log(node, level, message);
  }
}

export const WINSTON: Library<WinstonAdapter> = { name: "winston", adapt: (kit) => new WinstonAdapter(kit) };
