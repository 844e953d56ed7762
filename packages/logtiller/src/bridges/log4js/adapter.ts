import type { Level } from "@logtiller/shared/levels";
import { type Admission, AS_CONFIGURED, settle } from "@logtiller/shared/rules/gate";
import { RANK } from "../../agent/source.ts";
import { currentContext } from "../../core/context.ts";
import { reportFault } from "../../core/faults.ts";
import { freezeProperties } from "../../core/freeze.ts";
import type { Adapter, BridgeKit } from "../common/adapter.ts";
import { fieldsFor } from "../common/conditions.ts";
import { levelOf } from "../common/describe.ts";
import type { Library } from "../common/join.ts";
import { LevelScale } from "../common/level-scale.ts";
import { asLibraryOutput } from "../common/output.ts";
import type { Boundary } from "../common/source-files.ts";
import { callingFile } from "../common/source-files.ts";
import { readSafely } from "../common/template.ts";
import { type TreeNode, UNWIRED, type Wiring } from "../common/tree.ts";
import { type AppenderDestination, appendPastThreshold, readAppenders } from "./appenders.ts";
import { readEvent } from "./event.ts";
import {
  type Append,
  type Category,
  categoryNamed,
  categoryNames,
  type Log4jsCopy,
  type Logger,
  type LoggingEvent,
} from "./internals.ts";

const ROOT = "default";

/** No hook here is on the stack when log4js finds its caller's location, which it does by counting frames. */
export class Log4jsAdapter implements Adapter {
  readonly routes: boolean;
  readonly #copy: Log4jsCopy;
  readonly #kit: BridgeKit;
  readonly #scale = new LevelScale();
  #list: AppenderDestination[] = [];
  #knownCategories = 0;
  /** The appenders for the event being sent, where overrides choose them. */
  #chosen: Append[] | undefined;
  /** The node of the latest level check on the default category, which log4js makes just before it sends an event. */
  #checked: TreeNode;

  constructor(copy: Log4jsCopy, kit: BridgeKit) {
    const { patches } = kit;
    patches.claim(copy.categories, "log4js");
    this.routes = copy.clustering.isMaster();
    this.#copy = copy;
    this.#kit = kit;
    this.#checked = kit.tree.root;
    this.#readConfiguration();
    const reread = () => {
      this.#readConfiguration();
      kit.reconfigured();
    };
    copy.listeners.add(reread);
    patches.onUndo(() => copy.listeners.delete(reread));
    this.#hook();
  }

  levels() {
    return this.#scale.levels;
  }

  /** `shutdown` removes them all. */
  destinations() {
    return this.#copy.appenders.size > 0 ? this.#list : [];
  }

  ownLevel(node: TreeNode): Level | undefined {
    const category = this.#categoryOf(node);
    return category && this.#scale.get(category.level.levelStr);
  }

  readonly wiring = (node: TreeNode): Wiring => {
    const own = this.#categoryOf(node)?.appenders;
    const inherited = this.#categoryAbove(node)?.appenders ?? [];
    if (!own || own === inherited) return UNWIRED;
    // Only a dotted category inherits appenders; the others list all that they have.
    const additivity = !node.parent || (node.parent.name !== null && inherited.every((each) => own.includes(each)));
    const added = additivity ? own.filter((each) => !inherited.includes(each)) : own;
    const nameOf = (append: Append | undefined) => append && this.#list.find((each) => each.append === append)?.name;
    return { additivity, appenders: added.flatMap((each) => nameOf(each) ?? []) };
  };

  discover(): void {
    const names = categoryNames(this.#copy);
    if (names.length === this.#knownCategories) return;
    this.#knownCategories = names.length;
    for (const name of names) {
      if (this.#kit.tree.omitted.size > 0) break;
      this.#nodeOf(name);
    }
    if (this.#copy.latest || names.length > 1) this.#kit.promote(RANK.idle);
  }

  refuseThreshold(name: string, attachedByOverride: boolean): string | undefined {
    const copy = this.#copy;
    const append = copy.appenders.get(name);
    const attached = categoryNames(copy).some((category) => categoryNamed(copy, category)?.appenders.includes(append));
    if (attachedByOverride || attached) return undefined;
    return `log4js reaches "${name}" only through another appender. Change that one's threshold instead.`;
  }

  log({ name }: TreeNode, level: Level, message: string): void {
    new this.#copy.Logger(name || ROOT).log(this.#scale.methodFor(level), message);
  }

  #categoryOf(node: TreeNode): Category | undefined {
    return categoryNamed(this.#copy, node.name ?? ROOT);
  }

  /** The category that log4js copied this one from, or would have. */
  #categoryAbove({ parent }: TreeNode): Category | undefined {
    return parent && (this.#categoryOf(parent) ?? this.#categoryAbove(parent));
  }

  #nodeOf(category: string): TreeNode {
    return this.#kit.tree.node(category === ROOT ? null : String(category));
  }

  /** `configure` forgets every level that was set at run time. */
  #readConfiguration(): void {
    const { tree } = this.#kit;
    this.#scale.learn(this.#copy.levels.levels.map(({ levelStr, level }) => [levelStr, level]));
    this.#list = readAppenders(this.#copy, this.#scale);
    this.#knownCategories = 0;
    this.discover();
    for (const node of tree.nodes.values()) {
      const [own, above] = [this.#categoryOf(node), this.#categoryAbove(node)];
      // The configuration must give a level to a category that has no parent to take it from.
      const topmost =
        own?.appenders !== above?.appenders && above?.appenders === this.#categoryOf(tree.root)?.appenders;
      node.assigned = own !== undefined && (own.level !== above?.level || topmost);
    }
  }

  #hook(): void {
    const { patches, sampler } = this.#kit;
    const { Logger, categories, clustering, levels } = this.#copy;
    const adapter = this;
    patches.wrap(Logger.prototype, "isLevelEnabled", (isLevelEnabled) => {
      return function check(given) {
        const configured = isLevelEnabled.call(this, given);
        if (!configured && sampler.skips()) return false;
        const level = adapter.#scale.get(levels.getLevel(given)?.levelStr ?? "");
        return level ? adapter.#isEnabled(this, level, configured, check) : configured;
      };
    });
    patches.wrap(categories, "setLevelForCategory", (setLevel) => (name, level) => {
      const node = this.#nodeOf(name);
      const unchanged = node.assigned && this.#categoryOf(node)?.level === level;
      setLevel(name, level);
      node.assigned = true;
      if (!unchanged) this.#kit.reconfigured();
    });
    patches.wrap(categories, "appendersForCategory", (appendersFor) => (name) => {
      const chosen = this.#chosen;
      this.#chosen = undefined;
      return chosen ?? appendersFor(name);
    });
    patches.wrap(clustering, "send", (send) => (event) => this.#send(event, send));
  }

  #isEnabled(logger: Logger, level: Level, configured: boolean, boundary: Boundary): boolean {
    const { tree, sampler, namesFiles } = this.#kit;
    const base = this.#nodeOf(logger.category);
    const calls = configured || tree.mayEnable(base, level) ? 1 : sampler.next();
    if (calls === 0) return false;
    const node = namesFiles && !base.parent ? tree.calledNode(base, callingFile(boundary)) : base;
    if (!base.parent) this.#checked = node;
    const enabled = tree.touches(node) ? this.#admit(node, base, level, logger.context) !== undefined : configured;
    if (!enabled) node.suppress(level, calls);
    return enabled;
  }

  #admit(node: TreeNode, category: TreeNode, level: Level, bindings: object): Admission | undefined {
    const context = (keys: readonly string[]) => freezeProperties(fieldsFor(keys, bindings), currentContext());
    return this.#kit.tree.admit(node, level, levelOf(category, this), context);
  }

  #send(event: LoggingEvent, send: Append): void {
    const { tree, host } = this.#kit;
    this.#kit.promote(RANK.logging);
    const category = this.#nodeOf(event.categoryName);
    const node = category.parent ? category : this.#checked;
    const level = this.#scale.get(event.level.levelStr) ?? this.#scale.off;
    let admission = tree.touches(node) ? this.#admit(node, category, level, event.context) : AS_CONFIGURED;
    const early = admission?.decide && readSafely(() => readEvent(event, currentContext()));
    if (early) admission = settle(admission, early);
    if (!admission) {
      if (early) node.suppress(level);
      return;
    }
    if (!admission.consoleOnly) {
      const route = tree.route(node, this.wiring);
      const takers = this.#list.filter((each) => route.has(each.name) && tree.passes(each, level));
      for (const taker of takers) if (event.level.level <= (taker.range?.max ?? event.level).level) taker.events++;
      if (tree.reroutes(node, admission))
        this.#chosen = takers.flatMap((taker) => appendPastThreshold(taker, level) ?? []);
      try {
        asLibraryOutput(() => send(event));
      } finally {
        this.#chosen = undefined;
      }
    }
    node.events++;
    try {
      const time = event.startTime.getTime();
      host.record({ time, level, logger: node.name, ...(early ?? readEvent(event, currentContext())) }, admission);
    } catch (cause) {
      reportFault(cause);
    }
  }
}

export function log4jsLibrary(copy: Log4jsCopy): Library<Log4jsAdapter> {
  return { name: "log4js", copy, adapt: (kit) => new Log4jsAdapter(copy, kit) };
}
