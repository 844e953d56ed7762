import { findLevel, type Level, OFF } from "@logtiller/shared/levels";

const STEP = 10_000;

/** Names that take log4net's value where the library's own order allows it. The earlier ones have first claim. */
const LANDMARKS = new Map(
  Object.entries({
    INFO: "INFO",
    ERROR: "ERROR",
    WARN: "WARN",
    WARNING: "WARN",
    DEBUG: "DEBUG",
    FATAL: "FATAL",
    TRACE: "TRACE",
    NOTICE: "NOTICE",
    CRIT: "CRITICAL",
    CRITICAL: "CRITICAL",
    ALERT: "ALERT",
    EMERG: "EMERGENCY",
    OFF: "OFF",
    ALL: "ALL",
  }).map(([name, ours], claim) => [name, { claim, value: (findLevel(ours) as Level).value }]),
);

const claimOf = (name: string) => LANDMARKS.get(name.toUpperCase())?.claim ?? LANDMARKS.size;

function valueBetween(low: number | undefined, high: number | undefined): number {
  if (low === undefined) return high === undefined ? 4 * STEP : high - Math.min(STEP, high / 2);
  if (high === undefined) return low + STEP;
  const middle = (low + high) / 2;
  return high - low >= 2 ? Math.round(middle) : middle;
}

/** A library's levels, in its own order, placed on log4net's scale. A level keeps its value as others are added. */
export class LevelScale {
  /** The library's name for logging nothing. */
  readonly off: Level;
  readonly #ranked: { rank: number; level: Level }[];
  readonly #byName = new Map<string, Level>();

  constructor(offName = OFF.name) {
    this.off = { name: offName.toUpperCase(), value: OFF.value };
    this.#ranked = [{ rank: Number.POSITIVE_INFINITY, level: this.off }];
    this.#byName.set(offName, this.off);
  }

  /** Lowest first. */
  get levels(): Level[] {
    return this.#ranked.map(({ level }) => level);
  }

  /** By the name as the library spells it. */
  get(name: string): Level | undefined {
    return this.#byName.get(name);
  }

  /** The library's spelling of an upper-case name. */
  spelling(name: string): string | undefined {
    return [...this.#byName.keys()].find((own) => own.toUpperCase() === name.toUpperCase());
  }

  /** @throws Error if no call can be made at this level. */
  methodFor({ name }: Level): string {
    const spelling = this.spelling(name);
    if (spelling === undefined || name === this.off.name)
      throw new Error(`This logger cannot log at the level ${name}.`);
    return spelling;
  }

  /** Adds the levels that are new. A higher rank is more severe. */
  learn(ranks: Iterable<readonly [name: string, rank: number]>): void {
    for (const [name, rank] of [...ranks].sort(([a], [b]) => claimOf(a) - claimOf(b))) {
      if (this.#byName.has(name)) continue;
      const index = this.#ranked.findIndex((entry) => entry.rank >= rank);
      const level = { name: name.toUpperCase(), value: this.#place(name.toUpperCase(), rank, index) };
      this.#ranked.splice(index, 0, { rank, level });
      this.#byName.set(name, level);
    }
  }

  #place(name: string, rank: number, index: number): number {
    const [below, above] = [this.#ranked[index - 1], this.#ranked[index]];
    if (above?.rank === rank) return above.level.value;
    // ALL and OFF lie at the ends of the range, too far away to split the difference with.
    const low = below && below.level.value > 0 ? below.level.value : undefined;
    const high = above && above.level !== this.off ? above.level.value : undefined;
    const landmark = LANDMARKS.get(name)?.value;
    const fits = landmark !== undefined && landmark > (low ?? -Infinity) && landmark < (high ?? OFF.value);
    return fits ? landmark : valueBetween(low, high);
  }
}

/** The scales of one library's root loggers, which may each have levels of their own. */
export class LevelScales {
  readonly #scales = new Map<string, LevelScale>();
  readonly #offName: string | undefined;

  constructor(offName?: string) {
    this.#offName = offName;
  }

  /** Roots that have the same levels share a scale. */
  of(ranks: readonly (readonly [name: string, rank: number])[]): LevelScale {
    const key = JSON.stringify(ranks);
    const scale = this.#scales.get(key) ?? new LevelScale(this.#offName);
    scale.learn(ranks);
    this.#scales.set(key, scale);
    return scale;
  }
}

/** Every level of these scales, lowest first. Where they place a name differently, the earliest counts. */
export function levelsOf(scales: readonly LevelScale[]): Level[] {
  const levels = [...new Set(scales)].flatMap((scale) => scale.levels);
  const firsts = levels.filter((level, index) => levels.findIndex(({ name }) => name === level.name) === index);
  return firsts.length > 0 ? firsts.sort((a, b) => a.value - b.value) : [OFF];
}
