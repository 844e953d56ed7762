import type { ApiLogger } from "@logtiller/shared/api/loggers";
import { buildTree } from "../logger-tree.ts";

export function logger(name: string | null, state: Partial<ApiLogger> = {}): ApiLogger {
  const effectiveLevel = state.configuredLevel ?? "INFO";
  return { name, configuredLevel: null, effectiveLevel, additivity: true, appenders: [], ...state };
}

/** Under a root at INFO. */
export function treeOf(...loggers: (string | ApiLogger)[]) {
  const states = loggers.map((each) => (typeof each === "string" ? logger(each) : each));
  return buildTree({
    loggers: [logger(null, { configuredLevel: "INFO", appenders: ["out"] }), ...states],
    libraries: [],
  });
}
