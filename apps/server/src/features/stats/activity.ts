import { ACTIVITY } from "@logtiller/shared/limits";
import type { Activity } from "@logtiller/shared/protocol/activity";
import type { Notice } from "@logtiller/shared/protocol/tree";
import { type ServiceRef, serviceKey, serviceRef } from "@logtiller/shared/service-ref";
import { RELAY_MS } from "../../agents/hub.ts";
import type { Agent } from "../../agents/presence.ts";
import type { Procedure } from "../../cluster/cluster.ts";
import type { Core } from "../../core.ts";
import { groupBy } from "../../lib/collections.ts";
import { mapInSlices } from "../../lib/pacing.ts";
import { RunningSum } from "../../lib/running-sum.ts";
import { askActivity, countsItself, type InstanceActivity } from "./ask-activity.ts";
import { addSeries, bucketOf, emptySeries, sumLoggers } from "./counts.ts";
import { Poller, readMs } from "./poller.ts";

/** An answer serves this long, or longer where that keeps a server's questions to about 300 a second. */
const FRESH_MS = 4000;
const FRESH_MS_PER_AGENT = 3;
/** Searching an older agent's buffer is more work for it and for us. */
const OLDER_AGENT_FACTOR = 4;

export interface ActivityQuestion {
  readonly services: readonly ServiceRef[];
  readonly instance?: string;
  /** Also count by logger. */
  readonly loggers?: boolean;
}

/** The sum over some instances of one service. */
interface Sum extends Activity {
  /** The instances whose counts are up to date, and those of them whose counts are only lower bounds. */
  answered: number;
  partial: number;
}

export interface ServiceCounts extends Activity {
  /** Why the counts are only lower bounds. */
  readonly gaps: Notice[];
}

function add(time: number, parts: readonly Sum[]): Sum {
  const sum: Sum = { time, ...emptySeries(), answered: 0, partial: 0 };
  for (const part of parts) {
    addSeries(sum, part);
    sum.answered += part.answered;
    sum.partial += part.partial;
  }
  return { ...sum, loggers: sumLoggers(parts.flatMap(({ loggers = [] }) => loggers)) };
}

function gapsOf({ answered, partial }: Sum, connected: number): Notice[] {
  const some = (count: number) => (connected === 1 ? "The instance" : `${count} of ${connected} instances`);
  const gaps: Notice[] = [];
  if (answered < connected) {
    const message = `${some(connected - answered)} did not answer, so recent errors may be missing.`;
    gaps.push({ code: "unanswered", message });
  }
  if (partial > 0) {
    const minutes = (ACTIVITY.buckets * ACTIVITY.bucketMs) / 60_000;
    const message = `${some(partial)} could count only part of the last ${minutes} minutes. Upgrade the agent for full counts.`;
    gaps.push({ code: "older-agent", message });
  }
  return gaps;
}

/** Recent counts of events, warnings and errors. Each server asks and sums its own agents, and only while somebody looks. */
export class ActivityCollector {
  readonly #agents: Core["agents"];
  readonly #sums: Procedure<ActivityQuestion, [service: string, Sum][]>;

  constructor({ agents, cluster }: Core) {
    this.#agents = agents;
    const [plain, byLogger] = [false, true].map(
      (loggers) => new Poller((agent) => askActivity(agents, agent, loggers)),
    ) as [Poller<InstanceActivity>, Poller<InstanceActivity>];

    this.#sums = cluster.procedure("activity.sums", async (question) => {
      const here = this.#asked(question).filter(({ serverId }) => serverId === cluster.serverId);
      const freshMs = Math.max(FRESH_MS, here.length * FRESH_MS_PER_AGENT);
      const readings = await (question.loggers ? byLogger : plain).read(
        here,
        (agent) => freshMs * (countsItself(agent) ? 1 : OLDER_AGENT_FACTOR),
      );
      const time = bucketOf(Date.now());
      const sums = new Map<string, RunningSum<Sum>>();
      await mapInSlices(readings, ({ agent, answer, current }) => {
        const sum = sums.get(serviceKey(agent)) ?? new RunningSum<Sum>((parts) => add(time, parts));
        sums.set(serviceKey(agent), sum);
        // A silent instance's last counts stay in, since its errors may be why it is silent.
        if (answer) sum.add({ answered: Number(current), ...answer, partial: Number(current && !!answer.partial) });
      });
      return [...sums].map(([key, sum]): [string, Sum] => [key, sum.finish()]);
    });
  }

  /** The counts of each service that was asked about. They all end with the bucket that began at `time`. */
  async collect(question: ActivityQuestion): Promise<{ time: number; of(service: ServiceRef): ServiceCounts }> {
    const asked = this.#asked(question);
    const sent = { ...question, services: question.services.map(serviceRef) };
    const byServer = [...groupBy(asked, ({ serverId }) => serverId)];
    const answers = await Promise.all(byServer.map(([id, own]) => this.#sums(id, sent, readMs(own.length) + RELAY_MS)));
    const sums = groupBy(
      answers.flatMap((answer) => answer ?? []),
      ([key]) => key,
    );
    const connected = groupBy(asked, serviceKey);
    const time = bucketOf(Date.now());
    return {
      time,
      of(service) {
        const key = serviceKey(service);
        const sum = add(time, sums.get(key)?.map(([, part]) => part) ?? []);
        return { ...sum, gaps: gapsOf(sum, connected.get(key)?.length ?? 0) };
      },
    };
  }

  #asked({ services, instance }: ActivityQuestion): Agent[] {
    return services.flatMap((service) => this.#agents.list({ ...serviceRef(service), instance }));
  }
}
