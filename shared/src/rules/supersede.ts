import type { OverrideSettings } from "../protocol/overrides.ts";
import { levelSlot } from "./layering.ts";

/** An override of a service, as far as replacing it goes. */
export interface Layer {
  readonly settings: OverrideSettings;
  readonly instance: string | null;
  readonly permanent: boolean;
}

function withoutUnset<Value extends object>(value: Value): Value {
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as Value;
}

/** The earlier value, unless the later override sets this too. */
function unlessSet<Value>(earlier: Value, later: unknown): Value | undefined {
  return later === undefined ? earlier : undefined;
}

function remainingOfLogger(earlier: OverrideSettings, later: OverrideSettings): Partial<OverrideSettings> {
  const named = [...(later.attach ?? []), ...(later.detach ?? [])];
  const others = (names: string[] = []) => {
    const left = names.filter((name) => !named.includes(name));
    return left.length > 0 ? left : undefined;
  };
  const sameLevel = later.level !== undefined && levelSlot(earlier) === levelSlot(later);
  return {
    ...(sameLevel && { level: undefined, consoleOnly: undefined, when: undefined, flightRecorder: undefined }),
    additivity: unlessSet(earlier.additivity, later.additivity),
    attach: others(earlier.attach),
    detach: others(earlier.detach),
  };
}

function remainingTuning(
  earlier: OverrideSettings["appender"],
  later: OverrideSettings["appender"],
): OverrideSettings["appender"] {
  if (!earlier || earlier.name !== later?.name) return earlier;
  const left = withoutUnset({
    threshold: unlessSet(earlier.threshold, later.threshold),
    filters: unlessSet(earlier.filters, later.filters),
    layout: unlessSet(earlier.layout, later.layout),
  });
  return Object.keys(left).length > 0 ? { name: earlier.name, ...left } : undefined;
}

/**
 * What is left of an earlier override once a later one arrives, or `undefined` if nothing is. The later one takes over
 * each setting that both have for the same scope and logger, except that a timed one lies over a permanent one.
 */
export function supersede(earlier: Layer, later: Layer): OverrideSettings | undefined {
  if (earlier.instance !== later.instance || (earlier.permanent && !later.permanent)) return earlier.settings;
  const [old, next] = [earlier.settings, later.settings];
  const left = withoutUnset({
    ...old,
    ...(old.logger === next.logger && remainingOfLogger(old, next)),
    threshold: unlessSet(old.threshold, next.threshold),
    appender: remainingTuning(old.appender, next.appender),
    create: old.create?.name === next.create?.name ? undefined : old.create,
  });
  return Object.keys(left).some((key) => key !== "logger") ? left : undefined;
}
