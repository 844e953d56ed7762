import { BUILT_IN_LEVELS, type Level } from "@logtiller/shared/levels";

const EVERYDAY = new Set(["TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL", "OFF"]);
const BUILT_IN = new Set(BUILT_IN_LEVELS.map(({ name }) => name));
const SHORT_LIST = 10;

/** All of a short list; of log4net's seventeen, the everyday ones, custom ones and those `inUse`. */
export function usualLevels(levels: readonly Level[], inUse: readonly (string | null | undefined)[]): readonly Level[] {
  if (levels.length <= SHORT_LIST) return levels;
  return levels.filter(({ name }) => EVERYDAY.has(name) || !BUILT_IN.has(name) || inUse.includes(name));
}
