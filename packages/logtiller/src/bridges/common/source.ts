import type { TestEventRequest } from "@logtiller/shared/protocol/agent";
import type { Capability } from "@logtiller/shared/protocol/version";
import { EMPTY_PLAN, type Plan } from "@logtiller/shared/rules/layering";
import { type Bridge, defineBridge } from "../../agent/bridge.ts";
import { OverrideRefused, type Source, type SourceCounts, type SourceHost } from "../../agent/source.ts";
import { withContext } from "../../core/context.ts";
import { reportFault } from "../../core/faults.ts";
import type { Adapter, BridgeKit } from "./adapter.ts";
import { describeBridge } from "./describe.ts";
import { Patches } from "./patches.ts";
import { BridgeTree } from "./tree.ts";

const ALWAYS: readonly Capability[] = [
  "level",
  "consoleOnly",
  "when",
  "budget",
  "flightRecorder",
  "threshold",
  "costEstimate",
  "testEvent",
];
const ROUTING: readonly Capability[] = ["additivity", "attach", "appenderThreshold"];

/** How soon the console shows a change that the library does not announce. Log calls follow such a change at once. */
const WATCH_MS = 500;

function takeCounts(tree: BridgeTree, adapter: Adapter): SourceCounts {
  const counts: SourceCounts = { loggers: [], appenders: [] };
  for (const node of tree.nodes.values()) {
    if (node.events === 0 && !node.suppressed) continue;
    const suppressed = node.suppressed && Object.fromEntries([...node.suppressed].map(([{ name }, n]) => [name, n]));
    counts.loggers.push({ name: node.name, events: node.events, suppressed });
    node.events = 0;
    node.suppressed = undefined;
  }
  for (const outlet of adapter.outlets()) {
    counts.appenders.push({ name: outlet.name, events: outlet.events, dropped: 0 });
    outlet.events = 0;
  }
  return counts;
}

function checkThresholds(plan: Plan, adapter: Adapter): void {
  for (const [name, { threshold }] of plan.appenders) {
    const attached = [...plan.loggers.values()].some(({ attachments }) => attachments.get(name)?.value);
    const refusal = threshold && adapter.refuseThreshold?.(name, attached);
    if (refusal) throw new OverrideRefused(threshold.overrideId, refusal);
  }
}

function logTestEvent({ logger, level, message, context = {} }: TestEventRequest, adapter: Adapter) {
  const spelling = adapter.scale.spelling(level);
  if (spelling === undefined || adapter.scale.get(spelling) === adapter.scale.off) {
    throw new Error(`${adapter.library} cannot log at the level "${level}".`);
  }
  const before = new Map(adapter.outlets().map((outlet) => [outlet, outlet.events]));
  withContext(context, () => adapter.log(logger, spelling, message));
  return { delivered: [...before].filter(([outlet, events]) => outlet.events > events).map(([{ name }]) => name) };
}

function watch(kit: BridgeKit, adapter: Adapter): void {
  const fingerprint = () =>
    JSON.stringify([
      adapter.ownLevel(kit.tree.root),
      adapter.outlets().map(({ name, threshold }) => [name, threshold]),
      adapter.fingerprint?.(),
    ]);
  let last = fingerprint();
  const timer = setInterval(() => {
    try {
      adapter.discover?.();
      const now = fingerprint();
      if (now !== last) kit.reconfigured();
      last = now;
    } catch (cause) {
      reportFault(cause);
    }
  }, WATCH_MS).unref();
  kit.patches.onUndo(() => clearInterval(timer));
}

function bridgeSource(host: SourceHost, adapt: (kit: BridgeKit) => Adapter): Source {
  const tree = new BridgeTree(host);
  const patches = new Patches();
  let started = false;
  const kit: BridgeKit = {
    host,
    tree,
    patches,
    reconfigured() {
      tree.invalidate();
      if (started) host.reconfigured();
    },
  };
  let adapter: Adapter;
  try {
    adapter = adapt(kit);
    watch(kit, adapter);
  } catch (cause) {
    patches.undo();
    throw cause;
  }
  started = true;

  return {
    library: adapter.library,
    capabilities: adapter.routes ? [...ALWAYS, ...ROUTING] : ALWAYS,
    levels: () => adapter.scale.levels,
    describe: () => describeBridge(tree, adapter),
    prepare(plan) {
      checkThresholds(plan, adapter);
      return { commit: () => tree.setPlan(plan), abort() {} };
    },
    takeCounts: () => takeCounts(tree, adapter),
    logTestEvent: (request) => logTestEvent(request, adapter),
    stop() {
      started = false;
      tree.setPlan(EMPTY_PLAN);
      patches.undo();
    },
  };
}

/** Makes a bridge from the part that knows a library. `adapt` runs when an agent starts. */
export function createBridge(adapt: (kit: BridgeKit) => Adapter): Bridge {
  return defineBridge((host) => bridgeSource(host, adapt));
}
