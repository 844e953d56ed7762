import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Report } from "@logtiller/shared/protocol/agent";
import type { Tree, TreeChange } from "@logtiller/shared/protocol/tree";
import { reportFault } from "../../core/faults.ts";

const MERGE_MS = 250;
/** Describing a changing tree takes no more than this share of the application's time. */
const LARGEST_SHARE = 0.02;

/** Tells one connection's server what has changed since it was last told. */
export class Reporter {
  private head: string | undefined;
  private status: string | undefined;
  private loggers = new Map<LoggerName, string>();
  private timer: NodeJS.Timeout | undefined;
  private lastCost = 0;

  constructor(
    private readonly look: () => { tree: Tree; status: Report["status"] },
    private readonly send: (report: Report) => void,
  ) {}

  /** Merges with other changes of the next moments. Cheap to call often. */
  reportSoon(): void {
    this.timer ??= setTimeout(() => this.report(), Math.max(MERGE_MS, this.lastCost / LARGEST_SHARE)).unref();
  }

  /** `answer`: the server waits for the status, changed or not. Never throws. */
  report(answer = false): void {
    this.close();
    const start = performance.now();
    try {
      const { tree, status } = this.look();
      const statusText = JSON.stringify(status);
      const report = { tree: this.changeTo(tree), status: answer || statusText !== this.status ? status : undefined };
      this.status = statusText;
      if (report.tree || report.status) this.send(report);
    } catch (cause) {
      reportFault(cause);
    }
    this.lastCost = Math.min(performance.now() - start, 100);
  }

  close(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private changeTo({ loggers, ...head }: Tree): TreeChange | undefined {
    const texts = new Map<LoggerName, string>();
    const changed = loggers.filter((state) => {
      const text = JSON.stringify(state);
      texts.set(state.name, text);
      return text !== this.loggers.get(state.name);
    });
    const removed = [...this.loggers.keys()].filter((name) => !texts.has(name));
    const headText = JSON.stringify(head);
    const headChanged = headText !== this.head;
    this.loggers = texts;
    this.head = headText;
    if (!headChanged && changed.length === 0 && removed.length === 0) return undefined;
    return {
      head: headChanged ? head : undefined,
      loggers: changed,
      removed: removed.length > 0 ? removed : undefined,
    };
  }
}
