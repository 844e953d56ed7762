import type { Level } from "@logtiller/shared/levels";
import type { Adapter, BridgeKit } from "../common/adapter.ts";
import type { Library } from "../common/join.ts";
import { LevelScales, levelsOf } from "../common/level-scale.ts";
import type { Naming } from "../common/names.ts";
import { Roots } from "../common/roots.ts";
import type { TreeNode } from "../common/tree.ts";
import { NamedLoggers } from "./family.ts";
import { inspectPino } from "./internals.ts";
import { PinoRoot, type PinoShared } from "./root.ts";
import type { PinoTransport } from "./streams.ts";

/** Every pino root of a process, whichever installed copy made it. */
export class PinoAdapter implements Adapter {
  readonly #shared: PinoShared;
  readonly #roots: Roots<PinoRoot>;
  readonly #bridged = new WeakMap<object, PinoRoot>();

  constructor(kit: BridgeKit) {
    this.#roots = new Roots("pino", kit);
    this.#shared = { kit, roots: this.#roots, scales: new LevelScales("silent"), named: new NamedLoggers() };
  }

  /** Bridges a logger's root, if that is new, and places the logger. The application's own choice of names prevails. */
  add(logger: object, naming: Naming, transport?: PinoTransport): void {
    const { root } = inspectPino(logger);
    const known = this.#bridged.get(root);
    const member = known ?? new PinoRoot(root, naming, this.#shared);
    this.#bridged.set(root, member);
    if (!known || (known.naming.nests && !naming.nests)) {
      member.naming = naming;
      if (!naming.nests) this.#roots.number(member);
      member.place(transport);
    }
    member.family.placementOf(logger as typeof root);
  }

  get routes(): boolean {
    return this.#roots.all().every(({ streams }) => streams.routes);
  }

  levels() {
    return levelsOf(this.#roots.all().map(({ scale }) => scale));
  }

  destinations() {
    return this.#roots.destinations();
  }

  ownLevel(node: TreeNode): Level | undefined {
    const owner = this.#roots.ownerOf(node);
    const named = node.parent && (this.#shared.named.assigned.get(node) ?? owner?.family.levelOfName(node));
    // A name that only calls give has the level of the logger above it, unless that belongs to another root.
    const inherits = node.parent && owner?.placement.node !== node && owner === this.#roots.ownerOf(node.parent);
    return named ?? (inherits ? undefined : owner?.level());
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

export const PINO: Library<PinoAdapter> = { name: "pino", adapt: (kit) => new PinoAdapter(kit) };
