import { logger } from "./log.ts";

const log = logger("jobs");

export interface Job {
  /** Runs it now, or once more right after the run that is under way. */
  runSoon(): void;
}

/** The server's recurring work. Every server of a cluster runs every job, so each must bear being run twice. */
export class Jobs {
  readonly #timers: NodeJS.Timeout[] = [];
  readonly #running = new Set<Promise<void>>();
  #stopped = false;

  /** Runs never overlap. A failure is logged once until the job works again, so an outage does not flood the log. */
  every(intervalMs: number, name: string, task: () => unknown): Job {
    let busy = false;
    let again = false;
    let failing = false;

    const attempt = async () => {
      try {
        await task();
        if (failing) log.info(`The job "${name}" works again`);
        failing = false;
      } catch (error) {
        if (!failing) log.warn(`The job "${name}" failed, and will be tried again`, error);
        failing = true;
      }
    };
    const run = () => {
      if (busy || this.#stopped) return;
      busy = true;
      again = false;
      const running = attempt().then(() => {
        this.#running.delete(running);
        busy = false;
        if (again) run();
      });
      this.#running.add(running);
    };

    this.#timers.push(setInterval(run, intervalMs).unref());
    return {
      runSoon() {
        again = true;
        run();
      },
    };
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    for (const timer of this.#timers) clearInterval(timer);
    await Promise.all(this.#running);
  }
}
