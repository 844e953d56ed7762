import { DEBUG, ERROR, findLevel, INFO, type Level, OFF, WARN } from "@logtiller/shared/levels";
import { cx } from "../lib/cx.ts";

const SEVERE_VALUE = 80_000;

const BANDS = [
  [OFF.value, "text-level-off"],
  [SEVERE_VALUE, "text-level-fatal"],
  [ERROR.value, "text-level-error"],
  [WARN.value, "text-level-warn"],
  [INFO.value, "text-level-info"],
  [DEBUG.value, "text-level-debug"],
] as const;

/** The class that gives text a level's colour. Use `bg-current` or `fill-current` with it for shapes. */
export function levelColor(value: number | undefined): string {
  if (value === undefined) return "text-level-off";
  return BANDS.find(([lowest]) => value >= lowest)?.[1] ?? "text-level-trace";
}

interface LevelNameProps {
  name: string;
  /** Looked up by name, in `levels` and then among the built-in ones, when absent. */
  value?: number;
  levels?: readonly Level[];
  className?: string;
}

export function LevelName({ name, value, levels, className }: LevelNameProps) {
  const color = levelColor(value ?? (findLevel(name, levels) ?? findLevel(name))?.value);
  return <span className={cx("font-mono font-semibold text-2xs", color, className)}>{name}</span>;
}
