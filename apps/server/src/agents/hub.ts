import { randomUUID } from "node:crypto";
import type { AgentRequests, Reply, TailBatch } from "@logtiller/shared/protocol/agent";
import type { Cluster, Procedure, Topic } from "../cluster/cluster.ts";
import { HttpProblem } from "../errors/problem.ts";
import { Listeners } from "../lib/listeners.ts";
import { inBatches } from "../lib/pacing.ts";
import type { AgentGateway } from "./gateway.ts";
import { type Agent, type AgentRef, agentRef, type Presence } from "./presence.ts";

type Question = keyof AgentRequests;
type Request<Name extends Question> = AgentRequests[Name]["request"];
type Answer<Name extends Question> = AgentRequests[Name]["answer"];

export interface AgentFilter {
  readonly environment?: string;
  readonly service?: string;
  readonly instance?: string;
}

export interface Answers<Value> {
  readonly answers: { agent: Agent; value: Value }[];
  /** The agents that refused the request, each with its reason. */
  readonly refusals: { agent: Agent; error: string }[];
  readonly unanswered: Agent[];
}

const DEFAULT_TIMEOUT_MS = 3000;
/** Extra time that a request gets for the trip to another server and back. */
export const RELAY_MS = 500;
const TAIL_ACKNOWLEDGEMENT_MS = 10 * 60_000;

/** Every connected agent, whichever server it is connected to. */
export class AgentHub {
  readonly #tailBatches = new Listeners<[Agent, TailBatch, acknowledge: () => void]>();
  readonly #serverId: string;
  readonly #ask: Procedure<{ agent: AgentRef; name: Question; request: unknown; timeoutMs: number }, unknown>;
  readonly #tell: Topic<{ agent: AgentRef; name: string; message: unknown }>;

  /** Listeners return the function that removes them. */
  readonly onConnect: Presence["joined"]["add"];
  readonly onDisconnect: Presence["left"]["add"];
  /** Batches of the tails whose ids this server made with `newTailId`. Acknowledge each, wanted or not. */
  readonly onTailBatch = this.#tailBatches.add;

  constructor(
    cluster: Cluster,
    readonly presence: Presence,
    readonly local: AgentGateway,
  ) {
    this.#serverId = cluster.serverId;
    this.onConnect = presence.joined.add;
    this.onDisconnect = presence.left.add;
    this.#ask = cluster.procedure("agent.ask", (call) =>
      local.ask(call.agent, call.name, call.request, call.timeoutMs),
    );
    this.#tell = cluster.topic("agent.tell", ({ agent, name, message }) => local.tell(agent, name, message));
    this.#relayTails(cluster);
  }

  list({ environment, service, instance }: AgentFilter = {}): Agent[] {
    const oneService = environment !== undefined && service !== undefined;
    if (oneService && instance !== undefined) {
      const agent = this.presence.find({ environment, service, id: instance });
      return agent ? [agent] : [];
    }
    if (oneService) return this.presence.of({ environment, service });
    return this.presence
      .all()
      .filter(
        (agent) =>
          agent.environment === (environment ?? agent.environment) &&
          agent.service === (service ?? agent.service) &&
          agent.id === (instance ?? agent.id),
      );
  }

  /** Never rejects: `undefined` means that it did not answer in time, or has gone. */
  async ask<Name extends Question>(agent: Agent, name: Name, request: Request<Name>, timeoutMs = DEFAULT_TIMEOUT_MS) {
    const call = { agent: agentRef(agent), name, request, timeoutMs };
    return (await this.#ask(agent.serverId, call, timeoutMs + RELAY_MS)) as Reply<Answer<Name>> | undefined;
  }

  /** The sentence for an agent that gave no reply. */
  whySilent({ serverId }: Agent): string {
    return this.presence.isSilent(serverId) ? "Its server cannot be reached." : "It did not answer in time.";
  }

  /** @throws HttpProblem 422 with the agent's reason when it refuses, or 504 when it does not answer. */
  async demand<Name extends Question>(agent: Agent, name: Name, request: Request<Name>, timeoutMs?: number) {
    const reply = await this.ask(agent, name, request, timeoutMs);
    if (!reply) throw new HttpProblem(504, `The instance ${agent.id} did not answer.`);
    if (!reply.ok) throw new HttpProblem(422, reply.error);
    return reply.value;
  }

  async askAll<Name extends Question>(
    agents: readonly Agent[],
    name: Name,
    request: Request<Name> | ((agent: Agent) => Request<Name>),
    timeoutMs?: number,
  ): Promise<Answers<Answer<Name>>> {
    const result: Answers<Answer<Name>> = { answers: [], refusals: [], unanswered: [] };
    const replies: (Reply<Answer<Name>> | undefined)[] = [];
    await inBatches(agents, async (agent, index) => {
      replies[index] = await this.ask(agent, name, typeof request === "function" ? request(agent) : request, timeoutMs);
    });
    agents.forEach((agent, index) => {
      const reply = replies[index];
      if (!reply) result.unanswered.push(agent);
      else if (reply.ok) result.answers.push({ agent, value: reply.value });
      else result.refusals.push({ agent, error: reply.error });
    });
    return result;
  }

  tell(agent: Agent, name: "search.cancel" | "tail.stop", message: { id: string }): void {
    this.#tell.send(agent.serverId, { agent: agentRef(agent), name, message });
  }

  /** A tail id that names this server, so that other servers know where to send the tail's batches. */
  newTailId(): string {
    return `${this.#serverId}:${randomUUID()}`;
  }

  #relayTails(cluster: Cluster): void {
    const deliver = cluster.procedure<{ agent: AgentRef; batch: TailBatch }, true>(
      "agent.tail",
      ({ agent, batch }) =>
        new Promise((resolve) => {
          const known = this.presence.find(agent);
          if (known) this.#tailBatches.emit(known, batch, () => resolve(true));
          else resolve(true);
        }),
    );
    this.local.tailBatches.add(async (agent, batch, acknowledge) => {
      const [owner = ""] = batch.id.split(":");
      if (this.presence.knowsServer(owner))
        await deliver(owner, { agent: agentRef(agent), batch }, TAIL_ACKNOWLEDGEMENT_MS);
      else this.local.tell(agent, "tail.stop", { id: batch.id });
      acknowledge();
    });
  }
}
