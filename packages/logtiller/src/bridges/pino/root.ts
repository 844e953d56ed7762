import type { Level } from "@logtiller/shared/levels";
import { type Admission, AS_CONFIGURED, settle } from "@logtiller/shared/rules/gate";
import type { LineParser } from "../../agent/source.ts";
import { currentContext } from "../../core/context.ts";
import { renderMessage } from "../../core/message.ts";
import type { BridgeKit } from "../common/adapter.ts";
import { fieldsFor } from "../common/conditions.ts";
import { jsonLineParser } from "../common/json-lines.ts";
import type { LevelScale, LevelScales } from "../common/level-scale.ts";
import { labelIn, type Naming } from "../common/names.ts";
import { libraryOutput } from "../common/output.ts";
import type { Placement, Root, Roots } from "../common/roots.ts";
import type { Boundary } from "../common/source-files.ts";
import type { ContextOfCall, TreeNode } from "../common/tree.ts";
import { type NamedLoggers, PinoFamily, parseBindings } from "./family.ts";
import {
  enabledMethods,
  inspectPino,
  keepsMessages,
  type LogMethod,
  methodsOf,
  type PinoLogger,
  type PinoSymbols,
  rankedLevels,
} from "./internals.ts";
import { disarmDisabledLevels, OPENER, type Opener } from "./stand-ins.ts";
import { HeldLine, NOWHERE, PinoStreams, type PinoTransport, type Stream } from "./streams.ts";
import { takeTemplate } from "./templates.ts";

/** What the roots of one agent have in common. */
export interface PinoShared {
  readonly kit: BridgeKit;
  readonly roots: Roots<PinoRoot>;
  readonly scales: LevelScales;
  readonly named: NamedLoggers;
}

/** What was decided about a disabled call that an override enables, kept until pino writes it. */
interface OpenedCall {
  readonly logger: PinoLogger;
  readonly level: Level;
  readonly node: TreeNode;
  readonly admission: Admission;
}

/** Hooks one root logger. Every child, old or new, inherits from it. */
export class PinoRoot implements Root {
  readonly placement: Placement;
  readonly scale: LevelScale;
  readonly family: PinoFamily;
  readonly streams: PinoStreams;
  naming: Naming;
  ordinal: number | undefined;
  hasLogged = false;
  readonly #logger: PinoLogger;
  readonly #symbols: PinoSymbols;
  readonly #kit: BridgeKit;
  readonly #roots: Roots<PinoRoot>;
  readonly #parse: LineParser;
  readonly #setLevel: LogMethod;
  /** By a logger's `levels`, which children share unless they add their own. */
  readonly #methods = new WeakMap<object, Map<string, LogMethod>>();
  /** The text of the line being written. */
  #line: string | undefined;
  #opened: OpenedCall | undefined;

  constructor(logger: PinoLogger, naming: Naming, { kit, roots, scales, named }: PinoShared) {
    const { symbols } = inspectPino(logger);
    kit.patches.claim(logger, "This pino logger");
    kit.patches.onUndo(() => disarmDisabledLevels(logger), logger);
    this.naming = naming;
    this.placement = { node: kit.tree.root, scope: kit.tree.root };
    this.scale = scales.of(rankedLevels(logger, symbols));
    this.#logger = logger;
    this.#symbols = symbols;
    this.#kit = kit;
    this.#roots = roots;
    this.#setLevel = logger[symbols.setLevel];
    this.#parse = jsonLineParser(logger[symbols.messageKey], logger[symbols.errorKey] ?? "err");
    this.family = new PinoFamily({
      root: logger,
      symbols,
      scale: this.scale,
      named,
      kit,
      placement: this.placement,
      nameKeys: () => this.naming.bindingKeys,
      placeChild: (parent, bindings) => roots.placeChild(this, parent, bindings),
    });
    this.streams = new PinoStreams(logger[symbols.stream], kit.tree, {
      levelAt: (limit) => this.#levelAt(limit),
      numberOf: ({ name }) => logger.levels.values[this.scale.spelling(name) as string] ?? Number.POSITIVE_INFINITY,
      name: (traits, siblings) => roots.nameDestination(this, traits, siblings),
      wiring: roots.wiring,
    });
    this.#hookLevels();
    this.#hookLines();
  }

  /** Puts it in the tree, or moves it. */
  place(transport?: PinoTransport): void {
    this.streams.read(transport);
    this.#roots.place(this, parseBindings(this.#logger[this.#symbols.chindings]));
  }

  level(): Level {
    return this.family.levelOf(this.#logger);
  }

  destinations() {
    return this.streams.refresh();
  }

  log(node: TreeNode, level: Level, message: string): void {
    const logger = this.family.standInFor(node);
    methodsOf(logger)[this.scale.methodFor(level)]?.call(logger, message);
  }

  #hookLevels(): void {
    const { tree, patches, sampler } = this.#kit;
    const open: Opener["open"] = (logger, name, first, standIn) => {
      const base = this.family.placementOf(logger).node;
      const level = this.scale.get(name) as Level;
      const calls = tree.mayEnable(base, level) ? 1 : sampler.next();
      if (calls === 0) return undefined;
      const node = this.#nodeOfCall(logger, base, first, standIn);
      const admission = this.#admit(logger, node, level, first);
      if (!admission) return void node.suppress(level, calls);
      this.#opened = { logger, level, node, admission };
      return this.#enabledMethod(logger, name);
    };
    patches.set(this.#logger, OPENER, { sampler, open } satisfies Opener);

    const root = this;
    patches.wrap(this.#logger, "isLevelEnabled", (isLevelEnabled) => {
      return function check(name) {
        const level = Object.hasOwn(this.levels.values, name) ? root.scale.get(name) : undefined;
        const configured = isLevelEnabled.call(this, name);
        return level && level !== root.scale.off ? root.#isEnabled(this, level, configured, check) : configured;
      };
    });
  }

  #isEnabled(logger: PinoLogger, level: Level, configured: boolean, boundary: Boundary): boolean {
    const { tree, sampler } = this.#kit;
    const base = this.family.placementOf(logger).node;
    if (configured && !tree.touches(base)) return true;
    const calls = configured || tree.mayEnable(base, level) ? 1 : sampler.next();
    if (calls === 0) return false;
    const node = this.#nodeOfCall(logger, base, undefined, boundary);
    const context = this.#contextOf(logger, level, undefined);
    const own = this.family.levelOf(logger);
    if (tree.admit(node, level, own, context) || (node === base && tree.admitsCalled(base, level, own, context)))
      return true;
    node.suppress(level, calls);
    return false;
  }

  #hookLines(): void {
    const [logger, symbols, root] = [this.#logger, this.#symbols, this];
    const { patches } = this.#kit;
    const write: LogMethod = logger[symbols.write];
    const asJson: (...parameters: unknown[]) => string = logger[symbols.asJson];
    patches.set(
      logger,
      symbols.write,
      function hook(this: PinoLogger, object: unknown, message: unknown, value: number) {
        root.#write(this, write, object, message, value, hook);
      },
    );
    patches.set(logger, symbols.asJson, function (this: PinoLogger, ...parameters: unknown[]) {
      root.#line = asJson.apply(this, parameters);
      return root.#line;
    });
    const hooks: { streamWrite?: (line: string) => string } = logger[symbols.hooks];
    const { streamWrite } = hooks;
    if (!streamWrite) return;
    patches.set(logger, symbols.hooks, {
      ...hooks,
      streamWrite: (line: string) => {
        this.#line = streamWrite(line);
        return this.#line;
      },
    });
  }

  #write(logger: PinoLogger, write: LogMethod, object: unknown, message: unknown, value: number, boundary: Boundary) {
    const { tree, host } = this.#kit;
    const format = takeTemplate();
    const template = format && (logger[this.#symbols.msgPrefix] ?? "") + format;
    const level = this.family.levelNumbered(logger, value);
    const opened = this.#opened?.logger === logger && this.#opened.level === level ? this.#opened : undefined;
    this.#opened = undefined;
    const node = opened?.node ?? this.#nodeOfCall(logger, this.family.placementOf(logger).node, object, boundary);
    let admission: Admission | undefined = AS_CONFIGURED;
    let writer = logger;
    let held: HeldLine | undefined;
    if (!this.hasLogged) this.#roots.logged(this);
    if (tree.touches(node)) {
      admission = opened?.admission ?? this.#admit(logger, node, level, object);
      if (admission?.decide && message && typeof message === "string" && keepsMessages(logger, this.#symbols)) {
        admission = settle(admission, { message: renderMessage(message), template });
      }
      if (!admission) return node.suppress(level);
    }
    if (tree.reroutes(node, admission)) {
      // If it is still undecided, only the finished line tells its statement.
      held = admission.decide && new HeldLine();
      writer = this.#redirected(logger, held ?? (admission.consoleOnly ? NOWHERE : this.streams.select(node, level)));
    } else this.streams.count(level);

    // A serializer or a stream may log in turn.
    const outer = this.#line;
    let line: string | undefined;
    libraryOutput.depth++;
    try {
      write.call(writer, object, message, value);
      line = this.#line;
      if (held && line !== undefined) {
        admission = settle(admission, { ...this.#parse(line, currentContext()), template });
        if (!admission) return node.suppress(level);
        if (!admission.consoleOnly) held.sendTo(this.streams.select(node, level));
      }
    } finally {
      libraryOutput.depth--;
      this.#line = outer;
    }
    node.events++;
    if (typeof line !== "string") return;
    const parse = this.#parse;
    host.recordLine(
      { time: Date.now(), level, logger: node.name, template, text: line, context: currentContext(), parse },
      admission,
    );
  }

  #nodeOfCall(logger: PinoLogger, base: TreeNode, fields: unknown, boundary: Boundary): TreeNode {
    const keys = this.naming.callKeys;
    let name = labelIn(fields, keys);
    // The application may redact the field, so a name counts only once it has been seen as pino writes it.
    if (name !== undefined && !base.called?.has(name)) {
      const written = this.family.writtenFields(logger, fieldsFor(keys, fields));
      if (!keys.some((key) => written[key] === name)) name = undefined;
    }
    return this.#roots.nodeOfCall(this, base, name, boundary);
  }

  #admit(logger: PinoLogger, node: TreeNode, level: Level, fields: unknown): Admission | undefined {
    return this.#kit.tree.admit(node, level, this.family.levelOf(logger), this.#contextOf(logger, level, fields));
  }

  /** A condition sees what the event would show: the context, the bindings, the mixin's fields and the call's own. */
  #contextOf(logger: PinoLogger, level: Level, fields: unknown): ContextOfCall {
    return (keys) => {
      const given = typeof fields === "object" && fields !== null ? fields : {};
      const value = logger.levels.values[this.scale.spelling(level.name) as string];
      try {
        const mixed: unknown = logger[this.#symbols.mixin]?.(given, value, logger);
        return { ...currentContext(), ...this.family.writtenFields(logger, fieldsFor(keys, mixed, given)) };
      } catch {
        // The application did not ask for this call of its mixin or serializer, so it must not see it fail.
        return { ...currentContext(), ...this.family.writtenFields(logger, undefined) };
      }
    };
  }

  #redirected(logger: PinoLogger, stream: Stream): PinoLogger {
    if (stream === this.streams.stream) return logger;
    const view: PinoLogger = Object.create(logger);
    view[this.#symbols.stream] = stream;
    return view;
  }

  #enabledMethod(logger: PinoLogger, name: string): LogMethod | undefined {
    const methods = this.#methods.get(logger.levels) ?? enabledMethods(logger, this.#setLevel, this.#symbols);
    this.#methods.set(logger.levels, methods);
    const parent = logger === this.#logger ? undefined : Object.getPrototypeOf(logger);
    return methods.get(name) ?? (parent && this.#enabledMethod(parent, name));
  }

  #levelAt(limit: number | string): Level | undefined {
    const { values } = this.#logger.levels;
    const lowest = typeof limit === "string" ? values[limit] : limit;
    if (lowest === undefined) return undefined;
    return this.family.levelNumbered(
      this.#logger,
      Math.min(...Object.values(values).filter((value) => value >= lowest)),
    );
  }
}
