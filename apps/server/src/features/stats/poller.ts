import type { Agent } from "../../agents/presence.ts";
import { within } from "../../lib/deadline.ts";
import { mapInSlices } from "../../lib/pacing.ts";
import { Permits } from "../../lib/permits.ts";
import { pace } from "../../lib/time-slices.ts";

/** The most agents that are waited for at once. */
const IN_FLIGHT = 200;
/** An agent that takes longer counts as silent, and gives its turn to the next. */
const PATIENCE_MS = 1000;
/** The longest that a reader waits for the fresh answers of so many agents. */
export const readMs = (agents: number) => 1500 + Math.ceil(agents / 2);

interface Entry<Answer> {
  answer?: Answer;
  /** On the monotonic clock. */
  askAgainAt: number;
  /** While it is being asked: settles when it has answered, or the patience has run out. */
  timely?: Promise<void>;
  /** Whether the latest question was answered, or none has been overdue since. */
  current: boolean;
}

export interface Reading<Answer> {
  readonly agent: Agent;
  /** Its latest answer, however old. */
  readonly answer?: Answer;
  readonly current: boolean;
}

/** Asks agents one question while somebody reads the answers: a bounded number at once, and once for all readers. */
export class Poller<Answer> {
  readonly #entries = new WeakMap<Agent, Entry<Answer>>();
  readonly #turns = new Permits(IN_FLIGHT, PATIENCE_MS);
  readonly #ask: (agent: Agent) => Promise<Answer | undefined>;

  /** `ask` never rejects, and gives up in the end. An agent is not asked again until it has. */
  constructor(ask: (agent: Agent) => Promise<Answer | undefined>) {
    this.#ask = ask;
  }

  /** `freshMs`: how long an agent's answer serves before it is asked again. */
  async read(agents: readonly Agent[], freshMs: (agent: Agent) => number): Promise<Reading<Answer>[]> {
    const now = performance.now();
    const entries = await mapInSlices(agents, (agent) => {
      const entry = this.#entries.get(agent) ?? { askAgainAt: 0, current: false };
      this.#entries.set(agent, entry);
      if (!entry.timely && now >= entry.askAgainAt) {
        // An answer from when somebody last looked, long ago, must not pass for a present one.
        if (now >= entry.askAgainAt + 2 * freshMs(agent)) entry.current = false;
        entry.timely = this.#refresh(agent, entry, freshMs(agent));
      }
      return { agent, entry };
    });
    await within(readMs(agents.length), Promise.all(entries.flatMap(({ entry }) => entry.timely ?? [])));
    return entries.map(({ agent, entry: { answer, current } }) => ({ agent, answer, current }));
  }

  async #refresh(agent: Agent, entry: Entry<Answer>, freshMs: number): Promise<void> {
    const release = await this.#turns.take();
    await pace();

    const answered = this.#ask(agent).then((answer) => {
      entry.answer = answer ?? entry.answer;
      entry.current = answer !== undefined;
      entry.askAgainAt = performance.now() + freshMs;
      entry.timely = undefined;
      return true;
    });
    if (!(await within(PATIENCE_MS, answered))) entry.current = false;
    release();
  }
}
