import type { ApiAppender, LoggerList } from "@logtiller/shared/api/loggers";
import type { Level } from "@logtiller/shared/levels";
import { formatRoughly, plural } from "../../../lib/format.ts";
import { ancestry, type LoggerNode, stateOf } from "../../../service/logger-tree.ts";
import { type Cost, levelValue } from "./cost.ts";
import type { Destination } from "./level-options.tsx";
import { type Obstacle, obstacleFor } from "./obstacle.ts";

export interface Situation {
  node: LoggerNode;
  levels: readonly Level[];
  list: LoggerList;
  appenders: ApiAppender[];
  destination: Destination;
  /** It holds for a matching context only. */
  targeted: boolean;
  /** Absent where disabled calls are not counted. */
  estimate: { cost(level: Level): Cost; instances: number } | undefined;
}

/** What choosing a level would do, in words. */
export interface Consequences {
  /** Choosing it would do nothing. */
  pointless: boolean;
  cost?: Cost;
  effect: string;
  obstacle?: Obstacle;
}

export function consequencesOf(level: Level, situation: Situation): Consequences {
  const { node, levels, list, appenders, destination, targeted, estimate } = situation;
  const { consoleLevel, overrideLevel, differences } = stateOf(node);
  const toAppenders = destination === "level";
  const replaces = destination === "consoleOnly" && !targeted && overrideLevel !== undefined;
  const effectiveLevel = replaces ? levelBeneath(node) : stateOf(node).effectiveLevel;
  const current = levelValue(effectiveLevel, levels) ?? level.value;

  if (level.value >= current) {
    if (!toAppenders || targeted) {
      return {
        pointless: !differences,
        effect: `${level.name} adds nothing where this logger is at ${effectiveLevel}.`,
      };
    }
    const effect =
      level.value === current
        ? `Holds this logger at ${level.name}, whatever its ancestors do.`
        : `${level.name} here silences ${level === levels.at(-1) ? "every event" : "the events below it"}, also in the descendants that inherit.`;
    return { pointless: false, effect };
  }

  const cost = estimate?.cost(level);
  const sentences = [
    cost && estimate ? costSentence(level, cost, estimate.instances, targeted) : `Turns on ${level.name} here.`,
    cost?.lowerBound && "That is a lower bound: calls guarded by isDebugEnabled cannot be counted.",
    replaces && `It takes the place of the override to ${overrideLevel}.`,
    toAppenders && consoleLevel && `The ${consoleLevel} events that only the console gets now come on top.`,
  ];
  return {
    pointless: false,
    cost,
    effect: sentences.filter(Boolean).join(" "),
    obstacle: obstacleFor(node, list, toAppenders ? appenders : [], level.name),
  };
}

/** The logger's level without an override of its own. */
function levelBeneath(node: LoggerNode): string {
  const { configuredLevel, effectiveLevel } = stateOf(node);
  const [, parent] = ancestry(node);
  return configuredLevel ?? (parent ? stateOf(parent).effectiveLevel : effectiveLevel);
}

function costSentence({ name }: Level, { rate }: Cost, instances: number, targeted: boolean): string {
  const where = `on ${plural(instances, "instance")}`;
  if (rate === 0) return `${name} here adds nothing at the moment: no such calls were counted ${where}.`;
  const amount = `about ${formatRoughly(rate)} events/s ${where}`;
  return targeted ? `${name} here adds the matching share of ${amount}.` : `${name} here adds ${amount}.`;
}
