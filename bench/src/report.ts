import { type Figure, type RowResult, round } from "./compare.ts";

function describeFigure({ median, min, max }: Figure, unit: string | undefined): string {
  return `${round(median)}${unit === "×" || unit === "%" ? "" : " "}${unit}${min === max ? "" : ` (${round(min)}–${round(max)})`}`;
}

/** A row as text: each contender's median with its range, then each target. */
export function describeResult({ work, units, rounds, figures, verdicts, notRun }: RowResult): string {
  const width = Math.max(...Object.keys({ ...figures, ...notRun }).map((name) => name.length));
  const lines = Object.entries(figures).map(([name, measures]) => {
    const cells = Object.entries(measures).map(([key, figure]) => `${key} ${describeFigure(figure, units[key])}`);
    return `  ${name.padEnd(width)}  ${cells.join(", ")}`;
  });
  for (const [name, reason] of Object.entries(notRun)) lines.push(`  ${name.padEnd(width)}  not run: ${reason}`);
  for (const { claim, value, met } of verdicts) lines.push(`  ${met ? "met   " : "MISSED"}  ${claim}: ${round(value)}`);
  return `${work} (${rounds === 1 ? "one round" : `median and range of ${rounds} rounds`})\n${lines.join("\n")}\n`;
}

/** With more measures than this, they go down the table instead of across it. */
const MOST_COLUMNS = 6;

/** A row as a table for the manual: its figures, and its ratios to others, without the targets. */
export function tabulateResult({ work, units, figures, verdicts }: RowResult): string {
  const measures = Object.keys(units).filter((key) => Object.values(figures).some((own) => key in own));
  const ratios = verdicts.flatMap(({ subject, comparison }) => (comparison ? [{ subject, comparison }] : []));
  const head = [work, ...measures, ...(ratios.length > 0 ? ["compared"] : [])];
  const rows = Object.entries(figures).map(([name, own]) => {
    const cells = measures.map((key) => (own[key] ? describeFigure(own[key], units[key]) : ""));
    const compared = ratios.filter(({ subject }) => subject === name).map(({ comparison }) => comparison);
    return [name, ...cells, ...(ratios.length > 0 ? [compared.join("; ")] : [])];
  });
  const turned = [work, ...measures].map((_, column) => [head, ...rows].map((cells) => cells[column]));
  const [titles = [], ...body] = measures.length > MOST_COLUMNS ? turned : [head, ...rows];
  return [titles, titles.map(() => "---"), ...body].map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}
