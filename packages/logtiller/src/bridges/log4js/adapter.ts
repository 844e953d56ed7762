import type { Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import { type Admission, AS_CONFIGURED } from "@logtiller/shared/rules/gate";
import { currentContext } from "../../core/context.ts";
import { reportFault } from "../../core/faults.ts";
import { freezeProperties } from "../../core/freeze.ts";
import type { Adapter, BridgeKit } from "../common/adapter.ts";
import { levelOf } from "../common/describe.ts";
import { LevelScale } from "../common/level-scale.ts";
import { type TreeNode, UNWIRED, type Wiring } from "../common/tree.ts";
import { type AppenderOutlet, appendPastThreshold, readAppenders } from "./appenders.ts";
import { readEvent } from "./event.ts";
import {
  type Append,
  appenders,
  type Category,
  categories,
  clustering,
  configured,
  Logger,
  type LoggingEvent,
  levels,
} from "./internals.ts";

const ROOT = "default";

const categoryOf = (node: TreeNode) => categories.get(node.name ?? ROOT);

/** The category that log4js copied this one from, or would have. */
function categoryAbove({ parent }: TreeNode): Category | undefined {
  return parent && (categoryOf(parent) ?? categoryAbove(parent));
}

/** No hook here is on the stack when log4js finds its caller's location, which it does by counting frames. */
export class Log4jsAdapter implements Adapter {
  readonly library = "log4js";
  readonly scale = new LevelScale();
  readonly routes = clustering.isMaster();
  private list: AppenderOutlet[] = [];
  private knownCategories = 0;
  /** The appenders for the event being sent, where overrides choose them. */
  private chosen: Append[] | undefined;

  constructor(private readonly kit: BridgeKit) {
    const { patches } = kit;
    patches.claim(categories, "log4js");
    this.readConfiguration();
    const reread = () => {
      this.readConfiguration();
      kit.reconfigured();
    };
    configured.listeners.add(reread);
    patches.onUndo(() => configured.listeners.delete(reread));
    this.hook();
  }

  /** `shutdown` removes them all. */
  outlets() {
    return appenders.size > 0 ? this.list : [];
  }

  ownLevel(node: TreeNode): Level | undefined {
    const category = categoryOf(node);
    return category && this.scale.get(category.level.levelStr);
  }

  readonly wiring = (node: TreeNode): Wiring => {
    const own = categoryOf(node)?.appenders;
    const inherited = categoryAbove(node)?.appenders ?? [];
    if (!own || own === inherited) return UNWIRED;
    // Only a dotted category inherits appenders; the others list all that they have.
    const additivity = !node.parent || (node.parent.name !== null && inherited.every((each) => own.includes(each)));
    const added = additivity ? own.filter((each) => !inherited.includes(each)) : own;
    return { additivity, appenders: added.flatMap((each) => this.outletOf(each)?.name ?? []) };
  };

  discover(): void {
    if (categories.size === this.knownCategories) return;
    this.knownCategories = categories.size;
    for (const name of categories.keys()) {
      if (this.kit.tree.omitted.size > 0) break;
      this.nodeOf(name);
    }
  }

  refuseThreshold(name: string, attachedByOverride: boolean): string | undefined {
    const append = appenders.get(name);
    if (attachedByOverride || [...categories.values()].some((each) => each.appenders.includes(append)))
      return undefined;
    return `log4js reaches "${name}" only through another appender. Change that one's threshold instead.`;
  }

  log(name: LoggerName, level: string, message: string): void {
    new Logger(name || ROOT).log(level, message);
  }

  private nodeOf(category: string): TreeNode {
    return this.kit.tree.node(category === ROOT ? null : category);
  }

  private outletOf(append: Append | undefined): AppenderOutlet | undefined {
    return append && this.list.find((outlet) => outlet.append === append);
  }

  /** `configure` forgets every level that was set at run time. */
  private readConfiguration(): void {
    this.scale.learn(levels.levels.map(({ levelStr, level }) => [levelStr, level]));
    this.list = readAppenders(this.scale);
    this.knownCategories = 0;
    this.discover();
    for (const node of this.kit.tree.nodes.values()) {
      const [own, above] = [categoryOf(node), categoryAbove(node)];
      // The configuration must give a level to a category that has no parent to take it from.
      const topmost = own?.appenders !== above?.appenders && above?.appenders === categories.get(ROOT)?.appenders;
      node.assigned = own !== undefined && (own.level !== above?.level || topmost);
    }
  }

  private hook(): void {
    const { patches, tree } = this.kit;
    const adapter = this;
    patches.wrap(Logger.prototype, "isLevelEnabled", (isLevelEnabled) => {
      return function (given) {
        const enabled = isLevelEnabled.call(this, given);
        const node = adapter.nodeOf(this.category);
        const level = adapter.scale.get(levels.getLevel(given)?.levelStr ?? "");
        if (!level) return enabled;
        const verdict = tree.touches(node) ? adapter.admit(node, level, this.context) !== undefined : enabled;
        if (!verdict) node.suppress(level);
        return verdict;
      };
    });
    patches.wrap(categories, "setLevelForCategory", (setLevel) => (name, level) => {
      const node = this.nodeOf(name);
      const unchanged = node.assigned && categories.get(name)?.level === level;
      setLevel(name, level);
      node.assigned = true;
      if (!unchanged) this.kit.reconfigured();
    });
    patches.wrap(categories, "appendersForCategory", (appendersFor) => (name) => {
      const { chosen } = this;
      this.chosen = undefined;
      return chosen ?? appendersFor(name);
    });
    patches.wrap(clustering, "send", (send) => (event) => this.send(event, send));
  }

  private admit(node: TreeNode, level: Level, bindings: object): Admission | undefined {
    return this.kit.tree.admit(node, level, levelOf(node, this), () => freezeProperties(bindings, currentContext()));
  }

  private send(event: LoggingEvent, send: Append): void {
    const { tree, host } = this.kit;
    const node = this.nodeOf(event.categoryName);
    const level = this.scale.get(event.level.levelStr) ?? this.scale.off;
    const admission = tree.touches(node) ? this.admit(node, level, event.context) : AS_CONFIGURED;
    if (!admission) return;
    if (!admission.consoleOnly) {
      const route = tree.route(node, this.wiring);
      const takers = this.list.filter((outlet) => route.has(outlet.name) && tree.passes(outlet, level));
      for (const outlet of takers) if (event.level.level <= (outlet.range?.max ?? event.level).level) outlet.events++;
      if (tree.touches(node)) this.chosen = takers.flatMap((outlet) => appendPastThreshold(outlet, level) ?? []);
      try {
        send(event);
      } finally {
        this.chosen = undefined;
      }
    }
    node.events++;
    try {
      const time = event.startTime.getTime();
      host.record({ time, level, logger: node.name, ...readEvent(event, currentContext()) }, admission);
    } catch (cause) {
      reportFault(cause);
    }
  }
}
