import type { Overview, ServiceHealth } from "@logtiller/shared/api/overview";
import { ACTIVITY } from "@logtiller/shared/limits";
import type { Notice } from "@logtiller/shared/protocol/tree";
import { type ServiceRef, serviceKey } from "@logtiller/shared/service-ref";
import type { Caller } from "../../access/caller.ts";
import type { Core } from "../../core.ts";
import { activeNow } from "../../storage/active-overrides.ts";
import type { Trees } from "../loggers/trees.ts";
import { knownServices } from "../services/known.ts";
import { ActivityCollector } from "../stats/activity.ts";
import { windowStart } from "../stats/counts.ts";
import { statusOf, troubledFirst } from "./health.ts";

/** Viewers of the same services share an overview while it is being made, and for this long after. */
const SHARED_MS = 1000;
const MOST_NOTICES = 10;
/** With one of these, the agent does not see all that the application logs. */
const BLIND_SPOTS = ["no-library", "not-bridged", "unsupported-version", "loaded-earlier"];

/** The health of every service. */
export class Overviews {
  readonly activity: ActivityCollector;
  readonly #core: Core;
  readonly #trees: Trees;
  readonly #shared = new Map<string, Promise<Overview>>();

  constructor(core: Core, trees: Trees) {
    this.#core = core;
    this.#trees = trees;
    this.activity = new ActivityCollector(core);
  }

  /** Of the services that the caller may see. No other service's agents are asked. */
  async read(caller: Caller, environment?: string): Promise<Overview> {
    const known = await knownServices(this.#core, { environment });
    const services = known.filter((service) => caller.may("viewer", service));
    const key = JSON.stringify(services);
    const shared = this.#shared.get(key);
    if (shared) return shared;

    const made = this.#make(services);
    this.#shared.set(key, made);
    const forget = () => this.#shared.delete(key);
    made.then(() => setTimeout(forget, SHARED_MS).unref(), forget);
    return made;
  }

  async #make(services: readonly ServiceRef[]): Promise<Overview> {
    const { db, agents } = this.#core;
    const [counts, factsOf] = await Promise.all([this.activity.collect({ services }), this.#trees.facts()]);
    const start = windowStart(counts.time);
    const by: ["environment", "service"] = ["environment", "service"];
    const crashed = { crashCaptureId: { not: null }, lastSeenAt: { gte: new Date(start) } };
    const [overrides, crashes] = (
      await Promise.all([
        db.override.groupBy({ by, where: activeNow(), _count: true }),
        db.instance.groupBy({ by, where: crashed, _count: true }),
      ])
    ).map((groups) => new Map(groups.map((group) => [serviceKey(group), group._count])));

    const healthOf = (service: ServiceRef): ServiceHealth => {
      const { events, warnings, errors, gaps } = counts.of(service);
      const connected = agents.presence.of(service);
      const notices = new Map<string, Notice>();
      for (const agent of connected) for (const one of factsOf(agent)?.notices ?? []) notices.set(one.message, one);
      const firstStarted = connected.reduce((first, { startedAt }) => Math.min(first, startedAt), Date.now());
      const health = {
        environment: service.environment,
        name: service.service,
        instances: connected.length,
        since: new Date(Math.max(start, firstStarted)).toISOString(),
        complete: gaps.length === 0 && ![...notices.values()].some(({ code }) => BLIND_SPOTS.includes(code)),
        events,
        warnings,
        errors,
        crashes: crashes?.get(serviceKey(service)) ?? 0,
        activeOverrides: overrides?.get(serviceKey(service)) ?? 0,
        notices: [...gaps, ...notices.values()].slice(0, MOST_NOTICES),
      };
      return { ...health, status: statusOf(health) };
    };
    return {
      time: new Date().toISOString(),
      start: new Date(start).toISOString(),
      bucketMs: ACTIVITY.bucketMs,
      services: troubledFirst(services.map(healthOf)),
    };
  }
}
