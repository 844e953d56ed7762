import { DEBUG, type Level } from "../levels.ts";
import type { LoggerName } from "../logger-names.ts";
import type { StatementContent } from "../statements/text.ts";
import type { TraceReader } from "../traces.ts";
import { type JsonObject, valueAt } from "../values.ts";
import type { Admission, Limit, StatementPlan } from "./admission.ts";
import type { ExtraLevel, LoggerPlan } from "./layering.ts";

export type { Admission, StatementGate } from "./admission.ts";

/** Decides which of a logger's events are enabled, and for whom. Worked out when settings change, never per call. */
export interface Gate {
  /** Appenders get events from this level up. */
  readonly level: Level;
  /** The logger that supplies `level`. */
  readonly from: LoggerName;
  /** The override that supplies `level`, if one does. */
  readonly overrideId?: string;
  /** What `level` would be with no override at all. */
  readonly configured: Level;
  /** Those lower than `level`. The ones that reach appenders come first. */
  readonly extras: readonly ExtraLevel[];
  /** No event below this value is enabled, in any context. */
  readonly floor: number;
}

export const AS_CONFIGURED: Admission = { consoleOnly: false };

/** The parent of the root's gate. */
export const DEFAULT_GATE: Gate = { level: DEBUG, from: null, configured: DEBUG, extras: [], floor: DEBUG.value };

/**
 * A logger's gate, from its parent's and its own settings. Extra levels are inherited as levels are: down to, but not
 * into, a descendant that has a level of its own.
 */
export function deriveGate(parent: Gate, name: LoggerName, configured: Level | undefined, plan?: LoggerPlan): Gate {
  const assigned = plan?.level?.value ?? configured;
  if (!assigned && !plan?.extras.size) return parent;
  const level = assigned ?? parent.level;
  const extras = [...(plan?.extras.values() ?? []), ...(assigned ? [] : parent.extras)]
    .filter((extra) => extra.level.value < level.value)
    .sort((a, b) => Number(a.consoleOnly) - Number(b.consoleOnly));
  return {
    level,
    from: assigned ? name : parent.from,
    overrideId: assigned ? plan?.level?.overrideId : parent.overrideId,
    configured: configured ?? parent.configured,
    extras,
    floor: Math.min(level.value, ...extras.map((extra) => extra.level.value)),
  };
}

function holds(when: NonNullable<ExtraLevel["when"]>, context: JsonObject, fromTrace?: TraceReader): boolean {
  for (const [key, wanted] of when) {
    const value = valueAt(context, key) ?? fromTrace?.(key);
    if (value === undefined || typeof value === "object" || String(value) !== wanted) return false;
  }
  return true;
}

/**
 * Whether an event of this level value is enabled in this context. The repository threshold is the caller's to check.
 * @param fromTrace Asked for the keys of a condition that the context lacks.
 */
export function admit(gate: Gate, value: number, context: JsonObject, fromTrace?: TraceReader): Admission | undefined {
  if (value >= gate.level.value) {
    return value >= gate.configured.value ? AS_CONFIGURED : { consoleOnly: false, overrideId: gate.overrideId };
  }
  for (const extra of gate.extras) {
    if (value >= extra.level.value && (!extra.when || holds(extra.when, context, fromTrace))) return extra;
  }
  return undefined;
}

/**
 * The final answer for a call. `content` must be what its event will be recorded with, so that the call and the event
 * have the same statement. `properties` are needed only for an empty message.
 */
export function settle(admission: Admission | undefined, content: StatementContent): Admission | undefined {
  return admission?.decide ? admission.decide(content) : admission;
}

/**
 * What the overrides on a statement make of one of its calls. One that they hold back still reaches the console.
 * @param holdsBack Counts an event against a limit, and says whether it is past it.
 */
export function admitStatement(
  { enabledBy, consoleOnlyBy, limit }: StatementPlan,
  byLevel: Admission | undefined,
  holdsBack: (limit: Limit) => boolean,
): Admission | undefined {
  let admission = byLevel;
  if (enabledBy && (!byLevel || byLevel.consoleOnly)) admission = { consoleOnly: false, overrideId: enabledBy };
  else if (consoleOnlyBy && !byLevel) admission = { consoleOnly: true, overrideId: consoleOnlyBy };
  if (!admission || admission.consoleOnly || !limit || !holdsBack(limit)) return admission;
  return { consoleOnly: true, overrideId: admission.overrideId };
}

/** The lowest level that the console gets in every context, where that is lower than the appenders' level. */
export function consoleLevel(gate: Gate): Level | undefined {
  let lowest: Level | undefined;
  for (const { level, when } of gate.extras) {
    if (!when && (!lowest || level.value < lowest.value)) lowest = level;
  }
  return lowest;
}
