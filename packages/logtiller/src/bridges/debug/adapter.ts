import { DEBUG, type Level } from "@logtiller/shared/levels";
import { type Admission, settle } from "@logtiller/shared/rules/gate";
import { RANK } from "../../agent/source.ts";
import { currentContext } from "../../core/context.ts";
import { renderMessage } from "../../core/message.ts";
import { type Adapter, type BridgeKit, rootWiring } from "../common/adapter.ts";
import type { Destination } from "../common/destination.ts";
import type { Library } from "../common/join.ts";
import { LevelScale } from "../common/level-scale.ts";
import { asLibraryOutput } from "../common/output.ts";
import { readSafely } from "../common/template.ts";
import type { TreeNode } from "../common/tree.ts";
import { type DebugModule, decidesOnce, type Instance, messageOf, templateOf } from "./internals.ts";

/** The agent's own connection. Its lines hold the token, and sending one would write another. */
const AGENT_NAMESPACES = /^(socket\.io-client|socket\.io-parser|engine\.io-client)(:|$)/;

/** log4js loads `debug` for its own sake, which does not make that a library of the application's. */
const LOG4JS_NAMESPACES = /^(log4js|streamroller):/;

/** A namespace's node, and whether the application has it on. */
interface Namespace {
  readonly node: TreeNode;
  on: boolean;
}

/** How the bridge learns of one copy's instances. */
interface Hooks {
  adopt(instance: Instance): void;
  /** For an instance that is writing a line; `undefined` if it is none of the bridge's business. */
  writing(instance: Instance): Namespace | undefined;
}

/** `debug` has one level, and no list of its instances. The bridge is asked at each call whether a namespace is on. */
export class DebugAdapter implements Adapter {
  readonly routes = true;
  readonly #kit: BridgeKit;
  readonly #scale = new LevelScale();
  readonly #stderr: Destination = { name: "debug", type: "stderr", options: {}, events: 0 };
  readonly #copies = new Map<DebugModule, Hooks>();
  /** By node: a namespace of that name, and whether the application has it on. */
  readonly #known = new WeakMap<TreeNode, { copy: DebugModule; namespace: string; isOn: () => boolean }>();
  /** Grows whenever the application switches a namespace. */
  #switches = 0;
  /** How many calls the one that is asking stands for, where the sampler has been consulted already. */
  #sampled: number | undefined;

  constructor(kit: BridgeKit) {
    this.#kit = kit;
    this.#scale.learn([[DEBUG.name, 0]]);
  }

  /** Bridges a copy, if it is new, and one of its instances. */
  add(copy: DebugModule, instance?: Instance): void {
    const hooks = this.#copies.get(copy) ?? this.#hook(copy);
    if (instance) hooks.adopt(instance);
  }

  levels() {
    return this.#scale.levels;
  }

  destinations() {
    return [this.#stderr];
  }

  ownLevel(node: TreeNode): Level | undefined {
    const known = this.#known.get(node);
    return known && this.#levelFor(known.isOn());
  }

  readonly wiring = (node: TreeNode) => rootWiring(node, this.destinations());

  /** The application can read `namespaces` too, and so take a sample that no instance asks about. */
  discover(): void {
    this.#sampled = undefined;
  }

  fingerprint(): string {
    return String(this.#switches);
  }

  log(node: TreeNode, _level: Level, message: string): void {
    if (node.name === null) throw new Error("debug has no root logger; choose a namespace.");
    const [first] = this.#copies.keys();
    const { copy = first, namespace = node.name.replaceAll(".", ":") } = this.#known.get(node) ?? {};
    copy?.(namespace)("%s", message);
  }

  #levelFor(on: boolean): Level {
    return on ? DEBUG : this.#scale.off;
  }

  #admit({ node, on }: Namespace): Admission | undefined {
    return this.#kit.tree.admit(node, DEBUG, this.#levelFor(on), currentContext);
  }

  #isEnabled(namespace: Namespace): boolean {
    if (this.#admit(namespace)) return true;
    const calls = this.#sampled ?? this.#kit.sampler.next();
    if (calls > 0) namespace.node.suppress(DEBUG, calls);
    return false;
  }

  #place(copy: DebugModule, namespace: unknown, isOn: () => boolean): TreeNode | undefined {
    if (typeof namespace !== "string" || AGENT_NAMESPACES.test(namespace)) return undefined;
    if (!LOG4JS_NAMESPACES.test(namespace)) this.#kit.promote(RANK.debug);
    const node = this.#kit.tree.node(namespace.replaceAll(":", "."));
    this.#known.set(node, { copy, namespace, isOn });
    return node;
  }

  #hook(copy: DebugModule): Hooks {
    const { patches } = this.#kit;
    const adapter = this;
    patches.claim(copy, "This copy of debug");
    const hooks = decidesOnce(copy) ? this.#hookInstances(copy) : this.#hookQuestions(copy);
    this.#copies.set(copy, hooks);
    for (const instance of copy.instances ?? []) hooks.adopt(instance);
    patches.wrap(copy, "init", (init) => (instance) => {
      init(instance);
      hooks.adopt(instance);
    });
    let first: unknown;
    patches.wrap(copy, "coerce", (coerce) => (given) => {
      first = given;
      return coerce(given);
    });
    patches.wrap(copy, "formatArgs", (formatArgs) => {
      return function (parts) {
        const template = templateOf(first, parts);
        first = undefined;
        formatArgs.call(this, parts);
        const namespace = hooks.writing(this);
        if (namespace) adapter.#interceptLine(copy, this, namespace, template);
      };
    });
    return hooks;
  }

  /** Up to version 4.1, `enabled` is a plain property of an instance. The bridge makes it one that asks. */
  #hookInstances(copy: DebugModule): Hooks {
    const adopted = new WeakMap<Instance, Namespace>();
    const adopt = (instance: Instance) => {
      if (adopted.has(instance)) return;
      const state = { on: instance.enabled };
      const node = this.#place(copy, instance.namespace, () => state.on);
      if (!node) return;
      const namespace = Object.assign(state, { node });
      adopted.set(instance, namespace);
      Object.defineProperty(instance, "enabled", {
        get: () => this.#isEnabled(namespace),
        set: (on) => {
          namespace.on = on;
          this.#switches++;
        },
      });
      const restore = () => Object.defineProperty(instance, "enabled", { value: namespace.on, writable: true });
      this.#kit.patches.onUndo(restore, instance);
    };
    return {
      adopt,
      writing(instance) {
        adopt(instance);
        return adopted.get(instance);
      },
    };
  }

  /** From version 4.2 on, an instance asks its module whether it is enabled, unless the application has set that. */
  #hookQuestions(copy: DebugModule): Hooks {
    const { patches, tree, sampler } = this.#kit;
    const { enabled } = copy;
    /** What `debug` would have cached. */
    const cache = new Map<string, Namespace | null>();
    let questions = 0;

    const lookUp = (name: string) => {
      const known = cache.get(name);
      if (known !== undefined) return known;
      const node = this.#place(copy, name, () => enabled(name));
      const namespace = node ? { node, on: enabled(name) } : null;
      if ((!node || tree.has(node)) && cache.size < 2 * tree.nodes.size + 100) cache.set(name, namespace);
      return namespace;
    };
    const switched = () => {
      cache.clear();
      this.#switches++;
    };

    if ("namespaces" in copy) this.#defeatCache(copy, switched);
    patches.wrap(copy, "enable", (enable) => (value) => {
      enable(value instanceof String ? String(value) : value);
      switched();
    });
    patches.wrap(copy, "enabled", () => (name) => {
      questions++;
      const namespace = lookUp(name);
      const answer = namespace ? this.#isEnabled(namespace) : enabled(name);
      this.#sampled = undefined;
      return answer;
    });
    return {
      adopt: (instance) => void lookUp(instance.namespace),
      writing(instance) {
        const namespace = lookUp(instance.namespace);
        const asked = questions;
        // With no override, an instance that writes is one that the application has on, in whichever way.
        const forced = namespace && !namespace.on && (!sampler.overridden || (instance.enabled && questions === asked));
        return forced ? { ...namespace, on: true } : (namespace ?? undefined);
      },
    };
  }

  /**
   * An instance asks again only when `namespaces` is not the value that it last saw, and then reads it a second time to
   * remember it. A fresh object makes it ask: at each call under an override, and otherwise for a sample of the calls.
   */
  #defeatCache(copy: DebugModule, switched: () => void): void {
    const { sampler } = this.#kit;
    let { namespaces } = copy;
    Object.defineProperty(copy, "namespaces", {
      get: () => {
        if (sampler.overridden) return Object(namespaces ?? "");
        if (this.#sampled !== undefined || sampler.skips()) return namespaces;
        this.#sampled = sampler.next();
        return Object(namespaces ?? "");
      },
      set(value) {
        namespaces = value;
        switched();
      },
    });
    this.#kit.patches.onUndo(() => Object.defineProperty(copy, "namespaces", { value: namespaces, writable: true }));
  }

  /** `debug` is about to call the instance's `log`. Stands in for it, once. */
  #interceptLine(copy: DebugModule, instance: Instance, namespace: Namespace, template: string | undefined): void {
    const { tree, host } = this.#kit;
    const { node } = namespace;
    const own = Object.getOwnPropertyDescriptor(instance, "log");
    instance.log = (...parts) => {
      if (own) Object.defineProperty(instance, "log", own);
      else delete instance.log;
      const read = () =>
        readSafely(() => {
          const message = renderMessage(messageOf(parts, instance, copy.inspectOpts));
          return { time: Date.now(), level: DEBUG, logger: node.name, message, template, properties: currentContext() };
        });
      let admission = this.#admit(namespace);
      const early = admission?.decide && read();
      if (early) admission = settle(admission, early);
      if (!admission) return node.suppress(DEBUG);
      const reaches = tree.route(node, this.wiring).has(this.#stderr.name) && tree.passes(this.#stderr, DEBUG);
      if (reaches && !admission.consoleOnly) {
        this.#stderr.events++;
        asLibraryOutput(() => (instance.log || copy.log).apply(instance, parts));
      }
      node.events++;
      const event = early ?? read();
      if (event) host.record(event, admission);
    };
  }
}

export const DEBUG_LIBRARY: Library<DebugAdapter> = { name: "debug", adapt: (kit) => new DebugAdapter(kit) };
