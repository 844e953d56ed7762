import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Report } from "@logtiller/shared/protocol/agent";
import type { LoggerState, Tree, TreeChange } from "@logtiller/shared/protocol/tree";
import { reportFault } from "../../core/faults.ts";

const MERGE_MS = 250;
/** Describing a changing tree takes no more than this share of the application's time. */
const LARGEST_SHARE = 0.02;

const sameNames = (a: readonly string[] | undefined, b: readonly string[] | undefined) =>
  a?.length === b?.length && (a === undefined || a.every((name, index) => name === b?.[index]));

/** Field by field, which is several times faster than comparing JSON, for up to 20,000 loggers at each change. */
function sameState(a: LoggerState, b: LoggerState | undefined): boolean {
  return (
    b !== undefined &&
    a.library === b.library &&
    a.configuredLevel === b.configuredLevel &&
    a.levelYields === b.levelYields &&
    a.overrideLevel === b.overrideLevel &&
    a.effectiveLevel === b.effectiveLevel &&
    a.consoleLevel === b.consoleLevel &&
    a.additivity === b.additivity &&
    a.configuredAdditivity === b.configuredAdditivity &&
    a.locked === b.locked &&
    a.hidden === b.hidden &&
    sameNames(a.appenders, b.appenders) &&
    sameNames(a.configuredAppenders, b.configuredAppenders)
  );
}

/** Tells one connection's server what has changed since it was last told. */
export class Reporter {
  #head: string | undefined;
  #status: string | undefined;
  #loggers = new Map<LoggerName, LoggerState>();
  #timer: NodeJS.Timeout | undefined;
  #lastCost = 0;
  readonly #look: () => { tree: Tree; status: Report["status"] };
  readonly #send: (report: Report) => void;

  constructor(look: () => { tree: Tree; status: Report["status"] }, send: (report: Report) => void) {
    this.#look = look;
    this.#send = send;
  }

  /** Merges with other changes of the next moments. Cheap to call often. */
  reportSoon(): void {
    this.#timer ??= setTimeout(() => this.report(), Math.max(MERGE_MS, this.#lastCost / LARGEST_SHARE)).unref();
  }

  /** `answer`: the server waits for the status, changed or not. Never throws. */
  report(answer = false): void {
    this.close();
    const start = performance.now();
    try {
      const { tree, status } = this.#look();
      const statusText = JSON.stringify(status);
      const report = { tree: this.#changeTo(tree), status: answer || statusText !== this.#status ? status : undefined };
      this.#status = statusText;
      if (report.tree || report.status) this.#send(report);
    } catch (cause) {
      reportFault(cause);
    }
    this.#lastCost = Math.min(performance.now() - start, 100);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #changeTo({ loggers, ...head }: Tree): TreeChange | undefined {
    const changed = loggers.filter((state) => !sameState(state, this.#loggers.get(state.name)));
    for (const state of changed) this.#loggers.set(state.name, state);
    const present = this.#loggers.size > loggers.length ? new Set(loggers.map(({ name }) => name)) : undefined;
    const removed = present ? [...this.#loggers.keys()].filter((name) => !present.has(name)) : [];
    for (const name of removed) this.#loggers.delete(name);
    const headText = JSON.stringify(head);
    const headChanged = headText !== this.#head;
    this.#head = headText;
    if (!headChanged && changed.length === 0 && removed.length === 0) return undefined;
    return {
      head: headChanged ? head : undefined,
      loggers: changed,
      removed: removed.length > 0 ? removed : undefined,
    };
  }
}
