import type { Verdict } from "../../api/inspect.ts";
import { findLevel, type Level } from "../../levels.ts";
import type { LoggerName } from "../../logger-names.ts";
import type { Component } from "../../protocol/common.ts";
import type { Condition } from "../../protocol/overrides.ts";

/** As much as is known about an event. */
export interface KnownEvent {
  readonly logger: LoggerName;
  readonly level: Level;
  readonly message?: string;
  /** Some of its properties. It may have others. */
  readonly context?: Condition;
}

type Decision = "accept" | "deny" | "neutral";

/** Regular expressions are in .NET's syntax, which only the agent evaluates. */
function finds({ stringToMatch, regexToMatch }: Component, text: unknown): boolean | undefined {
  if (regexToMatch !== undefined) return undefined;
  if (stringToMatch === undefined) return false;
  const known = typeof text === "string" || Number.isSafeInteger(text);
  return known ? String(text).includes(String(stringToMatch)) : undefined;
}

/** Every decision that the filter might make about the event. */
function decisions(filter: Component, event: KnownEvent, levels: readonly Level[]): Decision[] {
  const accepts = String(filter.acceptOnMatch).toLowerCase() !== "false";
  const onMatch = (matches: boolean | undefined): Decision[] => {
    const verdict = accepts ? "accept" : "deny";
    return matches === undefined ? [verdict, "neutral"] : [matches ? verdict : "neutral"];
  };
  const levelOf = (name: unknown) => findLevel(String(name), levels)?.value;
  const { value } = event.level;

  switch (filter.type) {
    case "DenyAll":
      return ["deny"];
    case "LevelMatch":
      return onMatch(value === levelOf(filter.levelToMatch));
    case "LevelRange": {
      const outside = value < (levelOf(filter.levelMin) ?? value) || value > (levelOf(filter.levelMax) ?? value);
      return [outside ? "deny" : accepts ? "accept" : "neutral"];
    }
    case "LoggerMatch":
      return onMatch(Boolean(filter.loggerToMatch) && (event.logger ?? "root").startsWith(`${filter.loggerToMatch}`));
    case "StringMatch":
      return onMatch(finds(filter, event.message));
    case "Property":
      return filter.key === undefined ? ["neutral"] : onMatch(finds(filter, event.context?.[String(filter.key)]));
    case "Ndc":
      return onMatch(finds(filter, event.context?.NDC));
    default:
      return ["accept", "deny", "neutral"];
  }
}

/** Whether a chain lets the event through, and else the position of the filter that decides against it or leaves it open. */
export function judgeFilters(
  filters: readonly Component[],
  event: KnownEvent,
  levels: readonly Level[],
): { passes: Verdict; index: number } {
  const outcomes = new Set<Decision>();
  let firstOpen: number | undefined;
  let index = 0;
  for (; index < filters.length; index++) {
    const possible = decisions(filters[index] as Component, event, levels);
    for (const decision of possible) outcomes.add(decision);
    if (!possible.includes("neutral")) break;
    if (possible.length > 1) firstOpen ??= index;
  }
  if (!outcomes.has("deny")) return { passes: "yes", index };
  const canPass = outcomes.has("accept") || index === filters.length;
  return canPass ? { passes: "depends", index: firstOpen ?? index } : { passes: "no", index };
}
