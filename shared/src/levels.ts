/** A severity. Levels compare by value, so two names can be the same level (DEBUG and FINE). */
export interface Level {
  /** Upper case. */
  readonly name: string;
  readonly value: number;
}

export const ALL: Level = { name: "ALL", value: -2147483648 };
export const TRACE: Level = { name: "TRACE", value: 20_000 };
export const DEBUG: Level = { name: "DEBUG", value: 30_000 };
export const INFO: Level = { name: "INFO", value: 40_000 };
export const WARN: Level = { name: "WARN", value: 60_000 };
export const ERROR: Level = { name: "ERROR", value: 70_000 };
export const FATAL: Level = { name: "FATAL", value: 110_000 };
export const OFF: Level = { name: "OFF", value: 2147483647 };

/** log4net's levels, lowest first. Other libraries' levels are placed on the same scale. */
export const BUILT_IN_LEVELS: readonly Level[] = [
  ALL,
  { name: "VERBOSE", value: 10_000 },
  { name: "FINEST", value: 10_000 },
  TRACE,
  { name: "FINER", value: 20_000 },
  DEBUG,
  { name: "FINE", value: 30_000 },
  INFO,
  { name: "NOTICE", value: 50_000 },
  WARN,
  ERROR,
  { name: "SEVERE", value: 80_000 },
  { name: "CRITICAL", value: 90_000 },
  { name: "ALERT", value: 100_000 },
  FATAL,
  { name: "EMERGENCY", value: 120_000 },
  OFF,
];

/** Ignores letter case, but does not trim. OFF also finds a library's own name for it, such as pino's SILENT. */
export function findLevel(name: string, levels: readonly Level[] = BUILT_IN_LEVELS): Level | undefined {
  const wanted = name.toUpperCase();
  return levels.find((level) => level.name === wanted || (wanted === OFF.name && level.value === OFF.value));
}
