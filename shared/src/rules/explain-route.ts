import type { RouteExplanation, RouteStep, Verdict } from "../api/inspect.ts";
import { ALL, findLevel, type Level } from "../levels.ts";
import type { LoggerName } from "../logger-names.ts";
import type { Condition, WireOverride } from "../protocol/overrides.ts";
import type { Tree } from "../protocol/tree.ts";
import { admit, DEFAULT_GATE, deriveGate, type Gate } from "./gate.ts";
import { type ExtraLevel, planOverrides } from "./layering.ts";
import { appenderSteps, both, type RouteContext } from "./route/appender-steps.ts";
import { ancestryOf, type Hierarchy, levelIn, loggerLabel } from "./route/hierarchy.ts";
import { statementSteps } from "./route/statement-steps.ts";

export interface RouteQuestion {
  readonly logger: LoggerName;
  readonly level: string;
  readonly message?: string;
  /** When absent, levels that hold only in some contexts leave the answer open. */
  readonly context?: Condition;
}

function contextFor(tree: Hierarchy, overrides: readonly WireOverride[], question: RouteQuestion): RouteContext {
  const ancestry = ancestryOf(tree, question.logger);
  const { library, followsRoot, path } = ancestry;
  const knows = (name: string | undefined) => name === undefined || findLevel(name, library.levels);
  const own = overrides.filter(
    ({ logger, level, appender }) => knows(level) && (followsRoot || logger !== null || appender),
  );
  return {
    event: { ...question, level: levelIn(library, question.level) },
    ancestry,
    appenders: tree.appenders,
    plan: planOverrides(own, (name) => findLevel(name, library.levels) ?? ALL),
    fix(needs, label, request, beats) {
      const locked = path.some(({ name, state }) => name === request.logger && state?.locked);
      const foreignRoot = request.logger === null && !followsRoot;
      if (!library.capabilities.includes(needs) || locked || foreignRoot) return undefined;
      const instance = overrides.find(({ id }) => id === beats)?.instance;
      return { label, request: instance === undefined ? request : { ...request, instance } };
    },
  };
}

function gateOf({ ancestry: { path, library, followsRoot }, plan }: RouteContext): Gate {
  return path.reduceRight((parent, { name, state }) => {
    const planned = name === null && !followsRoot ? undefined : plan.loggers.get(name);
    const level = findLevel(state?.configuredLevel ?? "", library.levels);
    if (!level || !state?.levelYields) return deriveGate(parent, name, level, planned);
    const floor = Math.min(level.value, ...parent.extras.map((extra) => extra.level.value));
    const own = parent.overrideId ? parent : { level, from: name, configured: level, extras: parent.extras, floor };
    return deriveGate(own, name, undefined, planned);
  }, DEFAULT_GATE);
}

const conditionText = ({ when = [] }: ExtraLevel) => when.map(([key, value]) => `${key} is ${value}`).join(" and ");

/** The step's `passes` is about appenders; `forConsole` can be more. */
function levelStep(context: RouteContext): { step: RouteStep; forConsole: Verdict } {
  const { logger, level, context: given } = context.event;
  const gate = gateOf(context);
  const supplied = gate.from === logger ? "has the level" : "inherits the level";
  const origin = `${gate.from === logger ? "" : ` from ${loggerLabel(gate.from)}`}${gate.overrideId ? " (an override)" : ""}`;
  const cause = !gate.overrideId && context.ancestry.path.find(({ name }) => name === gate.from)?.state?.levelCause;
  const fact = `${logger === null ? "The root" : loggerLabel(logger)} ${supplied} ${gate.level.name}${origin}${cause ? `, by ${cause}` : ""}`;
  const step = { kind: "level", reached: "yes", logger: gate.from, overrideId: gate.overrideId } as const;
  if (level.value >= gate.level.value) {
    return { step: { ...step, passes: "yes", summary: `${fact}, so ${level.name} is enabled.` }, forConsole: "yes" };
  }

  const admitted = admit(gate, level.value, given ?? {}) as ExtraLevel | undefined;
  const conditional = gate.extras.filter((extra) => extra.when && level.value >= extra.level.value);
  const open = given === undefined ? conditional : [];
  const passes = admitted && !admitted.consoleOnly ? "yes" : open.some((e) => !e.consoleOnly) ? "depends" : "no";
  const exceptions = [...new Set([...(admitted ? [admitted] : []), ...conditional])].map((extra) =>
    [extra.consoleOnly && "in Logtiller only", extra.when && `where ${conditionText(extra)}`].filter(Boolean).join(" "),
  );
  const summary =
    exceptions.length > 0
      ? `${fact}, but ${level.name} is enabled ${exceptions.join(", and ")}.`
      : `${fact}, so ${level.name} is disabled.`;
  const own = context.plan.loggers.get(logger)?.level?.overrideId;
  const label = `Set ${level.name} on ${loggerLabel(logger)}`;
  const fix = passes === "yes" ? undefined : context.fix("level", label, { logger, level: level.name }, own);
  return {
    step: { ...step, overrideId: admitted?.overrideId ?? step.overrideId, passes, summary, fix },
    forConsole: admitted ? "yes" : open.length > 0 ? "depends" : "no",
  };
}

function thresholdStep(context: RouteContext, threshold: Level, reached: Verdict): RouteStep {
  const { name, value } = context.event.level;
  const overrideId = context.plan.threshold?.overrideId;
  const fact = `The repository threshold is ${threshold.name}`;
  if (value >= threshold.value) return { kind: "threshold", reached, passes: "yes", summary: `${fact}.`, overrideId };
  const fix = context.fix("threshold", `Lower the repository threshold to ${name}`, { threshold: name }, overrideId);
  const summary = `${fact}, which disables ${name} on every logger.`;
  return { kind: "threshold", reached, passes: "no", summary, overrideId, fix };
}

/**
 * What would become of an event on one instance, step by step. Steps after a stop are judged too, so that every
 * obstacle shows at once.
 * @param overrides Those that the instance has applied, oldest first.
 * @throws RangeError if the logger's library has no such level.
 */
export function explainRoute(
  tree: Tree,
  overrides: readonly WireOverride[],
  question: RouteQuestion,
): RouteExplanation {
  const context = contextFor(tree, overrides, question);
  const { library, inFirstLibrary, path } = context.ancestry;
  const { step: level, ...byLevel } = levelStep(context);
  const {
    steps: statements,
    forAppenders,
    forConsole,
  } = statementSteps(context, overrides, { ...byLevel, forAppenders: level.passes });
  const repositoryThreshold = (inFirstLibrary && findLevel(tree.threshold, library.levels)) || ALL;
  const threshold = thresholdStep(context, repositoryThreshold, forConsole);

  const hidden = path.some(({ state }) => state?.hidden);
  const buffer: RouteStep = {
    kind: "console",
    reached: both(forConsole, threshold.passes),
    passes: hidden ? "no" : "yes",
    summary: hidden
      ? 'The application hides these events from the console (the agent\'s option "hiddenLoggers").'
      : "The agent keeps it for searches and tails, whatever the appenders do.",
  };

  const appenders = appenderSteps(context, both(forAppenders, threshold.passes));
  const forwarders = new Set(tree.appenders.filter((each) => each.appenders).map(({ name }) => name));
  const endings = appenders
    .filter(({ appender = "" }) => !forwarders.has(appender))
    .map(({ reached, passes }) => both(reached, passes));
  return {
    logger: question.logger,
    level: context.event.level.name,
    buffered: both(buffer.reached, buffer.passes),
    written: endings.includes("yes") ? "yes" : endings.includes("depends") ? "depends" : "no",
    steps: [level, ...statements, threshold, buffer, ...appenders],
  };
}

/** What the appenders would do with an event once its level is enabled. Empty for a level that the library lacks. */
export function appenderRoute(tree: Hierarchy, logger: LoggerName, level: string): RouteStep[] {
  if (!findLevel(level, ancestryOf(tree, logger).library.levels)) return [];
  return appenderSteps(contextFor(tree, [], { logger, level }), "yes");
}
