import type { OptionSpec } from "@logtiller/shared/options";
import type { Filter } from "../core/components.ts";
import type { LogEvent } from "../core/event.ts";

export interface MatchOptions {
  readonly acceptOnMatch: boolean;
}

export const ACCEPT_ON_MATCH: OptionSpec = {
  type: "boolean",
  default: true,
  description: "Whether a match accepts the event or denies it.",
};

/** A filter that decides on a match, and otherwise leaves the event to the next one. */
export function onMatch({ acceptOnMatch }: MatchOptions, matches: (event: LogEvent) => boolean): Filter {
  const verdict = acceptOnMatch ? "accept" : "deny";
  return { decide: (event) => (matches(event) ? verdict : "neutral") };
}
