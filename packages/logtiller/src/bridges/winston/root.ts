import type { Level } from "@logtiller/shared/levels";
import type { Admission } from "@logtiller/shared/rules/gate";
import type { JsonObject } from "@logtiller/shared/values";
import { currentContext } from "../../core/context.ts";
import { reportFault } from "../../core/faults.ts";
import { freezeProperties } from "../../core/freeze.ts";
import { activeTrace, inTrace, type TraceContext } from "../../core/trace.ts";
import type { BridgeKit } from "../common/adapter.ts";
import { fieldsFor } from "../common/conditions.ts";
import type { LevelScale, LevelScales } from "../common/level-scale.ts";
import { labelIn, type Naming } from "../common/names.ts";
import type { Placement, Roots } from "../common/roots.ts";
import type { Boundary } from "../common/source-files.ts";
import type { TreeNode } from "../common/tree.ts";
import { plainMessage, readEntry, rewrote } from "./entry.ts";
import { type Author, type FamilyRoot, WinstonFamily } from "./family.ts";
import { type Info, LEVEL, type WinstonLogger } from "./internals.ts";
import { recordEntry } from "./record.ts";
import type { Receipts, TransportHooks } from "./transport-hooks.ts";
import { type TransportDestination, WinstonTransports } from "./transports.ts";
import { trialCopy } from "./trial-copy.ts";

/** What the roots of one agent have in common. */
export interface WinstonShared {
  readonly kit: BridgeKit;
  readonly roots: Roots<WinstonRoot>;
  readonly scales: LevelScales;
  readonly hooks: TransportHooks;
}

/** Noted when an entry is written, because a busy logger formats it later, in another request's context. */
interface Call {
  readonly info: Info;
  readonly author: Author;
  readonly time: number;
  readonly context: JsonObject;
  /** The message before `format.splat` has filled it in. */
  readonly template: string | undefined;
  /** For a call that winston has queued behind a slow transport, and so handles within another's trace. */
  readonly trace?: TraceContext;
}

const SPLAT = Symbol.for("splat");
const NO_RECEIPTS: Receipts = new Map();
const NO_VIEWS: readonly Info[] = [];

/** winston formats every entry and leaves levels to its transports, so the bridge steps in between the two. */
export class WinstonRoot implements FamilyRoot {
  readonly placement: Placement;
  naming: Naming;
  ordinal: number | undefined;
  hasLogged = false;
  /** Its name in a container. */
  key: string | undefined;
  readonly #logger: WinstonLogger;
  readonly #shared: WinstonShared;
  readonly #family: WinstonFamily<WinstonRoot>;
  readonly #transports: WinstonTransports;
  /** The call that is being written, until its entry is formatted, and those that a busy logger has left for later. */
  #written: Call | undefined;
  readonly #waiting = new WeakMap<Info, Call>();
  /** The call whose entry is being formatted. */
  #call: Call | undefined;
  /** Whether a transport's format has changed a message; `undefined` until one has had an entry. */
  #rewrites: boolean | undefined;
  #learned: { levels: object; scale: LevelScale } | undefined;
  #placedBy: { meta: unknown; naming: Naming; key: string | undefined } | undefined;

  constructor(logger: WinstonLogger, naming: Naming, shared: WinstonShared) {
    const { kit, roots, hooks } = shared;
    kit.patches.claim(logger, "This winston logger");
    this.naming = naming;
    this.placement = { node: kit.tree.root, scope: kit.tree.root };
    this.#logger = logger;
    this.#shared = shared;
    this.#family = new WinstonFamily<WinstonRoot>(logger, this, roots, kit);
    this.#transports = new WinstonTransports(logger, {
      kit,
      hooks,
      scale: () => this.scale,
      name: (traits, siblings) => roots.nameDestination(this, traits, siblings),
    });
    this.#hook();
  }

  /** `configure` can bring other levels. */
  get scale(): LevelScale {
    const { levels } = this.#logger;
    if (this.#learned?.levels !== levels) {
      const ranks = Object.entries(levels).map(([name, value]) => [name, -value] as const);
      this.#learned = { levels, scale: this.#shared.scales.of(ranks) };
    }
    return this.#learned.scale;
  }

  /**
   * Puts it in the tree, or moves it if its name has changed. One that was only found waits for its first transport,
   * since winston makes a default logger that few applications use.
   */
  place(): void {
    const { naming, key } = this;
    const meta = this.#logger.defaultMeta;
    const last = this.#placedBy;
    if (last && last.meta === meta && last.naming === naming && last.key === key) return;
    if (!last && naming.nests && this.#logger.transports.length === 0) return;
    this.#placedBy = { meta, naming, key };
    if (last?.naming !== naming) this.#transports.forget();
    this.#shared.roots.place(this, meta, key);
    this.destinations();
  }

  levelNamed(name: unknown): Level | undefined {
    return this.scale.get(name as string);
  }

  /** A child's `level` changes no output in winston, so only the root has one. */
  level(): Level {
    return this.#transports.lowestLevel();
  }

  destinations() {
    return this.#transports.destinations();
  }

  log(node: TreeNode, level: Level, message: string): void {
    this.#family.standInFor(node).log({ level: this.scale.methodFor(level), message });
  }

  #hook(): void {
    const [logger, family, root] = [this.#logger, this.#family, this];
    const { hooks, kit } = this.#shared;
    const { patches, tree } = kit;
    const { write, _transform: transform, push } = logger;
    patches.set(logger, "write", (info: Info, encoding: unknown, done: unknown) => {
      if (typeof info !== "object" || info === null || patches.undone) return write.call(logger, info, encoding, done);
      if (family.answerProbe(info)) return true;
      const author = family.authorOf(info);
      if (author.calls === 0) return write.call(logger, info, encoding, done);
      const { message } = info;
      const template = info[SPLAT] && typeof message === "string" && message.includes("%") ? message : undefined;
      const call = { info, author, time: Date.now(), context: currentContext(), template };
      this.#written = call;
      const result = write.call(logger, info, encoding, done);
      if (this.#written === call) this.#waiting.set(info, { ...call, trace: activeTrace() });
      this.#written = undefined;
      return result;
    });
    patches.set(logger, "_transform", (info: Info, encoding: unknown, done: () => void) => {
      const call = this.#written?.info === info ? this.#written : this.#waiting.get(info);
      if (call === this.#written) this.#written = undefined;
      else this.#waiting.delete(info);
      this.#call = call;
      // A silent logger is one at OFF, which an override may open.
      const opened = logger.silent && call && tree.touches(call.author.node);
      const view = opened ? Object.create(logger, { silent: { value: false } }) : logger;
      return transform.call(view, info, encoding, done);
    });
    patches.set(logger, "push", (info: Info | false | null, encoding: unknown) => {
      const call = this.#call;
      this.#call = undefined;
      if (!info || !this.#placedBy || patches.undone) return push.call(logger, info, encoding);
      const level = this.levelNamed(info[LEVEL]);
      // The application may log the same object again.
      hooks.takers.delete(info);
      // A disabled call that was passed over has no `call`, but a format may have raised its level.
      if (!level || (!call && level.value < this.level().value)) return push.call(logger, info);
      return call?.trace
        ? this.#deliverInTrace(call.trace, info, level, call, push)
        : this.#deliver(info, level, call, push);
    });
    patches.wrap(logger, "isLevelEnabled", (isLevelEnabled) => {
      return function check(name) {
        const level = root.levelNamed(name);
        const configured = isLevelEnabled.call(this, name);
        return level && level !== root.scale.off ? root.#isEnabled(this, level, configured, check) : configured;
      };
    });
  }

  #isEnabled(logger: WinstonLogger, level: Level, configured: boolean, boundary: Boundary): boolean {
    const { kit, roots } = this.#shared;
    const { tree, sampler } = kit;
    const base = this.#family.placementOf(logger).node;
    if (configured && !tree.touches(base)) return true;
    const calls = configured || tree.mayEnable(base, level) ? 1 : sampler.next();
    if (calls === 0) return false;
    const node = roots.nodeOfCall(this, base, undefined, boundary);
    const context = (keys: readonly string[]) =>
      freezeProperties(fieldsFor(keys, this.#family.bindingsOf(logger), this.#logger.defaultMeta), currentContext());
    const own = this.level();
    const admitted = tree.touches(node) && tree.admit(node, level, own, context);
    if (admitted || (node === base && tree.admitsCalled(base, level, own, context))) return true;
    node.suppress(level, calls);
    return false;
  }

  /** `format.label` names an entry only as it is formatted. It counts where nothing else has named the entry. */
  #nodeOf(info: Info, node: TreeNode): TreeNode {
    const { kit, roots } = this.#shared;
    const label = node.parent ? undefined : labelIn(info, this.naming.labelKeys);
    return label === undefined ? node : roots.adopt(this, kit.tree.calledNode(node, label));
  }

  /** A method of its own, because a closure in `push` would make every call allocate a scope for it. */
  #deliverInTrace(trace: TraceContext, info: Info, level: Level, call: Call, push: WinstonLogger["push"]): unknown {
    return inTrace(trace, () => this.#deliver(info, level, call, push));
  }

  #deliver(info: Info, level: Level, call: Call | undefined, push: WinstonLogger["push"]): unknown {
    const { kit, roots, hooks } = this.#shared;
    const { tree } = kit;
    const own = this.level();
    const node = this.#nodeOf(info, call?.author.node ?? this.placement.node);
    const context = call?.context ?? currentContext();
    const destinations = this.destinations();
    // A condition sees what the event would show, so the entry as the logger's format has left it.
    let admission = tree.admit(node, level, own, (keys) =>
      freezeProperties(fieldsFor(keys, info.metadata, info), context),
    );
    // An uncaught exception or rejection goes where the application said, whatever the overrides.
    const controlled = tree.touches(node) && info.exception !== true && info.rejection !== true;
    const formatted = destinations.some(({ transport }) => transport.format);
    const template = call?.template;
    const hasStatements = controlled && admission?.decide !== undefined;
    if (hasStatements) admission = this.#settle(admission as Admission, info, formatted, template, context);
    const routed = controlled && tree.reroutes(node, admission);
    let takers = destinations;
    if (routed || formatted) {
      const takes = (each: TransportDestination) =>
        tree.passes(each, level) && !(routed && tree.isDetached(node, each, roots.wiring));
      takers = admission && !admission.consoleOnly ? destinations.filter(takes) : [];
      if (routed) hooks.takers.set(info, new Set(takers.map(({ transport }) => transport)));
    }

    if (!admission) {
      node.suppress(level, call?.author.calls);
      return push.call(this.#logger, info);
    }
    if (!this.hasLogged) roots.logged(this);
    const outer = hooks.receipts;
    const receipts: Receipts | undefined = formatted ? new Map() : undefined;
    hooks.receipts = receipts;
    try {
      return push.call(this.#logger, info);
    } finally {
      hooks.receipts = outer;
      try {
        const views = receipts ? this.#viewsOf(info, takers, receipts) : NO_VIEWS;
        if (views) {
          node.events++;
          if (formatted) this.#rewrites ||= views.some((view) => rewrote(info, view));
          recordEntry(
            kit.host,
            { time: call?.time ?? Date.now(), level, logger: node.name, template, context },
            info,
            views,
            admission,
          );
        }
      } catch (cause) {
        reportFault(cause);
      }
    }
  }

  /**
   * A transport's own format can change the message, and with it the statement. Trying those formats on an entry that
   * is then written runs them twice, which `format.ms` would show. So while they are seen to keep messages, they are
   * tried only to confirm that an override applies.
   */
  #settle(admission: Admission, info: Info, formatted: boolean, template: string | undefined, context: JsonObject) {
    const exact = () => {
      const views = formatted ? this.#viewsOf(info, [], NO_RECEIPTS) : undefined;
      return { ...readEntry(info, views ?? NO_VIEWS, context), template };
    };
    try {
      const message = formatted && (this.#rewrites !== false || admission.consoleOnly) ? undefined : plainMessage(info);
      if (message === undefined) return admission.decide?.(exact());
      return admission.decide?.({ message, template }, formatted ? exact : undefined);
    } catch (cause) {
      reportFault(cause);
      return admission;
    }
  }

  /** The entry after each transport's own format; `undefined` if those formats all drop it. */
  #viewsOf(info: Info, takers: readonly TransportDestination[], receipts: Receipts): Info[] | undefined {
    const views: Info[] = [];
    let dropped = true;
    for (const { transport } of takers.length > 0 ? takers : this.destinations()) {
      const { format } = transport;
      const written = takers.length > 0 ? receipts.get(transport) : undefined;
      const view = format && (written ?? format.transform(trialCopy(info), format.options));
      if (view) views.push(view);
      if (view || !format) dropped = false;
    }
    return dropped ? undefined : views;
  }
}
