import { findLevel, type Level } from "@logtiller/shared/levels";
import type { WireOverride } from "@logtiller/shared/protocol/overrides";
import { planOverrides } from "@logtiller/shared/rules/layering";
import { describeCause } from "../../core/faults.ts";
import type { Policy } from "../options.ts";
import type { OverrideRefused, PreparedPlan, Source } from "../source.ts";
import { addStatementGates, type StatementJudge } from "../statements/gates.ts";
import { assign, creatorFor } from "./assign.ts";
import { Locks } from "./locks.ts";
import type { Survey } from "./survey.ts";

export const READ_ONLY = 'The application made its agent read-only (the agent\'s option "readOnly").';

/** Each library's parts of the overrides that pass the application's limits. The rest are put in `failures`. */
function distribute(overrides: readonly WireOverride[], survey: Survey, locks: Locks, failures: Map<string, string>) {
  // An override that attaches what a failed one would have created fails in turn.
  for (;;) {
    const standing = overrides.filter(({ id }) => !failures.has(id));
    const parts = new Map(survey.sources.map((source) => [source, [] as WireOverride[]]));
    const created = new Map<string, Source>();
    const known = failures.size;
    for (const override of standing) {
      if (override.create) created.set(override.create.name, creatorFor(override, survey));
    }
    for (const override of standing) {
      try {
        for (const [source, part] of assign(override, survey, created)) {
          locks.check(source, part);
          parts.get(source)?.push(part);
        }
      } catch (cause) {
        failures.set(override.id, describeCause(cause));
      }
    }
    if (failures.size === known) return parts;
  }
}

/**
 * Makes these overrides the ones in force, in all libraries at once. Each applies whole or not at all.
 * @param refused Those that are already known to fail, and why.
 * @returns Why each one that failed did so, by id.
 */
export function applyOverrides(
  overrides: readonly WireOverride[],
  survey: Survey,
  policy: Policy,
  judge: StatementJudge,
  refused: ReadonlyMap<string, string> = new Map(),
): Map<string, string> {
  if (policy.readOnly) return new Map(overrides.map(({ id }) => [id, READ_ONLY]));
  const failures = new Map(refused);
  const locks = new Locks(policy.lockedLoggers, survey);

  for (;;) {
    const prepared: PreparedPlan[] = [];
    const known = failures.size;
    const parts = distribute(overrides, survey, locks, failures);
    let suspects: readonly WireOverride[] = [];
    try {
      for (const [source, own] of parts) {
        suspects = own;
        const levels = source.levels();
        const plan = planOverrides(own, (name) => findLevel(name, levels) as Level);
        prepared.push(source.prepare(addStatementGates(plan, levels, judge)));
      }
    } catch (cause) {
      for (const plan of prepared) plan.abort();
      // Not `instanceof`: a bridge may come from the package's other module format.
      const named = suspects.filter(({ id }) => id === (cause as Partial<OverrideRefused>)?.overrideId);
      for (const { id } of named.length > 0 ? named : suspects) failures.set(id, describeCause(cause));
      if (failures.size === known) throw cause;
      continue;
    }
    for (const plan of prepared) plan.commit();
    return failures;
  }
}
