import { ALL, type Level } from "@logtiller/shared/levels";
import { lineage } from "@logtiller/shared/logger-names";
import type { AppenderState, LoggerState } from "@logtiller/shared/protocol/tree";
import { describeLogger } from "../../agent/logger-state.ts";
import type { SourceTree } from "../../agent/source.ts";
import type { Adapter } from "./adapter.ts";
import { type Destination, distinct } from "./destination.ts";
import type { BridgeTree, TreeNode } from "./tree.ts";

/** The library's level for a name, or else for its nearest ancestor. */
export function levelOf(node: TreeNode, adapter: Adapter): Level {
  return adapter.ownLevel(node) ?? (node.parent ? levelOf(node.parent, adapter) : (adapter.levels().at(-1) as Level));
}

function loggerState(
  node: TreeNode,
  tree: BridgeTree,
  adapter: Adapter,
  levelAt: (node: TreeNode) => Level,
): LoggerState {
  const own = levelAt(node);
  const gate = tree.gate(node, own);
  const planned = tree.plan.loggers.get(node.name);
  const { additivity, appenders } = adapter.wiring(node);
  // A level that the library arrived at by its own rules is shown as configured, unless an ancestor's override covers it.
  const covered = gate.overrideId !== undefined && gate.from !== node.name;
  const configured = !node.parent || node.assigned || (!covered && own.name !== levelAt(node.parent).name);
  const state = describeLogger(
    node.name,
    { level: configured ? own : undefined, additivity, appenders },
    gate,
    planned,
  );
  return configured && node.parent && !node.assigned ? { ...state, levelYields: true } : state;
}

function appenderState(destination: Destination, tree: BridgeTree): AppenderState {
  const { name, type, options, threshold, forwardsTo } = destination;
  const tuned = tree.plan.appenders.get(name)?.threshold;
  return {
    name,
    type,
    options,
    threshold: tree.thresholdOf(destination)?.name,
    filters: [],
    appenders: forwardsTo,
    configured: tuned && { threshold: threshold?.name, filters: [] },
  };
}

export function describeBridge(tree: BridgeTree, adapter: Adapter): SourceTree {
  adapter.discover?.();
  const destinations = distinct(adapter.destinations());
  // Finding the root's level can mean looking at every root logger, and each top-level name asks for it.
  const levels = new Map<TreeNode, Level>();
  const levelAt = (node: TreeNode) => levels.get(node) ?? (levels.set(node, levelOf(node, adapter)).get(node) as Level);
  const names = new Set([...tree.nodes.keys(), ...[...tree.plan.loggers.keys()].flatMap(lineage)]);
  return {
    loggers: [...names].map((name) => loggerState(tree.peek(name), tree, adapter, levelAt)),
    unborn: new Set([...names].filter((name) => !tree.nodes.has(name))),
    omittedLoggers: tree.omitted.size,
    appenders: destinations.map((destination) => appenderState(destination, tree)),
    threshold: { configured: ALL, effective: tree.plan.threshold?.value ?? ALL },
  };
}
