import type { ServerProblem } from "@logtiller/shared/protocol/console";
import { Listeners } from "./listeners.ts";
import { logger } from "./log.ts";

const log = logger("health");

type Part = ServerProblem["part"];

const RECOVERIES: Record<Part, string> = {
  database: "The database works again",
  redis: "Redis is back",
  servers: "No other server is out of reach any more",
};

/** What is wrong with this server at the moment. The log, the metrics and the console's banner all show this. */
export class Health {
  readonly changed = new Listeners<[]>();
  /** A request has failed with this error, which may reveal a fault that the regular checks cannot. */
  readonly requestFailed = new Listeners<[error: unknown]>();
  readonly #problems = new Map<Part, string>();

  get problems(): ServerProblem[] {
    return [...this.#problems].map(([part, message]) => ({ part, message }));
  }

  has(part: Part): boolean {
    return this.#problems.has(part);
  }

  /** Everyone who is signed in sees `message`. `error` may name hosts and roles, so it goes only to the log. */
  fail(part: Part, message: string, error?: unknown): void {
    if (this.#problems.get(part) === message) return;
    this.#problems.set(part, message);
    log.warn(message, error instanceof Error ? { error: error.message.trim().split("\n").at(-1) } : {});
    this.changed.emit();
  }

  recover(part: Part): void {
    if (!this.#problems.delete(part)) return;
    log.info(RECOVERIES[part]);
    this.changed.emit();
  }
}
