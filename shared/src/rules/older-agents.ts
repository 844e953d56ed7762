import type { WireOverride } from "../protocol/overrides.ts";
import { type Capability, isLibraryCapability } from "../protocol/version.ts";
import { rank } from "./layering.ts";
import { ACTIONS, levelSlots, partsOf } from "./settings.ts";

/** Every agent knows the settings that need these, and refuses one that it cannot apply. Never add to this list. */
const KNOWN_TO_ALL: readonly Capability[] = [
  "level",
  "consoleOnly",
  "when",
  "flightRecorder",
  "additivity",
  "attach",
  "threshold",
  "appenderThreshold",
  "appenderFilters",
  "appenderLayout",
  "createAppender",
];

/** The first agents kept a console-only level in the slot of the level for the appenders, so one could hide the other. */
function sharesSlot(override: WireOverride, all: readonly WireOverride[]): boolean {
  if (!override.consoleOnly) return false;
  const { slot } = levelSlots(override);
  const position = all.indexOf(override);
  return all.some((other, index) => {
    if (!other.level || other.logger !== override.logger || levelSlots(other).alsoTakes !== slot) return false;
    const covers = rank(other) - rank(override) || index - position;
    return covers > 0 ? index < position : override.when !== undefined;
  });
}

/**
 * Why an agent must not be sent an override: it would ignore or misread a part of it, and still answer "applied".
 * @param all The overrides for that instance, oldest first, this one among them.
 * @param capabilities Those of the agent's handshake.
 */
export function needsNewerAgent(
  override: WireOverride,
  all: readonly WireOverride[],
  capabilities: readonly string[],
): string | undefined {
  // A read-only agent declares none of its libraries', and refuses everything itself.
  if (!capabilities.some(isLibraryCapability)) return undefined;
  const unknown = partsOf(override)
    .flatMap(({ needs }) => needs)
    .find((need) => !KNOWN_TO_ALL.includes(need) && !capabilities.includes(need));
  if (unknown) return `This version of the agent cannot ${ACTIONS[unknown]}. Upgrade the agent.`;
  if (capabilities.includes("separateConsoleOnly") || !sharesSlot(override, all)) return undefined;
  return "This version of the agent cannot keep a console-only level beside the other level override on this logger. Upgrade the agent.";
}
