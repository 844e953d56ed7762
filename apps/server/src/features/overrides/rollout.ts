import type { Override } from "@logtiller/shared/api/overrides";
import type { Report } from "@logtiller/shared/protocol/agent";
import type { OverrideResult, OverrideSet } from "@logtiller/shared/protocol/overrides";
import type { Agent } from "../../agents/presence.ts";
import { within } from "../../lib/deadline.ts";
import { type OverrideRow, toWire } from "./stored.ts";

export type InstanceState = Override["instances"][number];
type Status = NonNullable<Report["status"]>;

function stateOf(id: string, result: OverrideResult | undefined, fromTree: string[] = []): InstanceState {
  if (!result) return { id, state: "pending" };
  if (result.state === "failed" || result.state === "exhausted") return { id, state: "failed", reason: result.reason };
  const warnings = [...new Set([...fromTree, ...(result.warnings ?? [])])];
  return { id, state: "applied", reason: result.reason, warnings: warnings.length > 0 ? warnings : undefined };
}

/** One service's desired state on this server, and what each of its agents here has made of it. */
export class Rollout {
  revision = -1;
  rows: OverrideRow[] = [];
  readonly statuses = new Map<Agent, Status | undefined>();
  readonly #waiters = new Set<{ revision: number; awaited: Set<Agent>; done(): void }>();

  toSet(): OverrideSet {
    return { revision: this.revision, overrides: this.rows.map(toWire).filter(({ remainingMs }) => remainingMs !== 0) };
  }

  report(agent: Agent, status: Status): void {
    this.statuses.set(agent, status);
    this.#settle(agent, status.revision);
  }

  leave(agent: Agent): void {
    this.statuses.delete(agent);
    this.#settle(agent, Number.POSITIVE_INFINITY);
  }

  /** Resolves as soon as the last of the agents has reported this revision or left, or else when the time is up. */
  async reached(revision: number, instance: string | null, timeoutMs: number): Promise<void> {
    const awaited = new Set(this.#agents(instance).filter((agent) => !this.#statusAt(agent, revision)));
    if (awaited.size === 0) return;
    const waiter = { revision, awaited, done: () => {} };
    this.#waiters.add(waiter);
    const all = new Promise<void>((resolve) => {
      waiter.done = resolve;
    });
    await within(timeoutMs, all);
    this.#waiters.delete(waiter);
  }

  /** An agent that has yet to report `revision` is pending, whatever it said before. */
  states(
    { id, instance }: Pick<OverrideRow, "id" | "instance">,
    revision = 0,
    warnings?: Map<string, string[]>,
  ): InstanceState[] {
    return this.#agents(instance).map((agent) =>
      stateOf(
        agent.id,
        this.#statusAt(agent, revision)?.results.find((result) => result.id === id),
        warnings?.get(agent.id),
      ),
    );
  }

  #statusAt(agent: Agent, revision: number): Status | undefined {
    const status = this.statuses.get(agent);
    return status && status.revision >= revision ? status : undefined;
  }

  #agents(instance: string | null): Agent[] {
    return [...this.statuses.keys()].filter(({ id }) => instance === null || id === instance);
  }

  #settle(agent: Agent, revision: number): void {
    for (const waiter of this.#waiters) {
      if (revision >= waiter.revision && waiter.awaited.delete(agent) && waiter.awaited.size === 0) waiter.done();
    }
  }
}
