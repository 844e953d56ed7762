import type { ApiAppender, LoggerList } from "@logtiller/shared/api/loggers";
import { appendersHiding } from "@logtiller/shared/rules/explain-route";
import { formatList } from "../../../lib/format.ts";
import { ancestry, type LoggerNode, stateOf } from "../../../service/logger-tree.ts";
import { reachedAppenders } from "../../../service/reached-appenders.ts";
import { levelValue } from "./cost.ts";

/** Why a level, though enabled, would not show somewhere. */
export interface Obstacle {
  text: string;

  /** False where only appenders that never took the logger's usual events, such as one for errors, leave it out. */
  surprising: boolean;
}

/** The repository threshold belongs to the first library alone. */
export const thresholdFor = (node: LoggerNode, list: LoggerList) => (stateOf(node).library ? null : list.threshold);

export function obstacleFor(
  node: LoggerNode,
  list: LoggerList,
  appenders: ApiAppender[],
  level: string,
): Obstacle | undefined {
  const levels = list.libraries[0]?.levels ?? [];
  const threshold = thresholdFor(node, list);
  if ((levelValue(threshold, levels) ?? -Infinity) > (levelValue(level, levels) ?? Infinity)) {
    return { text: `The repository threshold is ${threshold}, so no ${level} event gets through.`, surprising: true };
  }

  const loggers = ancestry(node).flatMap(({ reported }) => reported ?? []);
  const hiding = (name: string) => appendersHiding({ libraries: list.libraries, loggers, appenders }, node.name, name);
  const stops = hiding(level);
  if (stops.length === 0) return undefined;
  const names = stops.map(({ appender = "" }) => appender);
  const places = stops.map(({ appender, cause }) => {
    const own = appenders.find(({ name }) => name === appender)?.threshold;
    return `${appender} (${cause === "threshold" ? `threshold ${own}` : "a filter"})`;
  });
  const usualLevel = loggers.find(({ configuredLevel }) => configuredLevel)?.configuredLevel ?? level;
  const everywhere = reachedAppenders(node).every(({ name }) => names.includes(name));
  return {
    text: `${level} does not show in ${formatList(places)}.`,

    surprising: everywhere || stops.length > hiding(usualLevel).length,
  };
}
