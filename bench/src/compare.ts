import { type Effort, type Row, type Target, Unavailable } from "./row.ts";

export interface Figure {
  readonly median: number;
  readonly min: number;
  readonly max: number;
}

export interface Verdict {
  readonly subject: string;
  readonly claim: string;
  /** Its ratio to a peer, in words. */
  readonly comparison?: string;
  readonly value: number;
  readonly met: boolean;
}

export interface RowResult {
  readonly id: string;
  readonly work: string;
  readonly units: Row["units"];
  readonly rounds: number;
  /** By contender, then by measure. */
  readonly figures: Record<string, Record<string, Figure>>;
  readonly verdicts: Verdict[];
  readonly notRun: Record<string, string>;
}

export const round = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

/** Every other turn is taken backwards, so that a machine's drift favours no side. */
export const inTurn = <Side>(sides: readonly Side[], turn: number) => (turn % 2 === 0 ? sides : sides.toReversed());

export function summarise(samples: readonly number[]): Figure {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (index: number) => sorted[index] ?? Number.NaN;
  const middle = (sorted.length - 1) / 2;
  return { median: (at(Math.floor(middle)) + at(Math.ceil(middle))) / 2, min: at(0), max: at(sorted.length - 1) };
}

function judge(target: Target, { figures, units }: Pick<RowResult, "figures" | "units">): Verdict[] {
  const { subject, measure } = target;
  const median = (name: string) => figures[name]?.[measure]?.median;
  const own = median(subject);
  if (own === undefined) return [];
  if ("valueAtMost" in target) {
    const claim = `${subject}: ${measure} at most ${target.valueAtMost} ${units[measure]}`;
    return [{ subject, claim, value: own, met: own <= target.valueAtMost }];
  }
  const [best] = target.beside
    .map((name) => ({ name, cost: median(name) ?? Number.NaN }))
    .filter(({ cost }) => !Number.isNaN(cost))
    .sort((a, b) => a.cost - b.cost);
  if (!best) return [];
  if ("costAtMost" in target) {
    const claim = `${subject}: ${measure} at most ${target.costAtMost}× that of ${best.name}`;
    const comparison = `${round(own / best.cost)}× the ${measure} of ${best.name}`;
    return [{ subject, claim, comparison, value: own / best.cost, met: own / best.cost <= target.costAtMost }];
  }
  const claim = `${subject}: at least ${target.speedAtLeast}× the speed of ${best.name}`;
  const comparison = `${round(best.cost / own)}× the speed of ${best.name}`;
  return [{ subject, claim, comparison, value: best.cost / own, met: best.cost / own >= target.speedAtLeast }];
}

/** Measures the contenders in turn, round after round and in alternating order, so that drift favours none. */
export async function compare(row: Row, effort: Effort): Promise<RowResult> {
  const rounds = effort.quick ? Math.max(1, row.rounds.quick) : row.rounds.full;
  const samples = new Map<string, Record<string, number>[]>();
  const notRun: Record<string, string> = {};
  for (let turn = 0; turn < rounds; turn++) {
    for (const { name, measure } of inTurn(row.contenders, turn)) {
      try {
        if (!(name in notRun)) samples.set(name, [...(samples.get(name) ?? []), await measure(effort)]);
      } catch (error) {
        if (!(error instanceof Unavailable)) throw new Error(`${row.id}: ${name} failed`, { cause: error });
        notRun[name] = error.message;
      }
    }
  }

  const figures: RowResult["figures"] = {};
  for (const [name, taken] of samples) {
    const measures = Object.keys(taken[0] ?? {});
    figures[name] = Object.fromEntries(measures.map((key) => [key, summarise(taken.flatMap((one) => one[key] ?? []))]));
  }
  const { id, work, units } = row;
  const verdicts = row.targets.flatMap((target) => judge(target, { figures, units }));
  return { id, work, units, rounds, figures, verdicts, notRun };
}
