import type { RouteStep } from "../../api/inspect.ts";
import type { LoggerName } from "../../logger-names.ts";
import type { AppenderState } from "../../protocol/tree.ts";
import { appenderRoute } from "../explain-route.ts";
import { ancestryOf, type Hierarchy, loggerLabel } from "../route/hierarchy.ts";

/** How many of the descendants that have appenders of their own are judged too. */
const MOST_BRANCHES = 20;

interface Delivery {
  /** The appenders whose threshold or filters are sure to drop the level. */
  readonly stops: RouteStep[];
  /** Some appender may write it. */
  readonly written: boolean;
}

function deliveryOf(tree: Hierarchy, logger: LoggerName, level: string): Delivery {
  const steps = appenderRoute(tree, logger, level).filter(
    ({ kind, reached }) => kind === "appender" && reached !== "no",
  );
  const stateOf = ({ appender }: RouteStep) => tree.appenders.find(({ name }) => name === appender) as AppenderState;
  // A filter that names a descendant drops this logger's own events, and may well take that descendant's.
  const choosesDescendant = (step: RouteStep) =>
    step.cause === "filter" &&
    stateOf(step).filters.some(
      ({ type, loggerToMatch }) =>
        type === "LoggerMatch" && loggerToMatch !== logger && String(loggerToMatch).startsWith(logger ?? ""),
    );
  // A stop with no cause is one of a logger's `appenderLimits`. The agent warns of those that a change does not lift.
  const stops = steps.filter((step) => step.passes === "no" && step.cause && !choosesDescendant(step));
  return {
    stops: [...new Map(stops.map((step) => [step.appender, step])).values()],
    written: steps.some((step) => !stops.includes(step) && (step.passes === "no" || !stateOf(step).appenders?.length)),
  };
}

function describeStop({ appender, cause, fix }: RouteStep, tree: Hierarchy, level: string): string {
  const { threshold, type, options } = tree.appenders.find(({ name }) => name === appender) as AppenderState;
  // The agent cannot see into the worker thread of a pino transport, and reports the default level of its targets.
  if (type === "transport" && options.note) {
    return `${level} may not show in ${appender}: each target of a pino transport has its own level, info by default. Lower it in the application.`;
  }
  const where = fix ? "on the Appenders page" : "in the application";
  return cause === "threshold"
    ? `${level} does not show in ${appender} (threshold ${threshold}). Lower that threshold ${where}.`
    : `${level} does not show in ${appender} (a filter denies it). Change that filter ${where}.`;
}

/**
 * Why the application's own logs would lack a logger's events of this level. An appender that never took the logger's
 * usual events, such as a file for errors, is named only when no other appender takes the level either.
 */
export function appenderProblems(
  tree: Hierarchy,
  logger: LoggerName,
  level: string,
  usualLevel: string,
  descendants: Hierarchy["loggers"],
): string[] {
  const { library, inFirstLibrary, path } = ancestryOf(tree, logger);
  // Some libraries have no outputs that an agent can list.
  if (!tree.appenders.some((each) => each.library === (inFirstLibrary ? undefined : library.name))) return [];

  const branches = descendants.filter(({ appenders }) => appenders.length > 0).slice(0, MOST_BRANCHES);
  const deliveries = [
    { name: logger, reached: true },
    ...branches.map(({ name, configuredLevel, overrideLevel }) => ({
      name,
      reached: !configuredLevel && !overrideLevel,
    })),
  ].map((each) => ({ ...each, ...deliveryOf(tree, each.name, level) }));
  const written = deliveries.some((delivery) => delivery.written);
  const stops = deliveries.flatMap(({ name, reached, stops }) => {
    const usual = written && stops.length > 0 ? deliveryOf(tree, name, usualLevel).stops : [];
    return reached ? stops.filter(({ appender }) => !usual.some((step) => step.appender === appender)) : [];
  });
  if (written || deliveries.some((delivery) => delivery.stops.length > 0))
    return [...new Set(stops.map((step) => describeStop(step, tree, level)))];

  const cut = path.find(({ name, state }) => name !== null && state?.additivity === false);
  const fix = cut ? `Attach one, or turn additivity on for ${loggerLabel(cut.name)}.` : "Attach one.";
  return [`No appender gets the events of ${loggerLabel(logger)}, so the application's own logs lack them. ${fix}`];
}
