import type { RouteStep, Verdict } from "../../api/inspect.ts";
import type { WireOverride } from "../../protocol/overrides.ts";
import { digestIn, digestOf, originOf } from "../../statements/id.ts";
import { fits, maskWords, readTemplate } from "../../statements/text.ts";
import { nameStatement } from "../settings.ts";
import { both, type RouteContext } from "./appender-steps.ts";

/** Who gets an event. */
export interface Reach {
  readonly forAppenders: Verdict;
  readonly forConsole: Verdict;
}

const either = (a: Verdict, b: Verdict): Verdict => (a === "yes" || b === "no" ? a : b);

/** A message can come from a template, which only an override that has the statement's text can show. */
function isOfStatement(message: string | undefined, { statement = "", statementText = "" }: WireOverride): Verdict {
  if (message === undefined) return "depends";
  if ([message, maskWords(message)].some((text) => digestOf(text) === digestIn(statement))) return "yes";
  const template = readTemplate(statementText);
  return template?.hasPlaceholder && fits(template, message) ? "yes" : "no";
}

/** A step for each override on a statement that the event may belong to, and who gets the event after them. */
export function statementSteps(context: RouteContext, overrides: readonly WireOverride[], byLevel: Reach) {
  const { logger, level, message } = context.event;
  const steps: RouteStep[] = [];
  let { forAppenders, forConsole } = byLevel;

  for (const [statement, { enabledBy, consoleOnlyBy, limit }] of context.plan.loggers.get(logger)?.statements ?? []) {
    const own = overrides.filter((override) => override.statement === statement);
    const named = own.find(({ statementText }) => statementText !== undefined) ?? own[0];
    const matches = named && statement.startsWith(originOf(logger, level.name)) ? isOfStatement(message, named) : "no";
    if (!named || matches === "no") continue;
    const name = nameStatement(named);
    const step = { kind: "statement", logger } as const;

    const overrideId = enabledBy ?? consoleOnlyBy;
    if (overrideId !== undefined) {
      const summary = `${name} is enabled whatever the level${enabledBy ? "" : ", in Logtiller only"}.`;
      steps.push({ ...step, reached: "yes", passes: matches, summary: capitalized(summary), overrideId });
      forConsole = either(forConsole, matches);
      if (enabledBy) forAppenders = either(forAppenders, matches);
    }
    if (limit) {
      const passes = limit.perSecond === 0 && matches === "yes" ? "no" : "depends";
      const fact = limit.perSecond === 0 ? "is muted" : `is limited to ${limit.perSecond} a second on each instance`;
      const summary = capitalized(`${name} ${fact}. What is held back reaches this console, but no appender.`);
      const request = { logger, statement, statementText: named.statementText, keep: "all" } as const;
      const fix = context.fix("keep", "Let all of it through", request, limit.overrideId);
      steps.push({ ...step, reached: forAppenders, passes, summary, overrideId: limit.overrideId, fix });
      forAppenders = both(forAppenders, passes);
    }
  }
  return { steps, forAppenders, forConsole };
}

const capitalized = (sentence: string) => sentence.charAt(0).toUpperCase() + sentence.slice(1);
