import type { Figure, RowResult } from "./compare.ts";

const round = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

function describeFigure({ median, min, max }: Figure, unit: string | undefined): string {
  return `${round(median)} ${unit}${min === max ? "" : ` (${round(min)}–${round(max)})`}`;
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
