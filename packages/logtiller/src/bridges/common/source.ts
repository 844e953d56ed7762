import { findLevel, OFF } from "@logtiller/shared/levels";
import type { TestEventRequest } from "@logtiller/shared/protocol/agent";
import type { Capability } from "@logtiller/shared/protocol/version";
import { EMPTY_PLAN, isInherited, type Plan } from "@logtiller/shared/rules/layering";
import {
  OverrideRefused,
  RANK,
  type Rank,
  type Source,
  type SourceCounts,
  type SourceHost,
} from "../../agent/source.ts";
import { withContext } from "../../core/context.ts";
import { reportFault } from "../../core/faults.ts";
import type { Adapter, BridgeKit } from "./adapter.ts";
import { describeBridge } from "./describe.ts";
import { distinct } from "./destination.ts";
import { Patches } from "./patches.ts";
import { Sampler } from "./sampler.ts";
import { BridgeTree } from "./tree.ts";

const ALWAYS: readonly Capability[] = [
  "level",
  "consoleOnly",
  "when",
  "budget",
  "flightRecorder",
  "threshold",
  "keep",
  "costEstimate",
  "testEvent",
];
const ROUTING: readonly Capability[] = ["additivity", "attach", "appenderThreshold"];

/** How soon the console shows a change that the library does not announce. Log calls follow such a change at once. */
const WATCH_MS = 500;

/** A bridged library as the agent sees it. */
export class BridgeSource<Own extends Adapter> implements Source {
  readonly library: string;
  readonly adapter: Own;
  readonly kit: BridgeKit;
  readonly versions = new Set<string>();
  rank: Rank = RANK.unused;
  /** Until the agent has taken it, and after it has stopped, it tells the agent nothing. */
  attached = false;

  constructor(library: string, host: SourceHost, adapt: (kit: BridgeKit) => Own) {
    const source = this;
    const tree = new BridgeTree(host);
    this.library = library;
    this.kit = {
      host,
      tree,
      patches: new Patches(),
      sampler: new Sampler(),
      namesFiles: host.names === "files",
      reconfigured() {
        tree.invalidate();
        if (source.attached) host.reconfigured();
      },
      changed() {
        tree.invalidate();
        if (source.attached) host.treeChanged();
      },
      promote(rank) {
        if (rank <= source.rank) return;
        source.rank = rank;
        this.reconfigured();
      },
    };
    try {
      this.adapter = adapt(this.kit);
    } catch (cause) {
      this.kit.patches.undo();
      throw cause;
    }
    this.#watch();
  }

  get capabilities(): readonly Capability[] {
    return this.adapter.routes ? [...ALWAYS, ...ROUTING] : ALWAYS;
  }

  levels() {
    return this.adapter.levels();
  }

  describe() {
    return describeBridge(this.kit.tree, this.adapter);
  }

  prepare(plan: Plan) {
    const { adapter, kit } = this;
    for (const [name, { threshold }] of plan.appenders) {
      const attached = [...plan.loggers.values()].some(({ attachments }) => attachments.get(name)?.value);
      const refusal = threshold && adapter.refuseThreshold?.(name, attached);
      if (refusal) throw new OverrideRefused(threshold.overrideId, refusal);
    }
    for (const [logger, { attachments }] of plan.loggers) {
      for (const [name, { value: attached, overrideId }] of attachments) {
        const refusal = attached && adapter.refuseAttach?.(kit.tree.peek(logger), name);
        if (refusal) throw new OverrideRefused(overrideId, refusal);
      }
    }
    const commit = () => {
      kit.tree.setPlan(plan);
      kit.sampler.overridden = [...plan.loggers.values()].some(
        (each) => isInherited(each) || each.statementGate?.opens.length,
      );
    };
    return { commit, abort() {} };
  }

  takeCounts(): SourceCounts {
    const counts: SourceCounts = { loggers: [], appenders: [] };
    this.kit.sampler.startPeriod();
    for (const node of this.kit.tree.nodes.values()) {
      if (node.events === 0 && !node.suppressed) continue;
      const suppressed = node.suppressed && Object.fromEntries(node.suppressed);
      counts.loggers.push({ name: node.name, events: node.events, suppressed });
      node.events = 0;
      node.suppressed = undefined;
    }
    const events = new Map<string, number>();
    for (const destination of this.adapter.destinations()) {
      events.set(destination.name, (events.get(destination.name) ?? 0) + destination.events);
      destination.events = 0;
    }
    for (const [name, count] of events) counts.appenders.push({ name, events: count, dropped: 0 });
    return counts;
  }

  logTestEvent({ logger, level: levelName, message, context = {} }: TestEventRequest) {
    const { adapter, kit } = this;
    const level = findLevel(levelName, adapter.levels());
    if (!level || level.value === OFF.value) throw new Error(`${this.library} cannot log at the level "${levelName}".`);
    const before = new Map(adapter.destinations().map((destination) => [destination, destination.events]));
    const { namesFiles } = kit;
    kit.namesFiles = false;
    try {
      withContext(context, () => adapter.log(kit.tree.peek(logger), level, message));
    } finally {
      kit.namesFiles = namesFiles;
    }
    const takers = [...before].flatMap(([destination, events]) => (destination.events > events ? destination : []));
    return { delivered: distinct(takers).map(({ name }) => name) };
  }

  readonly stop = (): void => {
    this.attached = false;
    this.kit.tree.setPlan(EMPTY_PLAN);
    this.kit.patches.undo();
  };

  #watch(): void {
    const { adapter, kit } = this;
    let last: string | undefined;
    const timer = setInterval(() => {
      try {
        adapter.discover?.();
        const now = JSON.stringify([
          adapter.ownLevel(kit.tree.root),
          distinct(adapter.destinations()).map(({ name, threshold }) => [name, threshold]),
          adapter.fingerprint?.(),
        ]);
        if (now !== last) kit.reconfigured();
        last = now;
      } catch (cause) {
        reportFault(cause);
      }
    }, WATCH_MS).unref();
    kit.patches.onUndo(() => clearInterval(timer));
  }
}
