import type { Level } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import { isWithin, type LoggerName, lineage, parentName } from "@logtiller/shared/logger-names";
import {
  type Admission,
  AS_CONFIGURED,
  admit,
  DEFAULT_GATE,
  deriveGate,
  type Gate,
  type StatementGate,
} from "@logtiller/shared/rules/gate";
import { EMPTY_PLAN, isInherited, type Plan, plannedAppenders } from "@logtiller/shared/rules/layering";
import type { JsonObject } from "@logtiller/shared/values";
import type { SourceHost } from "../../agent/source.ts";
import { traceValue } from "../../core/trace.ts";
import type { Destination } from "./destination.ts";
import { childName } from "./names.ts";

/** Leaves room in the reported tree for loggers that only overrides name, and for other libraries. */
export const MAX_NODES = LIMITS.treeLoggers / 2;

/** How the application attached destinations to one logger. */
export interface Wiring {
  readonly additivity: boolean;
  readonly appenders: readonly string[];
}

export const UNWIRED: Wiring = { additivity: true, appenders: [] };

/** Gives the context of a call, with at least the fields that conditions on these keys can read. */
export type ContextOfCall = (keys: readonly string[]) => JsonObject;

/** One name in the tree. Any number of the library's logger objects share it, and it refers to none of them. */
export class TreeNode {
  /** The application gave it a level of its own, so an ancestor's override stops here. */
  assigned = false;
  events = 0;
  /** Disabled calls, by level name. */
  suppressed: Map<string, number> | undefined;
  /** The descendants that single calls on this logger have named. */
  called: Map<string, TreeNode> | undefined;
  /** The fields below hold for this version of the tree. */
  version = -1;
  touched = false;
  /** Something other than an override on one of its statements touches it, and so its descendants too. */
  touchesDescendants = false;
  statements: StatementGate | undefined;
  /** The lowest level value that an override sets on it, above it or below it. */
  lowestNearby = Number.POSITIVE_INFINITY;
  gates: Map<Level, Gate> | undefined;
  route: ReadonlySet<string> | undefined;
  configuredRoute: ReadonlySet<string> | undefined;

  constructor(
    readonly name: LoggerName,
    readonly parent: TreeNode | undefined,
  ) {}

  suppress({ name }: Level, calls = 1): void {
    this.suppressed ??= new Map();
    this.suppressed.set(name, (this.suppressed.get(name) ?? 0) + calls);
  }
}

/**
 * The names of one bridged library, and what overrides make of its events.
 *
 * No bridge changes a level in its library. The level that the library itself would use for a call is passed in as
 * `own`, and overrides are laid over that. So with no override the library decides, whatever its rules of inheritance.
 */
export class BridgeTree {
  readonly root = new TreeNode(null, undefined);
  readonly nodes = new Map<LoggerName, TreeNode>([[null, this.root]]);
  /** Names that did not fit; itself bounded, so its size is a lower bound. */
  readonly omitted = new Set<string>();
  plan: Plan = EMPTY_PLAN;
  readonly #host: Pick<SourceHost, "treeChanged">;
  #version = 0;
  /** The lowest level value that the plan sets on each logger, and on any logger at or below each name. */
  #lowest = { on: new Map<LoggerName, number>(), within: new Map<LoggerName, number>() };

  constructor(host: Pick<SourceHost, "treeChanged">) {
    this.#host = host;
  }

  /** Past the limit the node is not kept, but overrides on it and its ancestors still hold. */
  node(fullName: LoggerName): TreeNode {
    if (fullName === null) return this.root;
    const name = fullName.slice(0, LIMITS.loggerNameLength);
    const known = this.nodes.get(name);
    if (known) return known;
    const node = new TreeNode(name, this.node(parentName(name)));
    const planned = this.plan.loggers.has(name);
    if (this.nodes.size < MAX_NODES || planned) this.nodes.set(name, node);
    else if (this.omitted.size < MAX_NODES && !this.omitted.has(name)) this.omitted.add(name);
    else return node;
    this.#host.treeChanged(planned ? undefined : name);
    return node;
  }

  /** The node for a call that has a name of its own, on a logger that stands at `base`. */
  calledNode(base: TreeNode, name: string | undefined): TreeNode {
    if (name === undefined) return base;
    base.called ??= new Map();
    const node = base.called.get(name) ?? this.node(childName(base.name, name));
    if (base.called.size < this.nodes.size && this.has(node)) base.called.set(name, node);
    return node;
  }

  has(node: TreeNode): boolean {
    return this.nodes.get(node.name) === node;
  }

  /** The node for a name, without adding it to the tree. */
  peek(name: LoggerName): TreeNode {
    return this.nodes.get(name) ?? new TreeNode(name, this.peek(parentName(name as string)));
  }

  setPlan(plan: Plan): void {
    const [on, within] = [new Map<LoggerName, number>(), new Map<LoggerName, number>()];
    for (const [name, { level, extras, statementGate }] of plan.loggers) {
      const values = [...extras.values()].map((extra) => extra.level.value);
      const lowest = Math.min(level?.value.value ?? Number.POSITIVE_INFINITY, ...values);
      on.set(name, lowest);
      const opened = Math.min(lowest, ...(statementGate?.opens ?? []));
      for (const step of lineage(name)) within.set(step, Math.min(opened, within.get(step) ?? opened));
    }
    this.plan = plan;
    this.#lowest = { on, within };
    this.invalidate();
  }

  /** Call when the application's settings have changed. */
  invalidate(): void {
    this.#version++;
  }

  /** Whether any override bears on this logger. If none does, a bridge leaves the event to its library. */
  touches(node: TreeNode): boolean {
    if (node.version !== this.#version) this.#refresh(node);
    return node.touched;
  }

  /** Whether the bridge has to choose an event's destinations. Otherwise its library does just what is wanted. */
  reroutes(node: TreeNode, admission: Admission | undefined): boolean {
    return this.touches(node) && (node.touchesDescendants || admission !== AS_CONFIGURED);
  }

  /** Whether an override might enable a call that the library would not, here or under a name that the call has. */
  mayEnable(node: TreeNode, level: Level): boolean {
    if (node.version !== this.#version) this.#refresh(node);
    return level.value >= node.lowestNearby;
  }

  gate(node: TreeNode, own: Level): Gate {
    this.touches(node);
    node.gates ??= new Map();
    if (!node.gates.has(own)) node.gates.set(own, this.#derive(node, own));
    return node.gates.get(own) as Gate;
  }

  /**
   * The result may depend on the call's statement. A level check takes that as a yes; a call has to `settle` it.
   * @param context Called only when an override has a condition.
   */
  admit(node: TreeNode, level: Level, own: Level, context: ContextOfCall): Admission | undefined {
    let byLevel = level.value >= own.value ? AS_CONFIGURED : undefined;
    if (!this.touches(node)) return byLevel;
    if (node.touchesDescendants) {
      if (level.value < (this.plan.threshold?.value ?? level).value) return undefined;
      byLevel = this.#admitByLevel(this.gate(node, own), level, context);
    }
    return node.statements ? node.statements.admit(level, byLevel) : byLevel;
  }

  #admitByLevel(gate: Gate, level: Level, context: ContextOfCall): Admission | undefined {
    if (level.value < gate.floor) return undefined;
    const targeted = level.value < gate.level.value && gate.extras.some((extra) => extra.when);
    const keys = targeted ? gate.extras.flatMap(({ when = [] }) => when.map(([key]) => key)) : undefined;
    return admit(gate, level.value, keys ? context(keys) : {}, traceValue);
  }

  /**
   * Whether a call on `base` could be enabled by the name that it carries. A level check has to say yes then, because it
   * cannot know the name of the call that it guards.
   */
  admitsCalled(base: TreeNode, level: Level, own: Level, context: ContextOfCall): boolean {
    if (!base.called || !this.mayEnable(base, level)) return false;
    const called = [...base.called.values()];
    return [...this.plan.loggers.keys()].some((name) => {
      if (name === base.name || !isWithin(name, base.name)) return false;
      const mayBeCalled = !this.nodes.has(name) || called.some((node) => isWithin(node.name, name));
      return mayBeCalled && this.admit(this.peek(name), level, own, context) !== undefined;
    });
  }

  /** The names of the destinations that a logger's events reach, each once. */
  route(node: TreeNode, wiringOf: (node: TreeNode) => Wiring): ReadonlySet<string> {
    this.touches(node);
    if (!node.route) {
      const { additivity, appenders } = wiringOf(node);
      const planned = this.plan.loggers.get(node.name);
      const additive = node.parent && (planned?.additivity?.value ?? additivity);
      const inherited = additive ? this.route(node.parent as TreeNode, wiringOf) : [];
      node.route = new Set([...plannedAppenders(appenders, planned), ...inherited]);
    }
    return node.route;
  }

  /** The same with no override. */
  configuredRoute(node: TreeNode, wiringOf: (node: TreeNode) => Wiring): ReadonlySet<string> {
    this.touches(node);
    if (!node.configuredRoute) {
      const { additivity, appenders } = wiringOf(node);
      const inherited = node.parent && additivity ? this.configuredRoute(node.parent, wiringOf) : [];
      node.configuredRoute = new Set([...appenders, ...inherited]);
    }
    return node.configuredRoute;
  }

  /** Whether overrides have taken a destination off a logger's route. */
  isDetached(node: TreeNode, { name }: Destination, wiringOf: (node: TreeNode) => Wiring): boolean {
    return !this.route(node, wiringOf).has(name) && this.configuredRoute(node, wiringOf).has(name);
  }

  thresholdOf(destination: Destination): Level | undefined {
    return this.plan.appenders.get(destination.name)?.threshold?.value ?? destination.threshold;
  }

  passes(destination: Destination, level: Level): boolean {
    return level.value >= (this.thresholdOf(destination) ?? level).value;
  }

  #refresh(node: TreeNode): void {
    const { loggers, appenders, threshold } = this.plan;
    const { on, within } = this.#lowest;
    node.version = this.#version;
    node.gates = node.route = node.configuredRoute = undefined;
    const { parent } = node;
    const planned = loggers.get(node.name);
    const inherits = parent
      ? this.touches(parent) && parent.touchesDescendants
      : appenders.size > 0 || threshold !== undefined;
    node.touched = inherits || planned !== undefined;
    node.touchesDescendants = inherits || (planned !== undefined && isInherited(planned));
    node.statements = planned?.statementGate;
    node.lowestNearby = within.get(node.name) ?? Number.POSITIVE_INFINITY;
    for (let above = node.parent; above; above = above.parent) {
      node.lowestNearby = Math.min(node.lowestNearby, on.get(above.name) ?? Number.POSITIVE_INFINITY);
    }
  }

  #derive(node: TreeNode, own: Level): Gate {
    const planned = this.plan.loggers.get(node.name);
    if (node.assigned || !node.parent) return deriveGate(DEFAULT_GATE, node.name, own, planned);
    return deriveGate(this.gate(node.parent, own), node.name, undefined, planned);
  }
}
