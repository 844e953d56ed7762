import type { PropertyList, StatementList } from "@logtiller/shared/api/statements";
import type { PropertiesAnswer, StatementCount, StatementsAnswer, Volume } from "@logtiller/shared/protocol/counts";
import { noVolume, trendSteps } from "@logtiller/shared/statements/counters";
import { COUNT_LIMITS } from "@logtiller/shared/statements/tally";
import { compareText, groupBy, sumOf } from "../../lib/collections.ts";
import { isoTime } from "./page.ts";

/** A sum over instances keeps more than is ever listed, since what is rare on some may be frequent on the rest. */
const KEPT = { statements: 2000, properties: 1000, values: 10 * COUNT_LIMITS.values };

export interface Counts<Answer> {
  /** Each is of one instance, or the sum over several of one service. */
  readonly answers: { readonly service: string; readonly value: Answer }[];
  readonly instances: { id: string; service: string }[];
  /** Why each instance that is missing from the answers is missing. */
  readonly reasons: Map<string, string>;
}

function coverageOf({ instances, reasons }: Counts<unknown>) {
  return {
    instances: instances.toSorted((a, b) => compareText(a.id, b.id)),
    unanswered: [...reasons.keys()].sort(),
    reasons: Object.fromEntries(reasons),
  };
}

function addVolume(sum: Volume, part: Volume): Volume {
  sum.count += part.count;
  sum.bytes += part.bytes;
  sum.consoleOnly += part.consoleOnly;
  sum.perSecond += part.perSecond;
  sum.writtenBytesPerSecond += part.writtenBytesPerSecond;
  return sum;
}

type TrendSteps = ReturnType<typeof trendSteps>;

/** Adds a trend of `answer` to one that has these steps. */
function addTrend(sum: number[], trend: readonly number[], answer: StatementsAnswer, steps: TrendSteps): void {
  for (let index = 0; index < trend.length; index++) {
    const time = answer.trendStart + index * answer.trendMs;
    const step = Math.min(Math.floor((time - steps.trendStart) / steps.trendMs), steps.length - 1);
    sum[step] = (sum[step] ?? 0) + (trend[index] as number);
  }
}

function sumsOfService(service: string, answers: Counts<StatementsAnswer>["answers"], steps: TrendSteps) {
  const byId = new Map<string, StatementCount & { service: string }>();
  for (const { value } of answers) {
    for (const statement of value.statements) {
      const { id, logger, level, levelValue, text, example } = statement;
      let sum = byId.get(id);
      if (!sum) {
        const trend: number[] = new Array(steps.length).fill(0);
        // On Node 20, a spread that is followed by more fields takes microseconds.
        sum = Object.assign(noVolume(), { id, logger, level, levelValue, text, example, trend, service });
        byId.set(id, sum);
      }
      addVolume(sum, statement);
      addTrend(sum.trend, statement.trend, value, steps);
    }
  }
  return [...byId.values()];
}

/** Statements of different services stay apart. */
function addStatements(all: Counts<StatementsAnswer>["answers"], limit: number) {
  const answers = all.filter(({ value }) => value.statements.length > 0);
  const starts = answers.map(({ value }) => value.trendStart);
  const ends = answers.map(
    ({ value }) => value.trendStart + ((value.statements[0]?.trend.length ?? 1) - 1) * value.trendMs,
  );
  const steps = trendSteps(
    Math.min(Date.now(), ...starts),
    Math.max(0, ...ends),
    Math.max(1000, ...answers.map(({ value }) => value.trendMs)),
  );

  const byService = [...groupBy(answers, ({ service }) => service)];
  const sums = byService.flatMap(([service, own]) => sumsOfService(service, own, steps));
  const statements = sums.sort((a, b) => b.count - a.count || compareText(a.id, b.id)).slice(0, limit);
  const total = answers.reduce((sum, { value }) => addVolume(sum, value.total), noVolume());
  return { statements, total, trendStart: steps.trendStart, trendMs: steps.trendMs };
}

/** Of instances of one service. */
export function sumStatements(answers: StatementsAnswer[]): StatementsAnswer {
  return addStatements(
    answers.map((value) => ({ service: "", value })),
    KEPT.statements,
  );
}

export function mergeStatements(counts: Counts<StatementsAnswer>, limit: number): StatementList {
  const { statements, total, trendStart, trendMs } = addStatements(counts.answers, limit);
  const rest = (field: "count" | "bytes") => Math.max(0, total[field] - sumOf(statements, (each) => each[field]));
  const other = { count: rest("count"), bytes: rest("bytes") };
  return { statements, other, total, trendStart: isoTime(trendStart), trendMs, ...coverageOf(counts) };
}

export function sumProperties(
  answers: PropertiesAnswer[],
  most: Omit<typeof KEPT, "statements"> = KEPT,
): PropertiesAnswer {
  const countOf = ({ count }: { count: number }) => count;
  const byKey = groupBy(
    answers.flatMap(({ properties }) => properties),
    ({ key }) => key,
  );
  const properties = [...byKey].map(([key, alike]) => {
    const byValue = groupBy(
      alike.flatMap(({ values }) => values),
      ({ value }) => value,
    );
    const values = [...byValue].map(([value, same]) => ({ value, count: sumOf(same, countOf) }));
    values.sort((a, b) => b.count - a.count || compareText(String(a.value), String(b.value)));
    return { key, count: sumOf(alike, countOf), values: values.slice(0, most.values) };
  });
  properties.sort((a, b) => b.count - a.count || compareText(a.key, b.key));
  return { count: sumOf(answers, countOf), properties: properties.slice(0, most.properties) };
}

export function mergeProperties(counts: Counts<PropertiesAnswer>, limit: number): PropertyList {
  const answers = counts.answers.map(({ value }) => value);
  return { ...sumProperties(answers, { properties: limit, values: COUNT_LIMITS.values }), ...coverageOf(counts) };
}
