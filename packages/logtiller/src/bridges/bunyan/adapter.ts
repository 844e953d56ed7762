import type { Level } from "@logtiller/shared/levels";
import { type Admission, settle } from "@logtiller/shared/rules/gate";
import { currentContext } from "../../core/context.ts";
import { freezeProperties } from "../../core/freeze.ts";
import { renderMessage } from "../../core/message.ts";
import type { Adapter, BridgeKit } from "../common/adapter.ts";
import { fieldsFor } from "../common/conditions.ts";
import type { Library } from "../common/join.ts";
import { jsonLineParser } from "../common/json-lines.ts";
import { labelIn, type Naming } from "../common/names.ts";
import { asLibraryOutput } from "../common/output.ts";
import { type Placement, Roots } from "../common/roots.ts";
import type { Boundary } from "../common/source-files.ts";
import { callSites } from "../common/source-files.ts";
import { templateOfFormat } from "../common/template.ts";
import type { ContextOfCall, TreeNode } from "../common/tree.ts";
import {
  BUNYAN_LEVELS,
  type BunyanLevel,
  type BunyanLogger,
  type BunyanModule,
  type BunyanRecord,
} from "./internals.ts";
import { BunyanRoot, levelAt, SCALE, thresholdOf } from "./root.ts";

const parse = jsonLineParser("msg", "err", "v");

interface Position {
  readonly root: BunyanRoot;
  readonly placement: Placement;
}

/** An admitted call, on its way to `_emit`. */
interface Call {
  readonly logger: BunyanLogger;
  readonly root: BunyanRoot;
  readonly node: TreeNode;
  readonly level: Level;
  readonly admission: Admission;
  readonly template: string | undefined;
  /** The caller, for a logger with `src` on. bunyan counts frames to find it, and would find the bridge. */
  readonly site: NodeJS.CallSite | undefined;
}

function contentOf({ logger, template }: Call, record: BunyanRecord, emit: BunyanLogger["_emit"]) {
  if (record.msg) return { message: renderMessage(record.msg), template };
  return parse(emit.call(logger, record, true) as string, currentContext());
}

/** Every bunyan logger of a process. They all inherit from one prototype a copy, which is all that is hooked. */
export class BunyanAdapter implements Adapter {
  readonly routes = true;
  readonly #kit: BridgeKit;
  readonly #naming: Naming;
  readonly #roots: Roots<BunyanRoot>;
  readonly #hooked = new WeakSet<object>();
  readonly #positions = new WeakMap<BunyanLogger, Position>();
  /** One logger of each name below a root. */
  readonly #samples = new WeakMap<TreeNode, WeakRef<BunyanLogger>>();
  #call: Call | undefined;

  constructor(naming: Naming, kit: BridgeKit) {
    this.#kit = kit;
    this.#naming = naming;
    this.#roots = new Roots("bunyan", kit);
  }

  /** Bridges a copy, if it is new, and one of its loggers. */
  add({ prototype }: BunyanModule, logger?: BunyanLogger): void {
    if (!this.#hooked.has(prototype)) this.#hook(prototype);
    if (logger) this.#positionOf(logger).root.destinations();
  }

  levels() {
    return SCALE.levels;
  }

  destinations() {
    return this.#roots.destinations();
  }

  ownLevel(node: TreeNode): Level | undefined {
    const sample = this.#samples.get(node)?.deref();
    return sample ? levelAt(sample._level) : this.#roots.ownerOf(node)?.level();
  }

  wiring(node: TreeNode) {
    return this.#roots.wiring(node);
  }

  refuseAttach(node: TreeNode, destination: string) {
    return this.#roots.refuseAttach(node, destination);
  }

  log(node: TreeNode, level: Level, message: string): void {
    const root = this.#roots.nearestOwner(node);
    const logger = (this.#samples.get(node)?.deref() ?? root.logger).child({}, true);
    this.#positions.set(logger, { root, placement: { node, scope: node } });
    logger[SCALE.methodFor(level) as BunyanLevel]("%s", message);
  }

  /** A logger that was not seen being made as a child is a root. Its fields tell where it belongs. */
  #positionOf(logger: BunyanLogger): Position {
    const known = this.#positions.get(logger);
    if (known) return known;
    const root = new BunyanRoot(logger, this.#naming, this.#roots, this.#kit.tree.root);
    const { name, ...bindings } = logger.fields;
    this.#roots.place(root, { name });
    root.destinations();
    const position = { root, placement: this.#roots.placeChild(root, root.placement, bindings) };
    this.#positions.set(logger, position);
    return position;
  }

  #hook(prototype: BunyanLogger): void {
    const adapter = this;
    const { patches } = this.#kit;
    patches.claim(prototype, "This copy of bunyan");
    this.#hooked.add(prototype);
    patches.wrap(prototype, "child", (child) => {
      return function (bindings, simple) {
        const logger = child.call(this, bindings, simple);
        adapter.#placeChild(logger, this, bindings);
        return logger;
      };
    });
    patches.wrap(prototype, "_emit", (emit) => {
      return function (record, onlyText) {
        const call = adapter.#call;
        adapter.#call = undefined;
        return call && !onlyText ? adapter.#emit(call, record, emit) : emit.call(this, record, onlyText);
      };
    });
    for (const name of Object.keys(BUNYAN_LEVELS) as BunyanLevel[]) {
      const method = prototype[name];
      // Not `wrap`, whose frame would stand between this one and the caller's.
      patches.set(prototype, name, function hook(this: BunyanLogger | undefined, ...parameters: unknown[]) {
        if (!this?._emit || patches.undone) return method.apply(this as BunyanLogger, parameters);
        return adapter.#handle(this, name, parameters, method, hook);
      });
    }
  }

  #placeChild(logger: BunyanLogger, parent: BunyanLogger, bindings: object | undefined): void {
    // One with streams of its own is a root of its own.
    if (logger.streams.length !== parent.streams.length) return;
    const above = this.#positionOf(parent);
    const written = Object.keys(bindings ?? {}).map((key) => [key, logger.fields[key]]);
    const placement = this.#roots.placeChild(above.root, above.placement, Object.fromEntries(written));
    this.#positions.set(logger, placement === above.placement ? above : { root: above.root, placement });
    const { node } = placement;
    if (placement !== above.placement && !this.#samples.get(node)?.deref())
      this.#samples.set(node, new WeakRef(logger));
  }

  #handle(
    logger: BunyanLogger,
    name: BunyanLevel,
    parameters: unknown[],
    method: BunyanLogger[BunyanLevel],
    boundary: Boundary,
  ) {
    const { tree, sampler } = this.#kit;
    const { root, placement } = this.#positionOf(logger);
    const level = SCALE.get(name) as Level;
    // With no arguments, a level method is bunyan's level check.
    const isCheck = parameters.length === 0;
    const configured = logger._level <= BUNYAN_LEVELS[name];
    const calls = configured || tree.mayEnable(placement.node, level) ? 1 : sampler.next();
    if (calls === 0) return isCheck ? false : undefined;

    const [fields] = parameters;
    const keys = this.#naming.callKeys.filter((key) => !logger.serializers?.[key]);
    const node = this.#roots.nodeOfCall(root, placement.node, labelIn(fields, keys), boundary);
    const [own, context] = [levelAt(logger._level), this.#contextOf(logger, fields)];
    const admission = tree.admit(node, level, own, context);
    if (!admission) node.suppress(level, calls);
    if (isCheck) return admission !== undefined || tree.admitsCalled(node, level, own, context);
    if (!admission) return undefined;

    if (!root.hasLogged) this.#roots.logged(root);
    const outer = this.#call;
    const findsCaller = logger.src && !logger.fields.src && !fieldsFor(["src"], fields);
    const site = findsCaller ? callSites(boundary, 1)[0] : undefined;
    const hasFields = typeof fields === "object" && !Array.isArray(fields);
    const template = parameters.length > 1 ? templateOfFormat(hasFields ? parameters.slice(1) : parameters) : undefined;
    this.#call = { logger, root, node, level, admission, template, site };
    try {
      return method.apply(configured ? logger : Object.create(logger, { _level: { value: 0 } }), parameters);
    } finally {
      this.#call = outer;
    }
  }

  /** A condition sees what the event would show, but no field that a serializer has yet to rewrite. */
  #contextOf(logger: BunyanLogger, fields: unknown): ContextOfCall {
    return (keys) => {
      const given = Object.entries(fieldsFor(keys, fields) ?? {}).filter(([key]) => !logger.serializers?.[key]);
      return freezeProperties({ ...fieldsFor(keys, logger.fields), ...Object.fromEntries(given) }, currentContext());
    };
  }

  #emit(call: Call, record: BunyanRecord, emit: BunyanLogger["_emit"]) {
    const { logger, root, node, level, template, site } = call;
    const { tree, host } = this.#kit;
    // On Node 20 bunyan finds no caller at all, and what it writes must stay so.
    if (site && record.src?.file) {
      const func = site.getFunctionName();
      record.src = { file: site.getFileName(), line: site.getLineNumber(), ...(func ? { func } : {}) };
    }
    const admission = call.admission.decide ? settle(call.admission, contentOf(call, record, emit)) : call.admission;
    if (!admission) return void node.suppress(level);
    const takers = logger.streams.filter((entry) => {
      const destination = root.destinationOf(entry);
      const threshold =
        (destination && tree.plan.appenders.get(destination.name)?.threshold?.value) ?? thresholdOf(entry, logger);
      const detached = destination && tree.isDetached(node, destination, this.#roots.wiring);
      const takes = !admission.consoleOnly && !detached && level.value >= (threshold ?? level).value;
      if (takes && destination) destination.events++;
      return takes;
    });
    const streams = tree.reroutes(node, admission) && takers.map((entry) => ({ ...entry, level: 0 }));
    const writer: BunyanLogger = streams ? Object.create(logger, { streams: { value: streams } }) : logger;
    const written = asLibraryOutput(() => emit.call(writer, record));
    const text = written ?? (emit.call(logger, record, true) as string);
    node.events++;
    host.recordLine(
      { time: Date.now(), level, logger: node.name, template, text, context: currentContext(), parse },
      admission,
    );
    return written;
  }
}

export function bunyanLibrary(naming: Naming): Library<BunyanAdapter> {
  return { name: "bunyan", adapt: (kit) => new BunyanAdapter(naming, kit) };
}
