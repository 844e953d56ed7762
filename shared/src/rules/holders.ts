import type { Override } from "../api/overrides.ts";

type Instances = Override["instances"];

/** The instances that may still have an ended override in force. */
export function holdersOf({ ended, instances }: Pick<Override, "ended" | "instances">): Instances {
  return ended ? instances.filter(({ mayHoldUntil }) => mayHoldUntil !== undefined) : [];
}

/** When the last of them stops holding it by itself, or `null` if one never does. */
export function heldUntil(holders: Instances): string | null {
  const times = holders.map(({ mayHoldUntil }) => mayHoldUntil);
  return times.includes(null) ? null : (times.sort().at(-1) ?? null);
}
