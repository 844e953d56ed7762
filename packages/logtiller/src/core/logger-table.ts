import { LIMITS } from "@logtiller/shared/limits";
import type { LoggerNode } from "./logger-node.ts";

/**
 * The loggers of a repository by name, with the reading methods of a `Map`. As many as the console can list are kept for
 * good, so that one which the application fetches anew for each call stays in the tree. Later ones can be collected.
 */
export class LoggerTable {
  readonly #kept = new Map<string, LoggerNode>();
  readonly #collectable = new Map<string, WeakRef<LoggerNode>>();
  readonly #cleanup = new FinalizationRegistry<string>((name) => {
    // The name may have a new logger by now.
    if (!this.#collectable.get(name)?.deref()) this.#collectable.delete(name);
  });

  /** Loggers that were collected a moment ago may still count. */
  get size(): number {
    return this.#kept.size + this.#collectable.size;
  }

  get(name: string): LoggerNode | undefined {
    return this.#kept.get(name) ?? this.#collectable.get(name)?.deref();
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  add(logger: LoggerNode, hasSettings: boolean): void {
    if (hasSettings || this.#kept.size < LIMITS.treeLoggers) {
      this.#kept.set(logger.name, logger);
      return;
    }
    this.#collectable.set(logger.name, new WeakRef(logger));
    this.#cleanup.register(logger, logger.name);
  }

  *keys(): Generator<string> {
    for (const [name] of this) yield name;
  }

  *[Symbol.iterator](): Generator<[string, LoggerNode]> {
    yield* this.#kept;
    for (const [name, reference] of this.#collectable) {
      const logger = reference.deref();
      if (logger) yield [name, logger];
    }
  }
}
