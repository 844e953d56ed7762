import type { Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Admission } from "@logtiller/shared/rules/gate";
import type { JsonObject } from "@logtiller/shared/values";
import { currentContext } from "../../core/context.ts";
import { reportFault } from "../../core/faults.ts";
import { freezeProperties } from "../../core/freeze.ts";
import { type Adapter, type BridgeKit, rootWiring } from "../common/adapter.ts";
import { LevelScale } from "../common/level-scale.ts";
import type { TreeNode } from "../common/tree.ts";
import { readEntry } from "./entry.ts";
import { WinstonFamily } from "./family.ts";
import { type Info, LEVEL, type WinstonLogger } from "./internals.ts";
import { type Receipts, type TransportOutlet, WinstonTransports } from "./transports.ts";
import { trialCopy } from "./trial-copy.ts";

/** Noted when an entry is written, because a busy logger formats it later, in another request's context. */
interface Call {
  readonly logger: WinstonLogger;
  readonly node: TreeNode;
  readonly time: number;
  readonly context: JsonObject;
}

/** winston formats every entry and leaves levels to its transports, so the bridge steps in between the two. */
export class WinstonAdapter implements Adapter {
  readonly library = "winston";
  readonly routes = true;
  readonly scale = new LevelScale();
  private readonly family: WinstonFamily;
  private readonly transports: WinstonTransports;
  private readonly calls = new WeakMap<Info, Call>();
  /** The call whose entry is being formatted. */
  private call: Call | undefined;
  private learned: object | undefined;

  constructor(
    private readonly root: WinstonLogger,
    nameKeys: readonly string[],
    private readonly kit: BridgeKit,
  ) {
    kit.patches.claim(root, "This winston logger");
    this.discover();
    this.family = new WinstonFamily(root, nameKeys, kit);
    this.transports = new WinstonTransports(root, this.scale, kit);
    this.hook();
  }

  outlets() {
    return this.transports.outlets();
  }

  /** A child's `level` changes no output in winston, so only the root has one. */
  ownLevel(node: TreeNode): Level | undefined {
    return node.parent ? undefined : this.transports.lowestLevel();
  }

  readonly wiring = (node: TreeNode) => rootWiring(node, this.outlets());

  /** `configure` can bring other levels. */
  discover(): void {
    if (this.learned === this.root.levels) return;
    this.learned = this.root.levels;
    this.scale.learn(Object.entries(this.root.levels).map(([name, value]) => [name, -value]));
  }

  log(name: LoggerName, level: string, message: string): void {
    this.family.standInFor(this.kit.tree.peek(name)).log({ level, message });
  }

  private hook(): void {
    const { root, family } = this;
    const { patches, tree } = this.kit;
    const adapter = this;
    patches.wrap(root, "write", (write) => (info, ...rest) => {
      if (typeof info === "object" && info !== null) {
        if (family.answerProbe(info)) return true;
        this.calls.set(info, { ...family.authorOf(info), time: Date.now(), context: currentContext() });
      }
      return write.call(root, info, ...rest);
    });
    patches.wrap(root, "_transform", (transform) => (info, encoding, done) => {
      const call = this.calls.get(info);
      this.call = call;
      // A silent logger is one at OFF, which an override may open.
      const opened = root.silent && call && tree.touches(call.node);
      const view = opened ? Object.create(root, { silent: { value: false } }) : root;
      return transform.call(view, info, encoding, done);
    });
    patches.wrap(root, "push", (push) => (info, ...rest) => {
      const { call } = this;
      this.call = undefined;
      const deliver = () => push.call(root, info, ...rest);
      return info && call ? this.deliver(info, call, deliver) : deliver();
    });
    patches.wrap(root, "isLevelEnabled", (isLevelEnabled) => {
      return function (name) {
        const node = family.nodeOf(this);
        const level = adapter.scale.get(name);
        if (!level || level === adapter.scale.off) return isLevelEnabled.call(this, name);
        const enabled = tree.touches(node)
          ? adapter.admit({ logger: this, node, context: currentContext() }, level) !== undefined
          : isLevelEnabled.call(this, name);
        if (!enabled) node.suppress(level);
        return enabled;
      };
    });
  }

  private admit({ logger, node, context }: Omit<Call, "time">, level: Level): Admission | undefined {
    const withBindings = () =>
      freezeProperties({ ...this.family.bindingsOf(logger), ...this.root.defaultMeta }, context);
    return this.kit.tree.admit(node, level, this.transports.lowestLevel(), withBindings);
  }

  private deliver(info: Info, call: Call, push: () => unknown): unknown {
    const { tree } = this.kit;
    const { transports } = this;
    const { node } = call;
    this.discover();
    const level = this.scale.get(info[LEVEL] as string);
    if (!level) return push();

    const outlets = this.outlets();
    const admission = this.admit(call, level);
    let takers = admission && !admission.consoleOnly ? outlets.filter((each) => tree.passes(each, level)) : [];
    // An uncaught exception or rejection goes where the application said, whatever the overrides.
    if (tree.touches(node) && info.exception !== true && info.rejection !== true) {
      const route = tree.route(node, this.wiring);
      takers = takers.filter(({ name }) => route.has(name));
      transports.takers.set(info, new Set(takers.map(({ transport }) => transport)));
    } else transports.takers.delete(info);

    if (!admission) {
      node.suppress(level);
      return push();
    }
    const receipts: Receipts = new Map();
    transports.receipts = receipts;
    try {
      return push();
    } finally {
      transports.receipts = undefined;
      this.record(info, call, level, admission, () => this.viewsOf(info, takers, receipts));
    }
  }

  /** The entry after each transport's own format; `undefined` if those formats all drop it. */
  private viewsOf(info: Info, takers: readonly TransportOutlet[], receipts: Receipts): Info[] | undefined {
    const transports = (takers.length > 0 ? takers : this.outlets()).map(({ transport }) => transport);
    const views = transports.flatMap((transport): Info[] => {
      const { format } = transport;
      const written = takers.length > 0 ? receipts.get(transport) : undefined;
      const view = format && (written ?? format.transform(trialCopy(info), format.options));
      return view ? [view] : [];
    });
    const dropped = views.length === 0 && transports.length > 0 && transports.every(({ format }) => format);
    return dropped ? undefined : views;
  }

  private record(info: Info, call: Call, level: Level, admission: Admission, viewsOf: () => Info[] | undefined): void {
    const { node, time, context } = call;
    try {
      const views = viewsOf();
      if (!views) return;
      node.events++;
      this.kit.host.record({ time, level, logger: node.name, ...readEntry(info, views, context) }, admission);
    } catch (cause) {
      reportFault(cause);
    }
  }
}
