import { format, stripVTControlCharacters } from "node:util";
import { DEBUG, ERROR, INFO, type Level, OFF, WARN } from "@logtiller/shared/levels";
import { settle } from "@logtiller/shared/rules/gate";
import { type LineParser, RANK } from "../../agent/source.ts";
import { currentContext } from "../../core/context.ts";
import { reportFault } from "../../core/faults.ts";
import { renderMessage } from "../../core/message.ts";
import { type Adapter, type BridgeKit, rootWiring } from "../common/adapter.ts";
import type { Destination } from "../common/destination.ts";
import type { Library } from "../common/join.ts";
import { libraryOutput } from "../common/output.ts";
import { readSafely, templateOfFormat } from "../common/template.ts";
import type { TreeNode } from "../common/tree.ts";

/** The others, such as `table` and `trace`, write through these. */
const METHODS = { debug: DEBUG, log: INFO, info: INFO, warn: WARN, error: ERROR };
const LEVELS = [DEBUG, INFO, WARN, ERROR, OFF];

const parse: LineParser = (text, properties) => ({
  message: text.includes("\u001b") ? stripVTControlCharacters(renderMessage(text)) : renderMessage(text),
  properties,
});

type Write = (this: unknown, ...parameters: unknown[]) => void;

/** The global `console`, as one logger of that name. */
export class ConsoleAdapter implements Adapter {
  readonly routes = true;
  readonly #kit: BridgeKit;
  readonly #stdout: Destination = { name: "stdout", type: "stdout", options: {}, events: 0 };
  readonly #stderr: Destination = { name: "stderr", type: "stderr", options: {}, events: 0 };
  #node: TreeNode | undefined;
  /** The text of the call that is running, as Node formatted it. */
  #text: string | undefined;

  constructor(kit: BridgeKit) {
    const adapter = this;
    const target = console as unknown as Record<string | symbol, Write>;
    this.#kit = kit;
    kit.patches.claim(target, "console");
    for (const [name, level] of Object.entries(METHODS)) {
      kit.patches.wrap(target, name, (write) => {
        return function (...parameters) {
          if (libraryOutput.depth > 0) write.apply(this, parameters);
          else adapter.#handle(level, parameters, () => write.apply(this, parameters));
        };
      });
    }
    // Formatting the values a second time would run their getters and `toString` twice, so take Node's own text.
    const finished = Object.getOwnPropertySymbols(target).find(({ description }) => description === "kWriteToConsole");
    if (!finished) return;
    kit.patches.wrap(target, finished, (write) => {
      return function (...parameters) {
        write.apply(this, parameters);
        if (typeof parameters[1] === "string") adapter.#text = parameters[1];
      };
    });
  }

  levels() {
    return LEVELS;
  }

  destinations() {
    return [this.#stdout, this.#stderr];
  }

  /** `console` writes everything. */
  ownLevel(node: TreeNode): Level | undefined {
    return node.parent ? undefined : DEBUG;
  }

  readonly wiring = (node: TreeNode) => rootWiring(node, this.destinations());

  log(_node: TreeNode, level: Level, message: string): void {
    console[level.name.toLowerCase() as keyof typeof METHODS]("%s", message);
  }

  #handle(level: Level, parameters: unknown[], write: () => void): void {
    const { tree, host } = this.#kit;
    this.#kit.promote(RANK.console);
    this.#node ??= tree.node("console");
    const node = this.#node;
    let admission = tree.admit(node, level, DEBUG, currentContext);
    const template = admission && templateOfFormat(parameters);
    const early = admission?.decide && readSafely(() => format(...parameters));
    if (early !== undefined) admission = settle(admission, { ...parse(early, currentContext()), template });
    if (!admission) {
      node.suppress(level);
      return;
    }
    const stream = level.value >= WARN.value ? this.#stderr : this.#stdout;
    this.#text = undefined;
    if (!admission.consoleOnly && !tree.isDetached(node, stream, this.wiring) && tree.passes(stream, level)) {
      stream.events++;
      write();
    }
    node.events++;
    try {
      const text = early ?? this.#text ?? format(...parameters);
      host.recordLine(
        { time: Date.now(), level, logger: node.name, template, text, context: currentContext(), parse },
        admission,
      );
    } catch (cause) {
      reportFault(cause);
    }
    this.#text = undefined;
  }
}

export const CONSOLE: Library<ConsoleAdapter> = { name: "console", adapt: (kit) => new ConsoleAdapter(kit) };
