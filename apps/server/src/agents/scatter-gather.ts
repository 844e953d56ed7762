import { createHash, randomUUID } from "node:crypto";
import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import type { Cluster, Procedure, Topic } from "../cluster/cluster.ts";
import { type Packed, pack, unpack } from "../cluster/packed.ts";
import { groupBy } from "../lib/collections.ts";
import { inBatches } from "../lib/pacing.ts";
import { type AgentHub, RELAY_MS } from "./hub.ts";
import type { Agent, Presence } from "./presence.ts";

/** Extra time that another server gets for each agent that it has to ask. */
const MS_PER_AGENT = 2;
const MOST_NAMED = 20;

/**
 * One server's share of the work. It calls `forEach` once, to ask each agent and add the answer to the sum that it
 * returns. What must be known of each agent by itself goes in a short note. Sums and notes are JSON.
 */
export type Gather<Question, Note, Sum> = (
  question: Question,
  forEach: (ask: (agent: Agent) => Promise<Note | undefined>) => Promise<void>,
  signal: AbortSignal,
) => Promise<Sum>;

interface Call<Question> {
  readonly id: string;
  readonly question: Question;
  /** Each with its instances' ids, or with their digest, which stands for all that it has on the called server. */
  readonly services: [ServiceRef, instances: string[] | string][];
}

const idsOf = (agents: readonly Agent[]) => agents.map(({ id }) => id);
const digestOf = (agents: readonly Agent[]) => createHash("sha256").update(idsOf(agents).join("\n")).digest("base64");

interface Share<Note, Sum> {
  readonly sum: Sum;
  /** In the order of the agents. */
  readonly notes: (Note | null)[];
}

/** Asks any number of agents one question. Each server asks and sums its own, so that only sums and notes cross Redis. */
export class ScatterGather<Question, Note, Sum> {
  readonly #presence: Presence;
  readonly #gather: Gather<Question, Note, Sum>;
  readonly #call: Procedure<Call<Question>, Packed<Share<Note, Sum>> | "other agents" | undefined>;
  readonly #cancel: Topic<string>;

  constructor(
    { agents, cluster }: { agents: AgentHub; cluster: Cluster },
    name: string,
    gather: Gather<Question, Note, Sum>,
  ) {
    this.#presence = agents.presence;
    this.#gather = gather;
    const running = new Map<string, AbortController>();
    this.#cancel = cluster.topic(`${name}.cancel`, (id) => running.get(id)?.abort());
    this.#call = cluster.procedure(name, async ({ id, question, services }: Call<Question>) => {
      const here = this.#find(services, cluster.serverId);
      if (!here) return "other agents";
      const controller = new AbortController();
      running.set(id, controller);
      try {
        return await pack(await this.#share(here, question, controller.signal));
      } catch (error) {
        if (controller.signal.aborted) return undefined;
        throw error;
      } finally {
        running.delete(id);
      }
    });
  }

  /**
   * An agent has no note if it has gone, or its server does not answer.
   * @param answerMs The longest that `gather` waits for one agent.
   */
  async run(agents: readonly Agent[], question: Question, answerMs: number, signal = new AbortController().signal) {
    const sums: Sum[] = [];
    const notes = new Map<Agent, Note>();
    const askServer = async (serverId: string, own: Agent[]) => {
      const byService = [...groupBy(own, serviceKey).values()];
      const ordered = byService.flat();
      const share = this.#presence.sumsItsAgents(serverId)
        ? await this.#delegate(serverId, byService, question, answerMs + RELAY_MS + own.length * MS_PER_AGENT, signal)
        : await this.#share(ordered, question, signal);
      if (!share) return;
      sums.push(share.sum);
      for (const [index, note] of share.notes.entries()) if (note !== null) notes.set(ordered[index] as Agent, note);
    };
    await Promise.all([...groupBy(agents, ({ serverId }) => serverId)].map(([id, own]) => askServer(id, own)));
    return { sums, notes };
  }

  async #delegate(
    serverId: string,
    byService: [Agent, ...Agent[]][],
    question: Question,
    timeoutMs: number,
    signal: AbortSignal,
  ): Promise<Share<Note, Sum> | undefined> {
    const id = randomUUID();
    const call = (name: (agents: Agent[]) => string[] | string) => {
      const services: Call<Question>["services"] = byService.map((all) => [serviceRef(all[0]), name(all)]);
      return signal.aborted ? undefined : this.#call(serverId, { id, question, services }, timeoutMs);
    };
    const cancel = () => this.#cancel.send(serverId, id);
    signal.addEventListener("abort", cancel);
    let answer = await call((agents) => (agents.length > MOST_NAMED ? digestOf(agents) : idsOf(agents)));
    if (answer === "other agents") answer = await call(idsOf);
    signal.removeEventListener("abort", cancel);
    if (typeof answer === "object") return unpack(answer);
    cancel();
    return undefined;
  }

  /** `undefined` if a digest does not fit, as when an agent has just come or gone. */
  #find(services: Call<Question>["services"], serverId: string): (Agent | undefined)[] | undefined {
    const found: (Agent | undefined)[][] = [];
    for (const [service, named] of services) {
      if (typeof named === "string") {
        const own = this.#presence.of(service).filter((agent) => agent.serverId === serverId);
        if (digestOf(own) !== named) return undefined;
        found.push(own);
      } else found.push(named.map((id) => this.#presence.find({ id, ...service })));
    }
    return found.flat();
  }

  async #share(agents: (Agent | undefined)[], question: Question, signal: AbortSignal): Promise<Share<Note, Sum>> {
    const notes = new Array<Note | null>(agents.length).fill(null);
    const forEach = (ask: (agent: Agent) => Promise<Note | undefined>) => {
      const note = async (agent: Agent | undefined, index: number) => {
        notes[index] = (agent && (await ask(agent))) ?? null;
      };
      return inBatches(agents, note, signal);
    };
    return { sum: await this.#gather(question, forEach, signal), notes };
  }
}
