import type { Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import { type Admission, AS_CONFIGURED } from "@logtiller/shared/rules/gate";
import type { LineParser } from "../../agent/source.ts";
import { currentContext } from "../../core/context.ts";
import type { Adapter, BridgeKit } from "../common/adapter.ts";
import type { LevelScale } from "../common/level-scale.ts";
import type { TreeNode } from "../common/tree.ts";
import { PinoFamily } from "./family.ts";
import { enabledMethods, type LogMethod, methodsOf, type PinoLogger, type PinoSymbols } from "./internals.ts";
import { pinoLineParser } from "./line.ts";
import { disarmDisabledLevels, OPENER } from "./stand-ins.ts";
import { NOWHERE, PinoStreams, type PinoTransport, type Stream } from "./streams.ts";

/** Hooks the root alone: every child, old or new, inherits from it. */
export class PinoAdapter implements Adapter {
  readonly library = "pino";
  readonly scale: LevelScale;
  readonly routes: boolean;
  private readonly family: PinoFamily;
  private readonly streams: PinoStreams;
  private readonly parse: LineParser;
  private readonly setLevel: LogMethod;
  /** By a logger's `levels`, which children share unless they add their own. */
  private readonly methods = new WeakMap<object, Map<string, LogMethod>>();
  /** The text of the line being written. */
  private line: string | undefined;

  constructor(
    private readonly root: PinoLogger,
    private readonly symbols: PinoSymbols,
    options: { nameKeys: readonly string[]; transport?: PinoTransport },
    private readonly kit: BridgeKit,
  ) {
    kit.patches.claim(root, "This pino logger");
    kit.patches.onUndo(() => disarmDisabledLevels(root));
    this.setLevel = root[symbols.setLevel];
    this.parse = pinoLineParser(root[symbols.messageKey], root[symbols.errorKey]);
    this.family = new PinoFamily(root, symbols, options.nameKeys, kit);
    this.scale = this.family.scale;
    this.streams = new PinoStreams(root[symbols.stream], kit.tree, (limit) => this.levelAt(limit), options.transport);
    this.routes = this.streams.routes;
    this.hookLevels();
    this.hookLines();
  }

  outlets() {
    return this.streams.refresh();
  }

  ownLevel(node: TreeNode): Level | undefined {
    return this.family.levelOfName(node);
  }

  wiring(node: TreeNode) {
    return this.streams.wiring(node);
  }

  log(name: LoggerName, level: string, message: string): void {
    const logger = this.family.standInFor(this.kit.tree.peek(name));
    methodsOf(logger)[level]?.call(logger, message);
  }

  private hookLevels(): void {
    const { tree, patches } = this.kit;
    const adapter = this;
    patches.set(this.root, OPENER, (logger: PinoLogger, name: string) => {
      const node = this.family.nodeOf(logger);
      const level = this.scale.get(name) as Level;
      if (tree.touches(node) && this.admit(logger, node, level)) return this.enabledMethod(logger, name);
      node.suppress(level);
      return undefined;
    });
    patches.wrap(this.root, "isLevelEnabled", (isLevelEnabled) => {
      return function (name) {
        const node = adapter.family.nodeOf(this);
        const level = Object.keys(this.levels.values).includes(name) ? adapter.scale.get(name) : undefined;
        if (!level) return isLevelEnabled.call(this, name);
        const enabled = tree.touches(node) ? !!adapter.admit(this, node, level) : isLevelEnabled.call(this, name);
        if (!enabled) node.suppress(level);
        return enabled;
      };
    });
  }

  private hookLines(): void {
    const { root, symbols } = this;
    const { patches } = this.kit;
    const adapter = this;
    const write: LogMethod = root[symbols.write];
    const asJson: (...parameters: unknown[]) => string = root[symbols.asJson];
    patches.set(root, symbols.write, function (this: PinoLogger, object: unknown, message: unknown, value: number) {
      adapter.write(this, write, object, message, value);
    });
    patches.set(root, symbols.asJson, function (this: PinoLogger, ...parameters: unknown[]) {
      adapter.line = asJson.apply(this, parameters);
      return adapter.line;
    });
    const hooks: { streamWrite?: (line: string) => string } = root[symbols.hooks];
    const { streamWrite } = hooks;
    if (!streamWrite) return;
    patches.set(root, symbols.hooks, {
      ...hooks,
      streamWrite: (line: string) => {
        this.line = streamWrite(line);
        return this.line;
      },
    });
  }

  private write(logger: PinoLogger, write: LogMethod, object: unknown, message: unknown, value: number): void {
    const node = this.family.nodeOf(logger);
    const level = this.family.levelNumbered(logger, value);
    let admission: Admission | undefined = AS_CONFIGURED;
    let writer = logger;
    if (this.kit.tree.touches(node)) {
      admission = this.admit(logger, node, level);
      if (!admission) {
        node.suppress(level);
        return;
      }
      writer = this.redirected(logger, admission.consoleOnly ? NOWHERE : this.destination(node, level));
    } else this.streams.count(level);

    // A serializer or a stream may log in turn.
    const outer = this.line;
    let line: string | undefined;
    try {
      write.call(writer, object, message, value);
      line = this.line;
    } finally {
      this.line = outer;
    }
    node.events++;
    if (typeof line !== "string") return;
    const { parse } = this;
    this.kit.host.recordLine(
      { time: Date.now(), level, logger: node.name, text: line, context: currentContext(), parse },
      admission,
    );
  }

  private admit(logger: PinoLogger, node: TreeNode, level: Level): Admission | undefined {
    const context = () => ({ ...currentContext(), ...this.family.bindingsOf(logger) });
    return this.kit.tree.admit(node, level, this.family.levelOf(logger), context);
  }

  private destination(node: TreeNode, level: Level): Stream {
    const numberOf = ({ name }: Level) => this.root.levels.values[this.scale.spelling(name) as string] ?? Infinity;
    return this.streams.select(node, level, numberOf);
  }

  private redirected(logger: PinoLogger, stream: Stream): PinoLogger {
    if (stream === this.streams.stream) return logger;
    const view: PinoLogger = Object.create(logger);
    view[this.symbols.stream] = stream;
    return view;
  }

  private enabledMethod(logger: PinoLogger, name: string): LogMethod | undefined {
    const methods = this.methods.get(logger.levels) ?? enabledMethods(logger, this.setLevel, this.symbols);
    this.methods.set(logger.levels, methods);
    return (
      methods.get(name) ?? (logger === this.root ? undefined : this.enabledMethod(Object.getPrototypeOf(logger), name))
    );
  }

  private levelAt(limit: number | string): Level | undefined {
    const { values } = this.root.levels;
    const lowest = typeof limit === "string" ? values[limit] : limit;
    if (lowest === undefined) return undefined;
    return this.family.levelNumbered(this.root, Math.min(...Object.values(values).filter((value) => value >= lowest)));
  }
}
