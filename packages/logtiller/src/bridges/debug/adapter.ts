import { formatWithOptions, stripVTControlCharacters } from "node:util";
import { DEBUG, type Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Admission } from "@logtiller/shared/rules/gate";
import { currentContext } from "../../core/context.ts";
import { reportFault } from "../../core/faults.ts";
import { renderMessage } from "../../core/message.ts";
import { type Adapter, type BridgeKit, rootWiring } from "../common/adapter.ts";
import { LevelScale } from "../common/level-scale.ts";
import type { Outlet } from "../common/outlet.ts";
import type { TreeNode } from "../common/tree.ts";

type Log = (...parts: unknown[]) => unknown;

interface Instance extends Log {
  readonly namespace: string;
  readonly enabled: boolean;
  readonly useColors: boolean;
  log?: Log;
}

/** One installed copy of `debug`. */
export interface DebugModule {
  (namespace: string): Instance;
  namespaces?: unknown;
  readonly inspectOpts?: object;
  log: Log;
  enable(namespaces: unknown): void;
  enabled(namespace: string): boolean;
  init(instance: Instance): void;
  formatArgs(this: Instance, parts: unknown[]): void;
}

/** The agent's own connection. Its lines hold the token, and sending one would write another. */
const AGENT_NAMESPACES = /^(socket\.io-client|socket\.io-parser|engine\.io-client)(:|$)/;

/** A line without the time, namespace and colours that `debug` put around it. */
function messageOf(parts: unknown[], { namespace, useColors }: Instance, options: object = {}): string {
  const line = stripVTControlCharacters(formatWithOptions(options, ...parts));
  if (useColors) return line.replaceAll(`  ${namespace} `, "").replace(/ \+\d+\w+$/, "");
  const undated = line.replace(/^\d{4}-\S+Z /, "");
  return undated.startsWith(`${namespace} `) ? undated.slice(namespace.length + 1) : undated;
}

/** `debug` has one level, and no list of its instances. The bridge is asked at each call whether a namespace is on. */
export class DebugAdapter implements Adapter {
  readonly library = "debug";
  readonly routes = true;
  readonly scale = new LevelScale();
  private readonly outlet: Outlet = { name: "debug", type: "stderr", options: {}, events: 0 };
  /** By node: a namespace of that name, and whether the application has it on. */
  private readonly known = new WeakMap<TreeNode, { namespace: string; isOn: () => boolean }>();
  private readonly settings: (() => unknown)[] = [];
  /** Counts the times that `debug` has asked; an instance whose `enabled` the application set does not ask. */
  private questions = 0;

  constructor(
    private readonly copies: readonly DebugModule[],
    private readonly kit: BridgeKit,
  ) {
    this.scale.learn([[DEBUG.name, 0]]);
    for (const copy of copies) this.hook(copy);
  }

  outlets() {
    return [this.outlet];
  }

  ownLevel(node: TreeNode): Level | undefined {
    const known = this.known.get(node);
    return known && this.levelFor(known.isOn());
  }

  readonly wiring = (node: TreeNode) => rootWiring(node, this.outlets());

  fingerprint(): string {
    return this.settings.map((read) => read()).join("\n");
  }

  log(name: LoggerName, _level: string, message: string): void {
    if (name === null) throw new Error("debug has no root logger; choose a namespace.");
    const namespace = this.known.get(this.kit.tree.peek(name))?.namespace ?? name.replaceAll(".", ":");
    this.copies[0]?.(namespace)("%s", message);
  }

  private levelFor(on: boolean): Level {
    return on ? DEBUG : this.scale.off;
  }

  private admit(node: TreeNode, on: boolean): Admission | undefined {
    return this.kit.tree.admit(node, DEBUG, this.levelFor(on), currentContext);
  }

  private hook(copy: DebugModule): void {
    const { patches, tree } = this.kit;
    const adapter = this;
    patches.claim(copy, "This copy of debug");
    const { enabled } = copy;
    /** What `debug` would have cached: each namespace's node, and whether the application has it on. */
    const cache = new Map<string, { node: TreeNode; on: boolean } | null>();

    const lookUp = (namespace: string) => {
      let entry = cache.get(namespace);
      if (entry !== undefined) return entry;
      const ours = typeof namespace !== "string" || AGENT_NAMESPACES.test(namespace);
      entry = ours ? null : { node: tree.node(namespace.replaceAll(":", ".")), on: enabled(namespace) };
      if (entry && tree.nodes.get(entry.node.name) !== entry.node) return entry;
      if (cache.size < 2 * tree.nodes.size + 100) cache.set(namespace, entry);
      if (entry) this.known.set(entry.node, { namespace, isOn: () => enabled(namespace) });
      return entry;
    };

    this.defeatCache(copy, () => cache.clear());
    patches.wrap(copy, "init", (init) => (instance) => {
      init(instance);
      lookUp(instance.namespace);
    });
    patches.wrap(copy, "enabled", () => (namespace) => {
      this.questions++;
      const entry = lookUp(namespace);
      if (!entry) return enabled(namespace);
      if (this.admit(entry.node, entry.on)) return true;
      entry.node.suppress(DEBUG);
      return false;
    });
    patches.wrap(copy, "formatArgs", (formatArgs) => {
      return function (parts) {
        formatArgs.call(this, parts);
        const entry = lookUp(this.namespace);
        if (!entry) return;
        const asked = adapter.questions;
        const forced = this.enabled && adapter.questions === asked;
        adapter.interceptLine(copy, this, entry.node, entry.on || forced);
      };
    });
  }

  /** An instance asks again only when `namespaces` is not the value that it last saw. A fresh object never is. */
  private defeatCache(copy: DebugModule, changed: () => void): void {
    const { patches } = this.kit;
    let { namespaces } = copy;
    this.settings.push(() => namespaces);
    Object.defineProperty(copy, "namespaces", {
      get: () => Object(namespaces ?? ""),
      set(value) {
        namespaces = value;
        changed();
      },
    });
    patches.onUndo(() => Object.defineProperty(copy, "namespaces", { value: namespaces, writable: true }));
    patches.wrap(copy, "enable", (enable) => (value) => enable(value instanceof String ? String(value) : value));
  }

  /** `debug` is about to call the instance's `log`. Stands in for it, once. */
  private interceptLine(copy: DebugModule, instance: Instance, node: TreeNode, on: boolean): void {
    const { tree, host } = this.kit;
    const own = Object.getOwnPropertyDescriptor(instance, "log");
    instance.log = (...parts) => {
      if (own) Object.defineProperty(instance, "log", own);
      else delete instance.log;
      const admission = this.admit(node, on);
      if (!admission) return node.suppress(DEBUG);
      const reaches = tree.route(node, this.wiring).has(this.outlet.name) && tree.passes(this.outlet, DEBUG);
      if (reaches && !admission.consoleOnly) {
        this.outlet.events++;
        (instance.log || copy.log).apply(instance, parts);
      }
      node.events++;
      try {
        const message = renderMessage(messageOf(parts, instance, copy.inspectOpts));
        host.record(
          { time: Date.now(), level: DEBUG, logger: node.name, message, properties: currentContext() },
          admission,
        );
      } catch (cause) {
        reportFault(cause);
      }
    };
  }
}
