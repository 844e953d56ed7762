import type { ServiceStats } from "@logtiller/shared/api/loggers";
import type { Stats } from "@logtiller/shared/protocol/stats";
import type { AgentHub } from "../../agents/hub.ts";
import type { Agent } from "../../agents/presence.ts";
import { within } from "../../lib/deadline.ts";
import { mergeStats } from "./merge.ts";

/** Consoles that poll within this time share one answer. */
const FRESH_MS = 500;
const PATIENCE_MS = 1000;
/** A silent instance is not asked again for this long, and is not waited for meanwhile. */
const GIVE_UP_MS = 60_000;

interface Question {
  /** Settles when the instance answers, or when the wait for it times out. */
  readonly timely: Promise<unknown>;
  stats?: Stats;
}

/** Asks instances for their rates only while somebody looks. */
export class StatsCollector {
  readonly #questions = new WeakMap<Agent, Question>();
  readonly #agents: AgentHub;

  constructor(agents: AgentHub) {
    this.#agents = agents;
  }

  async collect(agents: readonly Agent[]): Promise<ServiceStats> {
    const asked = agents.map((agent) => ({ id: agent.id, question: this.#questions.get(agent) ?? this.#ask(agent) }));
    await Promise.all(asked.map(({ question }) => question.timely));
    return mergeStats(
      asked.flatMap(({ id, question: { stats } }) => (stats ? { instance: id, stats } : [])),
      asked.filter(({ question }) => !question.stats).map(({ id }) => id),
    );
  }

  #ask(agent: Agent): Question {
    const answered = this.#agents.ask(agent, "stats", {}, GIVE_UP_MS).then((reply) => {
      if (reply?.ok) question.stats = reply.value;
      setTimeout(() => this.#questions.delete(agent), FRESH_MS).unref();
    });
    const question: Question = { timely: within(PATIENCE_MS, answered) };
    this.#questions.set(agent, question);
    return question;
  }
}
