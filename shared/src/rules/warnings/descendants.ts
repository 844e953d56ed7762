import type { Override, OverrideRequest } from "../../api/overrides.ts";
import type { LoggerState } from "../../protocol/tree.ts";

/** Each takes an override of its own, and a service can have only so many. */
const MOST_INCLUDED = 100;

/** The refusal, if there are too many to give each an override. */
export function tooManyToInclude(descendants: readonly LoggerState[]): string | undefined {
  if (descendants.length <= MOST_INCLUDED) return undefined;
  return `${descendants.length} descendants have their own level, and at most ${MOST_INCLUDED} can be included. Choose a logger further down.`;
}

/** The request that gives a descendant the level of an override, on the same terms and for the time that it has left. */
export function requestLike(override: Override, { name }: LoggerState): OverrideRequest {
  const { level, consoleOnly, flightRecorder, trigger, when, instance, reason, budget, remainingMs } = override;
  return {
    logger: name,
    level,
    consoleOnly,
    flightRecorder,
    // Not `notify`: the ancestor's recorder already notifies for its descendants.
    trigger,
    when,
    instance: instance ?? undefined,
    reason: reason ?? undefined,
    budget: budget ?? undefined,
    ttl: remainingMs === null ? "never" : `${Math.max(1, Math.ceil(remainingMs / 1000))}s`,
  };
}
