import type { ServiceStats } from "@logtiller/shared/api/loggers";
import type { BufferStats, Stats } from "@logtiller/shared/protocol/stats";
import { type ServiceRef, serviceKey } from "@logtiller/shared/service-ref";
import { pickAgents } from "../../agents/pick.ts";
import type { Agent } from "../../agents/presence.ts";
import { ScatterGather } from "../../agents/scatter-gather.ts";
import type { Core } from "../../core.ts";
import { within } from "../../lib/deadline.ts";
import { RunningSum } from "../../lib/running-sum.ts";
import { type Rates, ratesOf, sumRates, toServiceStats } from "./merge.ts";

/** Consoles that poll within this time share one answer. */
const FRESH_MS = 500;
/** A large service's answer serves for longer, which keeps the questions to about 1,000 a second. */
const FRESH_MS_PER_AGENT = 1;
/** The more instances are asked, the longer an answer can wait behind the others. */
const patienceMs = (agents: number) => 1000 + Math.floor(agents / 4);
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
  readonly #shared = new Map<string, Promise<ServiceStats>>();
  readonly #agents: Core["agents"];
  readonly #rates: ScatterGather<{ waitMs: number }, BufferStats[], Rates>;

  constructor(core: Pick<Core, "agents" | "cluster">) {
    this.#agents = core.agents;
    this.#rates = new ScatterGather(core, "stats.sum", async ({ waitMs }, forEach) => {
      const sum = new RunningSum(sumRates);
      await forEach(async (agent) => {
        const question = this.#questions.get(agent) ?? this.#ask(agent, waitMs);
        await question.timely;
        if (question.stats) sum.add(ratesOf(agent.id, question.stats));
        return question.stats?.buffers;
      });
      return sum.finish();
    });
  }

  /** @throws HttpProblem 404 if the named instance is not connected. */
  collect(service: ServiceRef, instance?: string): Promise<ServiceStats> {
    const agents = pickAgents(this.#agents, service, instance);
    const freshMs = agents.length * FRESH_MS_PER_AGENT;
    if (freshMs <= FRESH_MS) return this.#sum(agents);

    const key = serviceKey(service);
    const shared = this.#shared.get(key);
    if (shared) return shared;
    const made = this.#sum(agents);
    this.#shared.set(key, made);
    const forget = () => this.#shared.delete(key);
    made.then(() => setTimeout(forget, freshMs).unref(), forget);
    return made;
  }

  async #sum(agents: readonly Agent[]): Promise<ServiceStats> {
    const waitMs = patienceMs(agents.length);
    const { sums, notes } = await this.#rates.run(agents, { waitMs }, waitMs);
    return toServiceStats(sumRates(sums), new Map(agents.map((agent) => [agent.id, notes.get(agent)])));
  }

  #ask(agent: Agent, waitMs: number): Question {
    const answered = this.#agents.ask(agent, "stats", {}, GIVE_UP_MS).then((reply) => {
      if (reply?.ok) question.stats = reply.value;
      setTimeout(() => this.#questions.delete(agent), FRESH_MS).unref();
    });
    const question: Question = { timely: within(waitMs, answered) };
    this.#questions.set(agent, question);
    return question;
  }
}
