import { BUILT_IN_LEVELS, findLevel, type Level } from "@logtiller/shared/levels";
import { processWide } from "./process-wide.ts";

const levels = processWide<Level[]>("levels", () => [...BUILT_IN_LEVELS]);

/** Built-in and registered levels, lowest first. */
export function knownLevels(): readonly Level[] {
  return levels;
}

export function lookUpLevel(name: string): Level | undefined {
  return findLevel(name, levels);
}

/** A level as a caller gave it, by name or whole; `undefined` if it is none. */
export function toLevel(level: Level | string): Level | undefined {
  if (typeof level === "string") return lookUpLevel(level);
  return typeof level?.value === "number" && typeof level.name === "string" ? level : undefined;
}

/** @throws RangeError if the name is empty or the value is not a 32-bit integer. */
export function makeLevel(name: string, value: number): Level {
  if (!/^\S{1,64}$/.test(name)) throw new RangeError(`A level's name has 1 to 64 characters and no space: "${name}"`);
  if (value !== (value | 0)) throw new RangeError(`The value of level ${name} must be a 32-bit integer: ${value}`);
  return { name: name.toUpperCase(), value };
}

/**
 * Adds a level for `log.log(level, …)`, configuration and the console. DEBUG is 30,000, INFO 40,000, WARN 60,000 and
 * ERROR 70,000. Registering the same level again does nothing.
 * @throws RangeError if the name already has another value.
 */
export function registerLevel(name: string, value: number): Level {
  const level = makeLevel(name, value);
  const existing = lookUpLevel(name);
  if (existing?.value === value) return existing;
  if (existing) throw new RangeError(`Level ${existing.name} already has the value ${existing.value}`);
  levels.push(level);
  levels.sort((a, b) => a.value - b.value);
  return level;
}
