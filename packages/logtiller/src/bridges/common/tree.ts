import type { Level } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import { type LoggerName, parentName } from "@logtiller/shared/logger-names";
import {
  type Admission,
  AS_CONFIGURED,
  admit,
  DEFAULT_GATE,
  deriveGate,
  type Gate,
} from "@logtiller/shared/rules/gate";
import { EMPTY_PLAN, type Plan, plannedAppenders } from "@logtiller/shared/rules/layering";
import type { JsonObject } from "@logtiller/shared/values";
import type { SourceHost } from "../../agent/source.ts";
import type { Outlet } from "./outlet.ts";

/** Leaves room in the reported tree for loggers that only overrides name, and for other libraries. */
export const MAX_NODES = LIMITS.treeLoggers / 2;

/** How the application attached outlets to one logger. */
export interface Wiring {
  readonly additivity: boolean;
  readonly appenders: readonly string[];
}

export const UNWIRED: Wiring = { additivity: true, appenders: [] };

/** One name in the tree. Any number of the library's logger objects share it, and it refers to none of them. */
export class TreeNode {
  /** The application gave it a level of its own, so an ancestor's override stops here. */
  assigned = false;
  events = 0;
  suppressed: Map<Level, number> | undefined;
  /** The fields below hold for this version of the tree. */
  version = -1;
  touched = false;
  gates: Map<Level, Gate> | undefined;
  route: ReadonlySet<string> | undefined;

  constructor(
    readonly name: LoggerName,
    readonly parent: TreeNode | undefined,
  ) {}

  suppress(level: Level): void {
    this.suppressed ??= new Map();
    this.suppressed.set(level, (this.suppressed.get(level) ?? 0) + 1);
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
  private version = 0;

  constructor(private readonly host: Pick<SourceHost, "treeChanged">) {}

  /** Past the limit the node is not kept, but overrides on it and its ancestors still hold. */
  node(fullName: LoggerName): TreeNode {
    if (fullName === null) return this.root;
    const name = fullName.slice(0, LIMITS.loggerNameLength);
    const known = this.nodes.get(name);
    if (known) return known;
    const node = new TreeNode(name, this.node(parentName(name)));
    if (this.nodes.size < MAX_NODES || this.plan.loggers.has(name)) this.nodes.set(name, node);
    else if (this.omitted.size < MAX_NODES && !this.omitted.has(name)) this.omitted.add(name);
    else return node;
    this.host.treeChanged();
    return node;
  }

  /** The node for a name, without adding it to the tree. */
  peek(name: LoggerName): TreeNode {
    return this.nodes.get(name) ?? new TreeNode(name, this.peek(parentName(name as string)));
  }

  setPlan(plan: Plan): void {
    this.plan = plan;
    this.invalidate();
  }

  /** Call when the application's settings have changed. */
  invalidate(): void {
    this.version++;
  }

  /** Whether any override bears on this logger. If none does, a bridge leaves the event to its library. */
  touches(node: TreeNode): boolean {
    if (node.version !== this.version) {
      const { loggers, appenders, threshold } = this.plan;
      node.version = this.version;
      node.gates = node.route = undefined;
      node.touched =
        loggers.has(node.name) ||
        (node.parent ? this.touches(node.parent) : appenders.size > 0 || threshold !== undefined);
    }
    return node.touched;
  }

  gate(node: TreeNode, own: Level): Gate {
    this.touches(node);
    node.gates ??= new Map();
    const gate = node.gates.get(own) ?? this.derive(node, own);
    node.gates.set(own, gate);
    return gate;
  }

  /** @param context Called only when an override has a condition. */
  admit(node: TreeNode, level: Level, own: Level, context: () => JsonObject): Admission | undefined {
    if (!this.touches(node)) return level.value >= own.value ? AS_CONFIGURED : undefined;
    const gate = this.gate(node, own);
    if (level.value < gate.floor || level.value < (this.plan.threshold?.value.value ?? gate.floor)) return undefined;
    const targeted = level.value < gate.level.value && gate.extras.some((extra) => extra.when);
    return admit(gate, level.value, targeted ? context() : {});
  }

  /** The names of the outlets that a logger's events reach, each once. */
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

  thresholdOf(outlet: Outlet): Level | undefined {
    return this.plan.appenders.get(outlet.name)?.threshold?.value ?? outlet.threshold;
  }

  passes(outlet: Outlet, level: Level): boolean {
    return level.value >= (this.thresholdOf(outlet) ?? level).value;
  }

  private derive(node: TreeNode, own: Level): Gate {
    const planned = this.plan.loggers.get(node.name);
    if (node.assigned || !node.parent) return deriveGate(DEFAULT_GATE, node.name, own, planned);
    return deriveGate(this.gate(node.parent, own), node.name, undefined, planned);
  }
}
