import type { OverrideSettings } from "../protocol/overrides.ts";
import { type Part, placedParts } from "./settings.ts";

/** An override of a service, as far as replacing it goes. */
export interface Layer {
  readonly settings: OverrideSettings;
  readonly instance: string | null;
  readonly permanent: boolean;
}

/** Puts parts together again: their lists are joined, and so are the fields of their objects. */
function assemble(logger: OverrideSettings["logger"], parts: readonly Part[]): OverrideSettings {
  const whole: Record<string, unknown> = { logger };
  for (const [field, value] of parts.flatMap((part) => Object.entries(part.settings))) {
    const before = whole[field];
    if (Array.isArray(before)) whole[field] = before.concat(value);
    else if (before) whole[field] = { ...before, ...(value as object) };
    else if (value !== undefined) whole[field] = value;
  }
  return whole as OverrideSettings;
}

/**
 * What is left of an override once `later` has taken over each setting that both have, or `undefined` if nothing is.
 * When they have none in common, it is the very same object.
 */
export function without(settings: OverrideSettings, later: OverrideSettings): OverrideSettings | undefined {
  const taken = new Set(placedParts(later).flatMap(({ slot, alsoTakes }) => [slot, alsoTakes]));
  const parts = placedParts(settings);
  const left = parts.filter(({ slot }) => !taken.has(slot));
  if (left.length === parts.length) return settings;
  return left.length > 0 ? assemble(settings.logger, left) : undefined;
}

/** Like `without`, but only within one scope. A timed override lies over a permanent one, and takes nothing from it. */
export function supersede(earlier: Layer, later: Layer): OverrideSettings | undefined {
  if (earlier.instance !== later.instance || (earlier.permanent && !later.permanent)) return earlier.settings;
  return without(earlier.settings, later.settings);
}
