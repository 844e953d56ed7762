import type { Level } from "@logtiller/shared/levels";
import {
  type JudgedTree,
  type LevelChange,
  type LevelWarning,
  levelWarnings,
} from "@logtiller/shared/rules/level-warnings";
import { formatRoughly, plural } from "../../../lib/format.ts";
import { type LoggerNode, stateOf } from "../../../service/logger-tree.ts";
import { type Cost, levelValue } from "./cost.ts";
import type { Destination } from "./level-options.tsx";

export interface Situation {
  node: LoggerNode;
  levels: readonly Level[];
  tree: JudgedTree;
  /** The terms chosen beside the level. */
  change: LevelChange;
  destination: Destination;
  /** Absent where disabled calls are not counted. */
  estimate: { cost(level: Level): Cost; instances: number } | undefined;
}

/** What choosing a level would do, in words. */
export interface LevelPreview {
  /** Choosing it would do nothing. */
  pointless: boolean;
  cost?: Cost;
  effect: string;
  warnings: LevelWarning[];
}

export function previewLevel(level: Level, situation: Situation): LevelPreview {
  const { node, levels, tree, change, destination, estimate } = situation;
  const targeted = Boolean(change.when);
  const warnings = levelWarnings({ ...change, level: level.name }, tree);
  const { consoleLevel, effectiveLevel, overrideLevel, differences } = stateOf(node);
  const toAppenders = destination === "level";
  const current = levelValue(effectiveLevel, levels) ?? level.value;

  if (level.value >= current) {
    if (!toAppenders || targeted) {
      return {
        pointless: !differences,
        effect: `${level.name} adds nothing where this logger is at ${effectiveLevel}.`,
        warnings: [],
      };
    }
    const effect =
      level.value === current
        ? `Holds this logger at ${level.name}, whatever its ancestors do.`
        : `${level.name} here silences ${level === levels.at(-1) ? "every event" : "the events below it"}, also in the descendants that inherit.`;
    return { pointless: false, effect, warnings };
  }

  const cost = estimate?.cost(level);
  const sentences = [
    cost && estimate ? costSentence(level, cost, estimate.instances, targeted) : `Turns on ${level.name} here.`,
    cost?.lowerBound && "That is a lower bound: calls guarded by isDebugEnabled cannot be counted.",
    !toAppenders && overrideLevel && `The appenders stay at ${overrideLevel}, which another override sets.`,
    toAppenders && consoleLevel && `The ${consoleLevel} events that only Logtiller gets now come on top.`,
  ];
  return {
    pointless: false,
    cost,
    effect: sentences.filter(Boolean).join(" "),
    warnings,
  };
}

function costSentence({ name }: Level, { rate }: Cost, instances: number, targeted: boolean): string {
  const where = `on ${plural(instances, "instance")}`;
  if (rate === 0) return `${name} here adds nothing at the moment: no such calls were counted ${where}.`;
  const amount = `about ${formatRoughly(rate)} events/s ${where}`;
  return targeted ? `${name} here adds the matching share of ${amount}.` : `${name} here adds ${amount}.`;
}
