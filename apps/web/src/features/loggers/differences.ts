import type { ApiLogger } from "@logtiller/shared/api/loggers";
import { formatList } from "../../lib/format.ts";

/** A sentence for each group of instances that disagrees with the rest, such as "web-2: DEBUG". */
export function describeDifferences(logger: ApiLogger): string[] {
  return (logger.differences ?? []).map((other) => {
    const phrases = [
      other.effectiveLevel !== logger.effectiveLevel && other.effectiveLevel,
      other.consoleLevel !== logger.consoleLevel && `${other.consoleLevel ?? "nothing extra"} in Logtiller only`,
      other.configuredLevel !== logger.configuredLevel && `configured ${other.configuredLevel ?? "to inherit"}`,
      other.additivity !== logger.additivity && `additivity ${other.additivity ? "on" : "off"}`,
      String(other.appenders) !== String(logger.appenders) && `appenders ${formatList(other.appenders) || "none"}`,
      other.locked !== logger.locked && (other.locked ? "locked" : "not locked"),
      other.hidden !== logger.hidden && (other.hidden ? "hidden" : "not hidden"),
    ].filter(Boolean);
    return `${formatList(other.instances)}: ${phrases.join(", ") || "the same, by other overrides"}`;
  });
}
