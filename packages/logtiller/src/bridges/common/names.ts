import { isWithin, type LoggerName } from "@logtiller/shared/logger-names";

export interface NamingOptions {
  /**
   * The bindings that name a child logger; the first that a child has counts.
   * @default ["name", "module", "component"]
   */
  readonly nameKeys?: readonly string[];
}

/** @throws TypeError */
export function nameKeysOf({ nameKeys = ["name", "module", "component"] }: NamingOptions): readonly string[] {
  if (!Array.isArray(nameKeys) || nameKeys.some((key) => typeof key !== "string")) {
    throw new TypeError('nameKeys must be a list of binding names, such as ["module"].');
  }
  return [...nameKeys];
}

/** The name that these bindings give, if any. */
export function nameIn(bindings: object | null | undefined, keys: readonly string[]): string | undefined {
  for (const key of keys) {
    const name = (bindings as Record<string, unknown> | null | undefined)?.[key];
    if (typeof name === "string" && name !== "") return name;
  }
  return undefined;
}

/** A child's name goes under its parent's, unless it already spells that out or repeats its last part. */
export function childName(parent: LoggerName, name: string): string {
  if (parent === null || isWithin(name, parent)) return name;
  return parent.endsWith(`.${name}`) ? parent : `${parent}.${name}`;
}
