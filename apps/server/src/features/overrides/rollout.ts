import { isDeepStrictEqual } from "node:util";
import type { Report } from "@logtiller/shared/protocol/agent";
import type { OverrideResult, OverrideSet, WireOverride } from "@logtiller/shared/protocol/overrides";
import { needsNewerAgent } from "@logtiller/shared/rules/older-agents";
import { without } from "@logtiller/shared/rules/supersede";
import { readsTrace } from "@logtiller/shared/traces";
import type { Agent } from "../../agents/presence.ts";
import { groupBy } from "../../lib/collections.ts";
import { within } from "../../lib/deadline.ts";
import type { InstanceState, OverrideRow } from "./stored.ts";

/** An agent that has not answered a set for this long is sent it once more. */
const SILENCE_MS = 10_000;
/** Such an agent is still sent a condition on `trace_id`, because applications have always been able to log their own. */
const READS_NO_TRACE =
  "This version of the agent does not read the active trace, so the condition matches only where the application itself logs trace_id. Upgrade the agent.";

type Status = NonNullable<Report["status"]>;
export type Target = Pick<OverrideRow, "id" | "instance">;

/** What the instances have made of an active override. */
export interface Progress {
  readonly instances: InstanceState[];
  /** At least one instance has checked all of it, and put it in force. */
  readonly accepted: boolean;
}

/** What one agent was last sent, and what it last said. */
interface Delivery {
  /** Those that were meant for it. */
  overrides: readonly WireOverride[];
  /** The results that the server gives in its place, for those that it was too old to be sent. */
  withheld: readonly OverrideResult[];
  /** On the monotonic clock. */
  sentAt: number;
  /** How often it has been sent the present revision. */
  attempts: number;
  /** With the revision as it is stored. */
  status?: Status;
  /** A status that has been found to agree with `overrides`, and need not be compared again. */
  agreed?: Status;
}

function stateOf(id: string, result: OverrideResult | undefined, fromTree: string[] = []): InstanceState {
  if (!result) return { id, state: "pending" };
  if (result.state === "failed" || result.state === "exhausted") return { id, state: "failed", reason: result.reason };
  const warnings = result.warnings ? [...new Set([...fromTree, ...result.warnings])] : fromTree;
  return { id, state: "applied", reason: result.reason, warnings: warnings.length > 0 ? warnings : undefined };
}

/** An agent checks an appender's options only as it uses them, which it does not while its own override covers them. */
function goesUnchecked(id: string, overrides: readonly WireOverride[]): boolean {
  const { instance, appender, create } = overrides.find((override) => override.id === id) ?? {};
  const checkedInUse = { logger: null, appender, create };
  return !instance && overrides.some((other) => other.instance && without(checkedInUse, other) !== checkedInUse);
}

function agrees({ results }: Status, overrides: readonly WireOverride[]): boolean {
  const missing = new Set(overrides.map(({ id }) => id));
  const extra = results.filter(({ id, state }) => !missing.delete(id) && state === "applied");
  return extra.length === 0 && missing.size === 0;
}

/** One service's stored state as this server last read it, and what each of its agents here has made of it. */
export class Rollout {
  revision = -1;
  rows: OverrideRow[] = [];
  readonly #deliveries = new Map<Agent, Delivery>();
  readonly #waiters = new Set<{ revision: number; awaited: Set<Agent>; done(): void }>();
  /** Agents ignore a lower revision than they have, so once the stored one has gone back, they are sent it plus this. */
  #offset = 0;
  /** The first revision that was sent with the present offset. */
  #firstSent = 0;

  get agents(): Agent[] {
    return [...this.#deliveries.keys()];
  }

  /** Takes what is stored. `diverged`: it does not follow from what was stored before, as after a restored backup. */
  update(revision: number, rows: OverrideRow[]): "same" | "newer" | "diverged" {
    if (revision === this.revision && isDeepStrictEqual(rows, this.rows)) return "same";
    const diverged = revision <= this.revision;
    if (diverged) {
      this.#firstSent = this.revision + this.#offset + 1;
      this.#offset = this.#firstSent - revision;
    }
    for (const delivery of this.#deliveries.values()) {
      delivery.attempts = 0;
      if (diverged) delivery.status = undefined;
    }
    this.revision = revision;
    this.rows = rows;
    return diverged ? "diverged" : "newer";
  }

  setOf(overrides: WireOverride[]): OverrideSet {
    return { revision: this.revision + this.#offset, overrides };
  }

  /** Notes that the agents are being sent the set. Returns them in groups that get the same of it. */
  deliver(agents: readonly Agent[], set: OverrideSet): { alike: Agent[]; own: OverrideSet; whole: boolean }[] {
    const singledOut = new Set(set.overrides.map(({ instance }) => instance));
    const kindOf = ({ id, capabilities }: Agent) => JSON.stringify(singledOut.has(id) ? id : capabilities);
    const sentAt = performance.now();
    return [...groupBy(agents, kindOf).values()].map((alike) => {
      const [{ id, capabilities }] = alike;
      const meant = set.overrides.filter(({ instance }) => (instance ?? id) === id);
      const withheld = meant.flatMap((override): OverrideResult[] => {
        const reason = needsNewerAgent(override, meant, capabilities);
        return reason ? [{ id: override.id, state: "failed", reason }] : [];
      });
      const overrides = meant.filter(({ id }) => !withheld.some((result) => result.id === id));
      for (const agent of alike) {
        const { status, attempts = 0 } = this.#deliveries.get(agent) ?? {};
        this.#deliveries.set(agent, { overrides, withheld, sentAt, attempts: attempts + 1, status });
      }
      return { alike, own: { ...set, overrides }, whole: withheld.length === 0 };
    });
  }

  /** @returns Whether the report is about the present revision. */
  report(agent: Agent, { revision: sent, results }: Status): boolean {
    const delivery = this.#deliveries.get(agent);
    if (!delivery || sent < this.#firstSent) return false;
    const revision = sent - this.#offset;
    delivery.status = { revision, results };
    this.#settle(agent, revision);
    return revision >= this.revision;
  }

  leave(agent: Agent): void {
    this.#deliveries.delete(agent);
    this.#settle(agent, Number.POSITIVE_INFINITY);
  }

  /** The agents that should be sent the set again, and why. `first`: they have not been sent it again before. */
  outOfStep(): { agent: Agent; why: string; first: boolean }[] {
    const found: { agent: Agent; why: string; first: boolean }[] = [];
    for (const [agent, delivery] of this.#deliveries) {
      const { overrides, status, agreed, sentAt, attempts } = delivery;
      const first = attempts === 1;
      if (!status || status.revision < this.revision) {
        if (first && performance.now() - sentAt > SILENCE_MS) found.push({ agent, why: "has not answered", first });
      } else if (status === agreed || agrees(status, overrides)) delivery.agreed = status;
      else found.push({ agent, why: "reports other overrides than are stored", first });
    }
    return found;
  }

  /** Resolves as soon as the last of the agents has reported this revision or left, or else when the time is up. */
  async reached(revision: number, instance: string | null, timeoutMs: number): Promise<void> {
    const behind = this.#meantFor(instance).filter(([, { status }]) => !status || status.revision < revision);
    if (behind.length === 0) return;
    const waiter = { revision, awaited: new Set(behind.map(([agent]) => agent)), done: () => {} };
    this.#waiters.add(waiter);
    const all = new Promise<void>((resolve) => {
      waiter.done = resolve;
    });
    await within(timeoutMs, all);
    this.#waiters.delete(waiter);
  }

  /** An agent that has yet to report `revision` is pending, whatever it said before. */
  progress({ id, instance }: Target, revision = 0, warnings?: Map<string, string[]>): Progress {
    let accepted = false;
    const instances = this.#meantFor(instance).map(([agent, { overrides, withheld, status }]) => {
      const reported = status && status.revision >= revision ? status.results : [];
      const result = withheld.find((each) => each.id === id) ?? reported.find((each) => each.id === id);
      accepted ||= result !== undefined && result.state !== "failed" && !goesUnchecked(id, overrides);
      const { when } = overrides.find((each) => each.id === id) ?? {};
      const outdated = readsTrace(when) && !agent.capabilities.includes("traces") ? [READS_NO_TRACE] : [];
      return stateOf(agent.id, result, [...(warnings?.get(agent.id) ?? []), ...outdated]);
    });
    return { instances, accepted };
  }

  #meantFor(instance: string | null): [Agent, Delivery][] {
    return [...this.#deliveries].filter(([{ id }]) => instance === null || id === instance);
  }

  #settle(agent: Agent, revision: number): void {
    for (const waiter of this.#waiters) {
      if (revision >= waiter.revision && waiter.awaited.delete(agent) && waiter.awaited.size === 0) waiter.done();
    }
  }
}
