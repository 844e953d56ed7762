import type { InstanceInfo } from "@logtiller/shared/protocol/agent";
import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import type { Cluster, Topic } from "../cluster/cluster.ts";
import { sumOf } from "../lib/collections.ts";
import type { Jobs } from "../lib/jobs.ts";
import { Listeners } from "../lib/listeners.ts";

/** One connection of an instance, to this server or another. An instance that reconnects is a new object. */
export interface Agent extends ServiceRef, InstanceInfo {
  readonly capabilities: readonly string[];
  readonly serverId: string;
  readonly connectedAt: number;
}

/** Instance ids are the agents' own choice, so they identify an instance only within its service. */
export interface AgentRef extends ServiceRef {
  readonly id: string;
}

export function agentRef({ environment, service, id }: AgentRef): AgentRef {
  return { environment, service, id };
}

/** `stopped`: the agent said goodbye. `dropped`: it may be dead, or about to reconnect. */
export type Departure = "stopped" | "dropped";

/** The reason for whatever an agent cannot do or tell through a server of release 0.1.0. */
export const BEHIND_FIRST_RELEASE = "Its server is still of release 0.1.0. Finish the upgrade.";

type News =
  | { type: "joined"; agent: Agent }
  | { type: "left"; agent: AgentRef; departure: Departure }
  | { type: "beat" }
  | { type: "all"; agents: Agent[] }
  | { type: "tell-me-all" }
  | { type: "goodbye" };

/** `sums` is absent from the news of release 0.1.0, whose servers can only pass on questions to single agents. */
type Numbered = News & { version: number; sums?: true };

const BEAT_MS = 1000;
/** Counted in beats rather than time, so that a pause of this server does not look like the others' death. */
const MISSED_BEATS = 8;
const SUSPECT_BEATS = 3;
/** Later than a server notices that its own link is down, so that it does not blame the others for that. */
const UNREACHABLE_BEATS = 6;

interface Peer {
  /** Of its latest news; -1 when its agents are known some other way. */
  version: number;
  silentBeats: number;
  /** Set while it is silent but known to be alive: the count of silent beats up to which it is kept. */
  keptUntil?: number;
  sums?: true;
}

/** Which agents are connected, to any server. Each server announces its own, and numbers its news to reveal a loss. */
export class Presence {
  readonly joined = new Listeners<[Agent]>();
  readonly left = new Listeners<[Agent, Departure]>();
  readonly serverLeft = new Listeners<[serverId: string]>();

  readonly #services = new Map<string, Map<string, Agent>>();
  readonly #peers = new Map<string, Peer>();
  readonly #serverId: string;
  readonly #news: Topic<Numbered>;
  #version = 0;

  constructor(cluster: Cluster, jobs: Jobs) {
    this.#serverId = cluster.serverId;
    this.#news = cluster.topic("presence", (news, from) => this.#hear(news, from));
    cluster.linked.add(() => {
      this.#announce({ type: "all", agents: this.#agentsOf(this.#serverId) });
      this.#announce({ type: "tell-me-all" });
    });
    jobs.every(BEAT_MS, "heartbeat", () => {
      this.#announce({ type: "beat" });
      for (const [serverId, peer] of this.#peers) {
        if (++peer.silentBeats > (peer.keptUntil ?? MISSED_BEATS)) this.#forget(serverId);
      }
    });
  }

  get count(): number {
    return sumOf([...this.#services.values()], ({ size }) => size);
  }

  has(service: ServiceRef): boolean {
    return this.#services.has(serviceKey(service));
  }

  find(agent: AgentRef): Agent | undefined {
    return this.#services.get(serviceKey(agent))?.get(agent.id);
  }

  of(service: ServiceRef): Agent[] {
    return [...(this.#services.get(serviceKey(service))?.values() ?? [])];
  }

  all(): Agent[] {
    const all: Agent[] = [];
    for (const agents of this.#services.values()) for (const agent of agents.values()) all.push(agent);
    return all;
  }

  /** Those that have an agent. */
  services(): ServiceRef[] {
    return [...this.#services.values()].map(([first]) => serviceRef((first as [string, Agent])[1]));
  }

  /** This server, and the others that it hears from. */
  serverIds(): string[] {
    return [this.#serverId, ...this.#peers.keys()];
  }

  knowsServer(serverId: string): boolean {
    return serverId === this.#serverId || this.#peers.has(serverId);
  }

  /** Whether this is another server, which can be left to ask its own agents and sum their answers. */
  sumsItsAgents(serverId: string): boolean {
    return this.#peers.get(serverId)?.sums === true;
  }

  /** Whether this is a server of release 0.1.0, as one may be during a rolling upgrade. */
  isFirstRelease(serverId: string): boolean {
    const peer = this.#peers.get(serverId);
    return peer !== undefined && peer.version >= 0 && !peer.sums;
  }

  isSilent(serverId: string): boolean {
    return serverId !== this.#serverId && (this.#peers.get(serverId)?.silentBeats ?? SUSPECT_BEATS) >= SUSPECT_BEATS;
  }

  /** The servers that are alive, but have not been heard for some seconds. */
  unreachableServerIds(): string[] {
    return [...this.#peers]
      .filter(([, { keptUntil, silentBeats }]) => keptUntil && silentBeats >= UNREACHABLE_BEATS)
      .map(([serverId]) => serverId);
  }

  /**
   * Keeps a silent server's agents listed for some seconds more, because it is known to be alive. `recorded` are its
   * agents according to the database. Returns whether they changed the list.
   */
  keepUnreachable(serverId: string, recorded?: readonly Agent[]): boolean {
    if (!this.isSilent(serverId)) return false;
    const peer = this.#peers.get(serverId) ?? { version: -1, silentBeats: UNREACHABLE_BEATS };
    peer.keptUntil = peer.silentBeats + MISSED_BEATS;
    this.#peers.set(serverId, peer);
    if (!recorded) return false;

    const stillThere = new Set(recorded.map((agent) => this.find(agent)));
    const gone = this.#agentsOf(serverId).filter((agent) => !stillThere.has(agent));
    const arrived = recorded.filter((agent) => !this.find(agent));
    if (gone.length + arrived.length === 0) return false;
    peer.version = -1;
    for (const agent of gone) this.#remove(agent, "dropped");
    for (const agent of arrived) this.#add(agent);
    return true;
  }

  join(agent: Agent): void {
    this.#version++;
    this.#announce({ type: "joined", agent });
    this.#add(agent);
  }

  leave(agent: Agent, departure: Departure): void {
    if (this.find(agent) !== agent) return;
    this.#version++;
    this.#announce({ type: "left", agent: agentRef(agent), departure });
    this.#remove(agent, departure);
  }

  stop(): void {
    this.#announce({ type: "goodbye" });
  }

  #numbered(news: News): Numbered {
    return { version: this.#version, sums: true, ...news };
  }

  #announce(news: News): void {
    this.#news.broadcast(this.#numbered(news));
  }

  #hear(news: Numbered, from: string): void {
    const answer = (reply: News) => this.#news.send(from, this.#numbered(reply));
    const peer = this.#peers.get(from);
    if (peer) Object.assign(peer, { silentBeats: 0, keptUntil: undefined });

    if (news.type === "goodbye") this.#forget(from);
    else if (news.type === "tell-me-all") answer({ type: "all", agents: this.#agentsOf(this.#serverId) });
    else if (news.type === "all") this.#replace(from, news.agents, news);
    else if (news.type === "beat") {
      // A server that was given up on has had its tails stopped, and starts them again as these agents rejoin.
      if (!peer) answer({ type: "all", agents: this.#agentsOf(this.#serverId) });
      if (peer?.version !== news.version) answer({ type: "tell-me-all" });
    } else if (peer?.version === news.version - 1) {
      peer.version = news.version;
      const known = this.find(news.agent);
      if (news.type === "joined") this.#add(news.agent);
      else if (known?.serverId === from) this.#remove(known, news.departure);
    }
  }

  /**
   * Replaces a server's agents after lost messages. Each is announced as leaving and joining, which restarts its tails.
   */
  #replace(serverId: string, agents: Agent[], { version, sums }: Numbered): void {
    this.#peers.set(serverId, { version, sums, silentBeats: 0 });
    for (const agent of this.#agentsOf(serverId)) this.#remove(agent, "dropped");
    for (const agent of agents) {
      if (agent.connectedAt >= (this.find(agent)?.connectedAt ?? 0)) this.#add(agent);
    }
  }

  #forget(serverId: string): void {
    this.#peers.delete(serverId);
    for (const agent of this.#agentsOf(serverId)) this.#remove(agent, "dropped");
    this.serverLeft.emit(serverId);
  }

  #agentsOf(serverId: string): Agent[] {
    return this.all().filter((agent) => agent.serverId === serverId);
  }

  #add(agent: Agent): void {
    // An agent can reconnect before its old connection is known to be dead.
    const previous = this.find(agent);
    if (previous) this.#remove(previous, "dropped");
    const agents = this.#services.get(serviceKey(agent)) ?? new Map<string, Agent>();
    this.#services.set(serviceKey(agent), agents.set(agent.id, agent));
    this.joined.emit(agent);
  }

  #remove(agent: Agent, departure: Departure): void {
    const agents = this.#services.get(serviceKey(agent));
    agents?.delete(agent.id);
    if (agents?.size === 0) this.#services.delete(serviceKey(agent));
    this.left.emit(agent, departure);
  }
}
