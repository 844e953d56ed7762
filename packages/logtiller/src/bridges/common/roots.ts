import type { Level } from "@logtiller/shared/levels";
import { RANK } from "../../agent/source.ts";
import { WeakList } from "../../agent/weak-list.ts";
import type { BridgeKit } from "./adapter.ts";
import { type Destination, DestinationNames, type DestinationTraits } from "./destination.ts";
import { childName, labelIn, type Naming, nameIn } from "./names.ts";
import type { Boundary } from "./source-files.ts";
import { callingFile } from "./source-files.ts";
import { type TreeNode, UNWIRED, type Wiring } from "./tree.ts";

/** Where a logger object stands in the tree. An unnamed child shares its parent's placement. */
export interface Placement {
  /** Its own events belong here. */
  node: TreeNode;
  /** Its named children go below this. */
  scope: TreeNode;
}

/** A logger that has destinations of its own, such as the result of one `pino()` or `createLogger()`. */
export interface Root {
  readonly placement: Placement;
  naming: Naming;
  /** Its number among the roots that the application started the agent with, from 1. */
  ordinal?: number;
  hasLogged: boolean;
  level(): Level;
  destinations(): readonly Destination[];
}

/** The root loggers of one library, as siblings under the tree's root. It keeps only the first alive. */
export class Roots<Member extends Root> {
  readonly #library: string;
  readonly #kit: BridgeKit;
  readonly #members = new WeakList<Member>();
  readonly #owners = new WeakMap<TreeNode, WeakRef<Member>>();
  /** What each root is called, whether or not it stands under that name yet. */
  readonly #names = new WeakMap<Member, string | undefined>();
  readonly #destinationNames = new DestinationNames((root) =>
    this.all().flatMap((other) => (other === root ? [] : other.destinations())),
  );
  /** Two at most: it only has to tell whether they differ. */
  readonly #seenNames = new Set<string | undefined>();
  /** Kept, so that the library's levels and destinations are known even if the application keeps no logger. */
  #first: Member | undefined;
  #passed = 0;

  constructor(library: string, kit: BridgeKit) {
    this.#library = library;
    this.#kit = kit;
  }

  /** Those in use, oldest first. */
  all(): Member[] {
    return this.#members.live();
  }

  destinations(): Destination[] {
    return this.all().flatMap((root) => root.destinations());
  }

  /** Call for each root that the application passes to a bridge. Stored overrides name appenders by these numbers. */
  number(root: Member): void {
    if (this.#kit.host.starting) root.ordinal ??= ++this.#passed;
  }

  /**
   * Puts a root in the tree, or moves it. `fields` are its bindings; `key` is a name that it has besides.
   *
   * A root stands at the tree's root while its name would tell it from no other and is not needed for its children: a
   * `service` field usually names the whole application, and so may the name of a root that was passed to a bridge.
   */
  place(root: Member, fields: unknown, key?: string): void {
    const { naming, placement } = root;
    const { tree } = this.#kit;
    const own = key ?? nameIn(fields, naming.bindingKeys);
    const name = own ?? nameIn(fields, ["service"]);
    if (!this.#names.has(root)) this.#members.add(root);
    this.#first ??= root;
    this.#names.set(root, name);
    const wereAlike = this.#seenNames.size < 2;
    if (wereAlike) this.#seenNames.add(name);
    placement.scope = naming.nests && own !== undefined ? tree.node(own) : tree.root;
    for (const each of wereAlike && this.#seenNames.size === 2 ? this.all() : [root]) {
      const shown = this.#seenNames.size === 2 ? this.#names.get(each) : undefined;
      each.placement.node = shown === undefined ? each.placement.scope : tree.node(shown);
      this.adopt(each, each.placement.node);
    }
    this.#kit.changed();
    this.#kit.promote(RANK.idle);
  }

  /** Where a child with these bindings belongs. */
  placeChild(root: Member, parent: Placement, bindings: unknown): Placement {
    const name = nameIn(bindings, root.naming.childKeys);
    const given = name ?? labelIn(bindings, root.naming.labelKeys);
    if (given === undefined) return parent;
    const node = this.#kit.tree.node(childName(parent.scope.name, given));
    this.adopt(root, node);
    return { node, scope: name !== undefined || root.naming.nests ? node : parent.scope };
  }

  /**
   * The node of one call on a logger that stands at `base`: below it if the call has a name, or if the logger is one
   * that the whole application shares and events are named after their files. `boundary` is a function within the call.
   */
  nodeOfCall(root: Member, base: TreeNode, name: string | undefined, boundary: Boundary): TreeNode {
    const called = name ?? (this.#namesFiles(root, base) ? callingFile(boundary) : undefined);
    return called === undefined ? base : this.adopt(root, this.#kit.tree.calledNode(base, called));
  }

  /** Notes that a root logs under this name, unless another does. */
  adopt(root: Member, node: TreeNode): TreeNode {
    if (!node.parent || this.#owners.get(node)?.deref() || !this.#kit.tree.has(node)) return node;
    this.#owners.set(node, new WeakRef(root));
    this.#kit.tree.invalidate();
    return node;
  }

  #namesFiles(root: Member, base: TreeNode): boolean {
    return this.#kit.namesFiles && (!base.parent || (base === root.placement.node && this.#seenNames.size < 2));
  }

  /** Call when a root has logged its first event. */
  logged(root: Member): void {
    root.hasLogged = true;
    this.#kit.changed();
    this.#kit.promote(RANK.logging);
  }

  /** The root whose logger stands at this node. The tree's root is represented by the likeliest one. */
  ownerOf(node: TreeNode): Member | undefined {
    if (node.parent) return this.#owners.get(node)?.deref();
    const unnamed = this.#unnamed();
    const candidates = unnamed.length > 0 ? unnamed : this.all();
    return candidates.find(({ hasLogged }) => hasLogged) ?? candidates[0] ?? this.#first;
  }

  /** @throws Error if the library has no root. */
  nearestOwner(node: TreeNode): Member {
    const owner = this.ownerOf(node) ?? (node.parent && this.nearestOwner(node.parent));
    if (!owner) throw new Error(`The application has no ${this.#library} logger.`);
    return owner;
  }

  nameDestination(root: Member, traits: DestinationTraits, siblings: string[]): string {
    const prefix = (root.ordinal ?? 1) > 1 ? `${this.#library} ${root.ordinal}:` : undefined;
    return this.#destinationNames.take(root, traits, siblings, prefix);
  }

  /** Shows each root's destinations as attached to its logger, leaving out those that it has in common with those above. */
  readonly wiring = (node: TreeNode): Wiring => {
    if (!node.parent) return { additivity: true, appenders: this.#commonDestinations() };
    const owner = this.ownerOf(node);
    if (!owner) return UNWIRED;
    const own = namesOf(owner);
    const inherited = this.#kit.tree.configuredRoute(node.parent, this.wiring);
    const additivity = [...inherited].every((name) => own.includes(name));
    return { additivity, appenders: additivity ? own.filter((name) => !inherited.has(name)) : own };
  };

  /** An event can only go to the destinations of the root that logs it. */
  refuseAttach(node: TreeNode, destination: string): string | undefined {
    if (this.#kit.tree.configuredRoute(node, this.wiring).has(destination)) return undefined;
    return `The appender "${destination}" belongs to another ${this.#library} logger, and cannot take this one's events.`;
  }

  #unnamed(): Member[] {
    return this.all().filter(({ placement }) => !placement.node.parent);
  }

  #commonDestinations(): string[] {
    const unnamed = this.#unnamed();
    if (unnamed.length > 0) return [...new Set(unnamed.flatMap(namesOf))];
    const [first = [], ...rest] = this.all().map(namesOf);
    return first.filter((name) => rest.every((names) => names.includes(name)));
  }
}

const namesOf = (root: Root) => root.destinations().map(({ name }) => name);
