import type { Level } from "@logtiller/shared/levels";
import type { LoggerName } from "@logtiller/shared/logger-names";
import type { Admission, Limit, StatementGate, StatementPlan } from "@logtiller/shared/rules/admission";
import { admitStatement } from "@logtiller/shared/rules/gate";
import type { Plan } from "@logtiller/shared/rules/layering";
import { digestIn, levelOfStatement } from "@logtiller/shared/statements/id";
import { OverrideRefused } from "../source.ts";
import type { StatementFinder } from "./identify.ts";

/** What a gate needs from its agent. */
export interface StatementJudge {
  readonly finder: StatementFinder;
  /** Counts an event against a limit, and says whether it is past it. */
  holdsBack(limit: Limit): boolean;
  hides(logger: LoggerName): boolean;
}

/** The overridden statements of one level, by the digests of their texts. */
interface LevelRules {
  readonly plans: Map<number, StatementPlan>;
  enables: boolean;
  /** The last answer, which most calls get again. */
  last?: { readonly byLevel: Admission | undefined; readonly admission: Admission };
}

function createGate(
  logger: LoggerName,
  statements: ReadonlyMap<string, StatementPlan>,
  levels: readonly Level[],
  { finder, holdsBack, hides }: StatementJudge,
): StatementGate {
  const byName = new Map<string, LevelRules>();
  const opens: number[] = [];
  for (const [id, plan] of statements) {
    // What it holds back is counted, which would confirm a guess at a hidden message.
    if (hides(logger)) {
      const overrideId = plan.limit?.overrideId ?? plan.enabledBy ?? plan.consoleOnlyBy ?? "";
      throw new OverrideRefused(
        overrideId,
        `The application hides the events of "${logger}" (the agent's option "hiddenLoggers").`,
      );
    }
    const level = levelOfStatement(id, logger, levels);
    if (!level) continue;
    const rules: LevelRules = byName.get(level.name) ?? { plans: new Map(), enables: false };
    byName.set(level.name, rules);
    rules.plans.set(digestIn(id), plan);
    if (!plan.enabledBy && !plan.consoleOnlyBy) continue;
    rules.enables = true;
    opens.push(level.value);
  }

  function undecided({ plans }: LevelRules, byLevel: Admission | undefined): Admission {
    const decide: Admission["decide"] = (content, confirm) => {
      let plan = plans.get(finder.digestOf(content));
      if (plan && confirm) plan = plans.get(finder.digestOf(confirm()));
      return plan ? admitStatement(plan, byLevel, holdsBack) : byLevel;
    };
    return { consoleOnly: byLevel?.consoleOnly ?? true, overrideId: byLevel?.overrideId, decide };
  }

  return {
    opens,
    admit(level, byLevel) {
      const rules = byName.get(level.name);
      if (!rules || (!rules.enables && (!byLevel || byLevel.consoleOnly))) return byLevel;
      if (!rules.last || rules.last.byLevel !== byLevel) rules.last = { byLevel, admission: undecided(rules, byLevel) };
      return rules.last.admission;
    },
  };
}

/**
 * Gives a gate to each logger of the plan that has an override on a statement.
 * @throws OverrideRefused
 */
export function addStatementGates(plan: Plan, levels: readonly Level[], judge: StatementJudge): Plan {
  for (const [name, logger] of plan.loggers) {
    if (logger.statements) logger.statementGate = createGate(name, logger.statements, levels, judge);
  }
  return plan;
}
