import type { Fix, RouteStep, Verdict } from "../../api/inspect.ts";
import type { OverrideRequest } from "../../api/overrides.ts";
import { findLevel } from "../../levels.ts";
import type { LoggerName } from "../../logger-names.ts";
import type { AppenderState } from "../../protocol/tree.ts";
import type { Capability } from "../../protocol/version.ts";
import type { Plan } from "../layering.ts";
import { judgeFilters, type KnownEvent } from "./filters.ts";
import { type Ancestry, loggerLabel } from "./hierarchy.ts";

/** Forwarding can multiply paths without end; no drawing needs more. */
const MAX_STEPS = 500;
/** What an override may hold. */
const MAX_FILTERS = 50;

export interface RouteContext {
  readonly event: KnownEvent;
  readonly ancestry: Ancestry;
  readonly appenders: readonly AppenderState[];
  readonly plan: Plan;
  /** A fix that lies over the override `beats`, if the agent can apply it. */
  fix(needs: Capability, label: string, request: OverrideRequest, beats?: string): Fix | undefined;
}

export function both(a: Verdict, b: Verdict): Verdict {
  return a === "no" || b === "no" ? "no" : a === "yes" ? b : a;
}

type Judgement = Pick<RouteStep, "passes" | "summary" | "cause" | "overrideId" | "fix">;

function judge({ name, threshold, filters, options }: AppenderState, context: RouteContext): Judgement {
  const { event, fix } = context;
  const { levels } = context.ancestry.library;
  const planned = context.plan.appenders.get(name);
  const level = event.level.name;

  const limits = context.ancestry.path.find(({ state }) => state?.appenderLimits)?.state?.appenderLimits;
  const limit = limits?.find(({ appender }) => appender === name);
  if (limit && event.level.value < (findLevel(limit.level, levels) ?? event.level).value) {
    return { passes: "no", summary: `"${name}" does not take ${level}, because of ${limit.cause}.` };
  }

  if (event.level.value < (findLevel(threshold ?? "", levels) ?? event.level).value) {
    const overrideId = planned?.threshold?.overrideId;
    const request = { appender: { name, threshold: level } };
    return {
      passes: "no",
      cause: "threshold",
      summary: `"${name}" has the threshold ${threshold}, which hides ${level}.`,
      overrideId,
      fix: fix("appenderThreshold", `Lower the threshold of "${name}" to ${level}`, request, overrideId),
    };
  }

  const { passes, index } = judgeFilters(filters, event, levels);
  if (passes === "yes") {
    const lossy = options.lossy === true ? ", but sends it on only if its evaluator triggers soon enough" : "";
    return { passes, summary: `"${name}" takes it${lossy}.` };
  }
  const overrideId = planned?.filters?.overrideId;
  const filter = `Filter ${index + 1} of "${name}" (${filters[index]?.type})`;
  // Letting this logger past opens less than removing the filter would.
  const opening = event.logger
    ? { type: "LoggerMatch", loggerToMatch: event.logger }
    : { type: "LevelMatch", levelToMatch: level };
  const label = `Let ${event.logger || level} past the filters of "${name}"`;
  const request = { appender: { name, filters: [opening, ...filters] } };
  return {
    passes,
    cause: "filter",
    summary: passes === "no" ? `${filter} denies it.` : `${filter} decides by what the event holds.`,
    overrideId,
    fix: filters.length < MAX_FILTERS ? fix("appenderFilters", label, request, overrideId) : undefined,
  };
}

/** The way from a logger through its own and its ancestors' appenders. `enabled`: whether the event sets out on it. */
export function appenderSteps(context: RouteContext, enabled: Verdict): RouteStep[] {
  const { ancestry, plan, fix } = context;
  const appenders = new Map(context.appenders.map((appender) => [appender.name, appender]));
  const steps: RouteStep[] = [];

  const visit = (name: string, logger: LoggerName, via: string[], reached: Verdict) => {
    const appender = appenders.get(name);
    if (!appender || via.includes(name) || steps.length >= MAX_STEPS) return;
    const judgement = judge(appender, context);
    steps.push({ kind: "appender", reached, logger, appender: name, via, ...judgement });
    const onward = both(both(reached, judgement.passes), appender.options.lossy === true ? "depends" : "yes");
    for (const target of appender.appenders ?? []) visit(target, logger, [...via, name], onward);
  };

  for (const [index, { name: logger, state }] of ancestry.path.entries()) {
    if (!state) continue;
    const label = loggerLabel(logger);
    const planned = plan.loggers.get(logger);
    for (const name of state.appenders) visit(name, logger, [], enabled);
    for (const name of state.configuredAppenders?.filter((each) => !state.appenders.includes(each)) ?? []) {
      const overrideId = planned?.attachments.get(name)?.overrideId;
      steps.push({
        kind: "detached",
        reached: enabled,
        passes: "no",
        summary: `An override has detached "${name}" from ${label}.`,
        logger,
        appender: name,
        overrideId,
        fix: fix("attach", `Attach "${name}" to ${label} again`, { logger, attach: [name] }, overrideId),
      });
    }
    if (state.additivity || logger === null) continue;

    const beyond = new Set(ancestry.path.slice(index + 1).flatMap((ancestor) => ancestor.state?.appenders ?? []));
    const overrideId = planned?.additivity?.overrideId;
    const missed = [...beyond].map((name) => `"${name}"`).join(", ");
    if (beyond.size > 0) {
      steps.push({
        kind: "additivity",
        reached: enabled,
        passes: "no",
        summary: `Additivity is off on ${label}, so the event does not go on to ${missed}.`,
        logger,
        overrideId,
        fix: fix("additivity", `Turn additivity on for ${label}`, { logger, additivity: true }, overrideId),
      });
    }
    break;
  }
  return steps.length > 0 ? steps : [nowhere(context, enabled)];
}

function nowhere({ event: { logger }, ancestry, appenders, fix }: RouteContext, reached: Verdict): RouteStep {
  const own = appenders.filter(
    ({ library }) => library === (ancestry.inFirstLibrary ? undefined : ancestry.library.name),
  );
  const name = (own.find(({ type }) => type.includes("Console")) ?? own[0])?.name;
  return {
    kind: "nowhere",
    reached,
    passes: "no",
    summary: `No appender is attached on the way from ${loggerLabel(logger)}.`,
    logger,
    fix: name ? fix("attach", `Attach "${name}" to ${loggerLabel(logger)}`, { logger, attach: [name] }) : undefined,
  };
}
