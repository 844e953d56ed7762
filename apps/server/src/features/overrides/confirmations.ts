import { needsNewerAgent } from "@logtiller/shared/rules/older-agents";
import { type ServiceRef, serviceRef } from "@logtiller/shared/service-ref";
import { RELAY_MS } from "../../agents/hub.ts";
import { BEHIND_FIRST_RELEASE } from "../../agents/presence.ts";
import type { Procedure } from "../../cluster/cluster.ts";
import type { Core } from "../../core.ts";
import { compareText } from "../../lib/collections.ts";
import { within } from "../../lib/deadline.ts";
import { pace } from "../../lib/time-slices.ts";
import type { Trees } from "../loggers/trees.ts";
import type { Distributor } from "./distributor.ts";
import type { Holdings } from "./holdings.ts";
import type { Progress, Target } from "./rollout.ts";
import { type InstanceState, type OverrideRow, settingsOf, toWire } from "./stored.ts";

const CONFIRMATION_MS = 2000;

/** A revision to wait for, on one instance or (`null`) on all. */
export interface Awaited {
  readonly revision: number;
  readonly instance: string | null;
}

type Question = ServiceRef & { targets: Target[]; awaited?: Awaited };

/** Stands for any agent of release 0.1.0 that takes changes. What else those declared makes no difference here. */
const FIRST_CAPABILITIES = ["level"];

/** A server of release 0.1.0 and its agents may answer "applied" for a later kind of override, of which they have ignored a part. */
function fromFirstRelease(row: OverrideRow, instances: InstanceState[] = []): Progress {
  if (needsNewerAgent(toWire(row, null), [], FIRST_CAPABILITIES)) {
    const unknown = instances.map(({ id }): InstanceState => ({ id, state: "pending", reason: BEHIND_FIRST_RELEASE }));
    return { instances: unknown, accepted: false };
  }
  return { instances, accepted: instances.some(({ state }) => state === "applied") };
}

/** Gathers from all servers what their agents have made of active overrides. */
export class Confirmations {
  readonly #agents: Core["agents"];
  readonly #ask: Procedure<Question, Progress[] | undefined>;
  /** The same question as servers of release 0.1.0 ask and answer it. */
  readonly #askFirstRelease: Procedure<Question, InstanceState[][] | undefined>;

  constructor({ agents, cluster }: Core, distributor: Distributor, holdings: Holdings, trees: Trees) {
    this.#agents = agents;
    const progressHere = async ({ targets, awaited, ...service }: Question) => {
      const rollout = distributor.rolloutOf(service);
      if (!rollout) return undefined;
      if (awaited) {
        const start = performance.now();
        // After a restored backup, revisions cannot be compared until the change has been read.
        await within(CONFIRMATION_MS, distributor.caughtUp(service));
        const leftMs = CONFIRMATION_MS - (performance.now() - start);
        await Promise.all([rollout.reached(awaited.revision, awaited.instance, leftMs), holdings.flush()]);
      }
      await pace();
      const active = rollout.rows.map((row) => ({
        ...settingsOf(row),
        id: row.id,
        instance: row.instance,
        group: row.groupId,
      }));
      const levels = active.filter(
        ({ id, level, keep }) => (level || keep === "all") && targets.some((target) => target.id === id),
      );
      const warnings = new Map(trees.localWarnings(service, levels, active).map((each, at) => [levels[at]?.id, each]));
      return targets.map((target) => rollout.progress(target, awaited?.revision, warnings.get(target.id)));
    };
    this.#ask = cluster.procedure("overrides.progress", progressHere);
    this.#askFirstRelease = cluster.procedure("overrides.states", async (question: Question) =>
      (await progressHere(question))?.map(({ instances }) => instances),
    );
  }

  /** For each override, the state of every connected instance that it is meant for. */
  async gather(service: ServiceRef, overrides: readonly OverrideRow[], awaited?: Awaited): Promise<Progress[]> {
    const filter = { ...serviceRef(service), instance: awaited?.instance ?? undefined };
    const targets = overrides.map(({ id, instance }) => ({ id, instance }));
    const question = { ...serviceRef(service), targets, awaited };
    const serverIds = new Set(this.#agents.list(filter).map(({ serverId }) => serverId));
    const timeoutMs = (awaited ? CONFIRMATION_MS : RELAY_MS) + RELAY_MS;
    const ask = async (serverId: string) => {
      if (!this.#agents.presence.isFirstRelease(serverId)) return this.#ask(serverId, question, timeoutMs);
      const states = await this.#askFirstRelease(serverId, question, timeoutMs);
      return states && overrides.map((row, index) => fromFirstRelease(row, states[index]));
    };
    const answers = await Promise.all([...serverIds].map(ask));

    const progress: Progress[] = [];
    for (const [index, { instance }] of targets.entries()) {
      await pace();
      const heard = answers.flatMap((answer) => answer?.[index] ?? []);
      const states = new Map<string, InstanceState>();
      for (const { instances } of heard) for (const state of instances) states.set(state.id, state);
      // Listed again, because an instance that has left meanwhile is not waited for.
      for (const { id } of this.#agents.list(filter)) {
        if ((instance ?? id) !== id || states.has(id)) continue;
        states.set(id, { id, state: "pending", reason: "Its server has not answered" });
      }
      if (instance !== null && !states.has(instance)) {
        states.set(instance, { id: instance, state: "pending", reason: "It is not connected" });
      }
      await pace();
      progress.push({
        instances: [...states.values()].sort((a, b) => compareText(a.id, b.id)),
        accepted: heard.some(({ accepted }) => accepted),
      });
    }
    return progress;
  }
}
