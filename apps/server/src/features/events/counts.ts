import type { PropertyList, Statement, StatementList } from "@logtiller/shared/api/statements";
import type { PropertiesAnswer, StatementsAnswer, Volume } from "@logtiller/shared/protocol/counts";
import { noVolume, trendSteps } from "@logtiller/shared/statements/counters";
import { COUNT_LIMITS } from "@logtiller/shared/statements/tally";
import { compareText, groupBy, sumOf } from "../../lib/collections.ts";
import { isoTime } from "./page.ts";

/** What each instance has counted. */
export interface Counts<Answer> {
  readonly answers: { readonly id: string; readonly service: string; readonly value: Answer }[];
  /** Why each instance that is missing from the answers is missing. */
  readonly reasons: Map<string, string>;
}

function coverageOf({ answers, reasons }: Counts<unknown>) {
  const instances = answers.map(({ id, service }) => ({ id, service })).sort((a, b) => compareText(a.id, b.id));
  return { instances, unanswered: [...reasons.keys()].sort(), reasons: Object.fromEntries(reasons) };
}

function addVolume(sum: Volume, part: Volume): Volume {
  for (const field of Object.keys(noVolume()) as (keyof Volume)[]) sum[field] += part[field];
  return sum;
}

export function mergeStatements(counts: Counts<StatementsAnswer>, limit: number): StatementList {
  const answers = counts.answers.filter(({ value }) => value.statements.length > 0);
  const starts = answers.map(({ value }) => value.trendStart);
  const ends = answers.map(
    ({ value }) => value.trendStart + ((value.statements[0]?.trend.length ?? 1) - 1) * value.trendMs,
  );
  const { trendStart, trendMs, length } = trendSteps(
    Math.min(Date.now(), ...starts),
    Math.max(0, ...ends),
    Math.max(1000, ...answers.map(({ value }) => value.trendMs)),
  );

  const merged = new Map<string, Statement>();
  for (const { service, value } of answers) {
    for (const statement of value.statements) {
      const key = `${statement.id} ${service}`;
      const sum = merged.get(key) ?? { ...statement, ...noVolume(), service, trend: new Array(length).fill(0) };
      merged.set(key, sum);
      addVolume(sum, statement);
      statement.trend.forEach((count, index) => {
        const step = Math.min(
          Math.floor((value.trendStart + index * value.trendMs - trendStart) / trendMs),
          length - 1,
        );
        sum.trend[step] = (sum.trend[step] ?? 0) + count;
      });
    }
  }

  const statements = [...merged.values()].sort((a, b) => b.count - a.count || compareText(a.id, b.id)).slice(0, limit);
  const total = answers.reduce((sum, { value }) => addVolume(sum, value.total), noVolume());
  const rest = (field: "count" | "bytes") => Math.max(0, total[field] - sumOf(statements, (each) => each[field]));
  const other = { count: rest("count"), bytes: rest("bytes") };
  return { statements, other, total, trendStart: isoTime(trendStart), trendMs, ...coverageOf(counts) };
}

export function mergeProperties(counts: Counts<PropertiesAnswer>, limit: number): PropertyList {
  const countOf = ({ count }: { count: number }) => count;
  const byKey = groupBy(
    counts.answers.flatMap(({ value }) => value.properties),
    ({ key }) => key,
  );
  const properties = [...byKey].map(([key, alike]) => {
    const byValue = groupBy(
      alike.flatMap(({ values }) => values),
      ({ value }) => value,
    );
    const values = [...byValue].map(([value, same]) => ({ value, count: sumOf(same, countOf) }));
    values.sort((a, b) => b.count - a.count || compareText(String(a.value), String(b.value)));
    return { key, count: sumOf(alike, countOf), values: values.slice(0, COUNT_LIMITS.values) };
  });
  properties.sort((a, b) => b.count - a.count || compareText(a.key, b.key));
  const count = sumOf(counts.answers, ({ value }) => value.count);
  return { count, properties: properties.slice(0, limit), ...coverageOf(counts) };
}
