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

/** Statements of different services stay apart. */
function addStatements(all: Counts<StatementsAnswer>["answers"], limit: number) {
  const answers = all.filter(({ value }) => value.statements.length > 0);
  const starts = answers.map(({ value }) => value.trendStart);
  const ends = answers.map(
    ({ value }) => value.trendStart + ((value.statements[0]?.trend.length ?? 1) - 1) * value.trendMs,
  );
  const { trendStart, trendMs, length } = trendSteps(
    Math.min(Date.now(), ...starts),
    Math.max(0, ...ends),
    Math.max(1000, ...answers.map(({ value }) => value.trendMs)),
  );

  const sums: (StatementCount & { service: string })[] = [];
  for (const [service, own] of groupBy(answers, (answer) => answer.service)) {
    const byId = new Map<string, (typeof sums)[number]>();
    for (const { value } of own) {
      for (const statement of value.statements) {
        const { id, logger, level, levelValue, text, example, trend } = statement;
        let sum = byId.get(id);
        if (!sum) {
          const known = { id, logger, level, levelValue, text, example, trend: new Array(length).fill(0), service };
          sum = Object.assign(noVolume(), known);
          byId.set(id, sum);
          sums.push(sum);
        }
        addVolume(sum, statement);
        for (let index = 0; index < trend.length; index++) {
          const time = value.trendStart + index * value.trendMs;
          const step = Math.min(Math.floor((time - trendStart) / trendMs), length - 1);
          sum.trend[step] = (sum.trend[step] ?? 0) + (trend[index] as number);
        }
      }
    }
  }

  const statements = sums.sort((a, b) => b.count - a.count || compareText(a.id, b.id)).slice(0, limit);
  const total = answers.reduce((sum, { value }) => addVolume(sum, value.total), noVolume());
  return { statements, total, trendStart, trendMs };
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
