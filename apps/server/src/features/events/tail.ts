import { randomUUID } from "node:crypto";
import type { TailBatch } from "@logtiller/shared/protocol/agent";
import type { Query } from "@logtiller/shared/query/ast";
import type { AgentHub } from "../../agents/hub.ts";
import type { Agent } from "../../agents/presence.ts";
import { skippedEvents, tailedEvents } from "../../lib/instruments.ts";
import { inBatches } from "../../lib/pacing.ts";
import { type Audience, agentsOf, includes } from "./audience.ts";
import { originOf, toApiEvent } from "./page.ts";
import { whyUnsupported } from "./support.ts";
import type { Viewer } from "./viewer.ts";

/** The way to an agent takes time too. Better a moment too much than a missing first line. */
const LATE_JOIN_MARGIN_MS = 500;
/** Positions of instances that have gone are kept for their return, but not without end. */
const REMEMBERED_INSTANCES = 10_000;

/** One agent's part of a tail. A leg that is started again has a new id, so that stale batches are known as such. */
interface Leg {
  readonly id: string;
  heard: boolean;
}

export interface TailSetup {
  readonly id: string;
  readonly viewer: Viewer;
  readonly audience: Audience;
  /** As in the subscription. */
  readonly after: Record<string, number> | undefined;
  readonly agents: AgentHub;
  /** Every tail of this server by its legs' ids. */
  readonly byLeg: Map<string, Tail>;
}

/** One viewer's tail over any number of instances. It holds no events: each agent's buffer is the queue. */
export class Tail {
  #query: Query | undefined;
  #closed = false;
  readonly #openedAt = performance.now();
  readonly #legs = new Map<Agent, Leg>();
  /** Instances that should have a leg and have none, with the reason that the viewer was last told. */
  readonly #waiting = new Map<Agent, string | undefined>();
  /** Up to where each instance's events have been passed to the viewer. */
  readonly #positions: Map<string, number>;
  readonly #setup: TailSetup;

  constructor(setup: TailSetup) {
    this.#setup = setup;
    this.#positions = new Map(Object.entries(setup.after ?? {}));
  }

  /** Resolves when every connected instance has joined or failed to. */
  async open(query: Query): Promise<void> {
    this.#query = query;
    await inBatches(agentsOf(this.#setup, this.#setup.audience), (agent) => this.#start(agent, false));
  }

  close(): void {
    this.#closed = true;
    void inBatches([...this.#legs.keys()], (agent) => this.#stop(agent));
    this.#waiting.clear();
  }

  joined(agent: Agent): void {
    if (includes(this.#setup.audience, agent)) void this.#start(agent, true);
  }

  left(agent: Agent): void {
    this.#stop(agent);
    this.#waiting.delete(agent);
  }

  /** Tries again with the instances that refused, did not answer, or were paused for the viewer's sake. */
  resume(): void {
    for (const agent of [...this.#waiting.keys()]) if (!this.#legs.has(agent)) void this.#start(agent, true);
  }

  receive(agent: Agent, batch: TailBatch, acknowledge: () => void): void {
    const leg = this.#legs.get(agent);
    if (this.#closed || leg?.id !== batch.id) {
      acknowledge();
      return;
    }
    const position = this.#positions.get(agent.id) ?? batch.afterSeq;
    const oneWasLost = position !== undefined && (batch.afterSeq ?? 0) > position;
    if (oneWasLost || this.#setup.viewer.behind) {
      // The agent still has these events, or will count them as skipped, when the leg starts again.
      if (position !== undefined) this.#remember(agent, position);
      this.#stop(agent);
      acknowledge();
      void this.#start(agent, true);
      return;
    }
    leg.heard = true;
    this.#pass(agent, batch, acknowledge);
  }

  #pass(agent: Agent, { events, throughSeq, skipped }: Omit<TailBatch, "id">, acknowledge?: () => void): void {
    const origin = originOf(agent);
    const { id, viewer } = this.#setup;
    this.#remember(agent, throughSeq);
    tailedEvents.inc(events.length);
    skippedEvents.inc(skipped);
    const apiEvents = events.map((event) => toApiEvent(event, origin));
    viewer.send({ id, instance: agent.id, events: apiEvents, throughSeq, skipped }, acknowledge);
  }

  #remember(agent: Agent, seq: number): void {
    this.#positions.delete(agent.id);
    this.#positions.set(agent.id, seq);
    if (this.#positions.size <= this.#legs.size + REMEMBERED_INSTANCES) return;
    const connected = new Set([...this.#legs.keys()].map(({ id }) => id));
    const gone = [...this.#positions.keys()].filter((id) => !connected.has(id));
    for (const id of gone.slice(0, gone.length / 2)) this.#positions.delete(id);
  }

  async #start(agent: Agent, late: boolean): Promise<void> {
    const query = this.#query;
    const { agents, viewer, byLeg, after } = this.#setup;
    if (!query || this.#closed || this.#legs.has(agent) || agents.presence.find(agent) !== agent) return;
    if (viewer.behind) return void this.#waiting.set(agent, this.#waiting.get(agent));
    const unsupported = whyUnsupported(agent, "tail.start", query);
    if (unsupported) return this.#refuse(agent, unsupported);

    const leg = { id: agents.newTailId(), heard: false };
    const isCurrent = () => !this.#closed && this.#legs.get(agent) === leg;
    this.#legs.set(agent, leg);
    byLeg.set(leg.id, this);
    let afterSeq = this.#positions.get(agent.id) ?? (after && 0);
    const mustLookBack = afterSeq === undefined && late;
    if (mustLookBack) afterSeq = await this.#seqAtOpening(agent);
    if (!isCurrent()) return;
    if (afterSeq !== undefined) this.#remember(agent, afterSeq);
    const silent = mustLookBack && afterSeq === undefined;
    const reply = silent ? undefined : await agents.ask(agent, "tail.start", { id: leg.id, query, afterSeq });
    // An agent may still have been preparing this leg when it was told to stop it.
    if (!isCurrent()) return agents.tell(agent, "tail.stop", { id: leg.id });

    if (reply?.ok) {
      this.#waiting.delete(agent);
      if (leg.heard) return;
      // The viewer learns where to resume even if this instance never has a match.
      leg.heard = true;
      this.#pass(agent, { events: [], throughSeq: reply.value.afterSeq, skipped: 0 });
      return;
    }
    this.#stop(agent);
    this.#refuse(agent, reply?.error ?? "It did not answer in time.");
  }

  #refuse(agent: Agent, reason: string): void {
    const { viewer, id } = this.#setup;
    if (this.#waiting.get(agent) !== reason) viewer.refuse({ id, instance: agent.id, reason });
    this.#waiting.set(agent, reason);
  }

  /** The last event that an instance logged before this tail was opened, by that instance's own clock. */
  async #seqAtOpening(agent: Agent): Promise<number | undefined> {
    const milliseconds = Math.ceil(performance.now() - this.#openedAt) + LATE_JOIN_MARGIN_MS;
    const query: Query = { type: "not", term: { type: "since", milliseconds } };
    const reply = await this.#setup.agents.ask(agent, "search", { id: randomUUID(), query, limit: 1 });
    return reply?.ok ? (reply.value.events[0]?.seq ?? 0) : undefined;
  }

  #stop(agent: Agent): void {
    const leg = this.#legs.get(agent);
    if (!leg) return;
    this.#legs.delete(agent);
    this.#setup.byLeg.delete(leg.id);
    this.#setup.agents.tell(agent, "tail.stop", { id: leg.id });
  }
}
