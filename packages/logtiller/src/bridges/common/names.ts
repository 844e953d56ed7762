import { isWithin, type LoggerName } from "@logtiller/shared/logger-names";

export interface NamingOptions {
  /**
   * The fields that name a logger, in a child's bindings or in a call; the first that is there counts. By default they
   * are `name`, `module`, `component`, `context` and `label`. In a call, `name` never names a logger.
   */
  readonly nameKeys?: readonly string[];
}

/** How the loggers of one root get their names. */
export interface Naming {
  /** Bindings that name a child, and so the place of its own children. */
  readonly childKeys: readonly string[];
  /** Bindings that name a child which has none of `childKeys`. They often hold data, so only some values count. */
  readonly labelKeys: readonly string[];
  /** Both of those. */
  readonly bindingKeys: readonly string[];
  /** Fields of a single call that name its event. They too often hold data. */
  readonly callKeys: readonly string[];
  /**
   * Whether a root's name and a label are also part of their children's names. For a logger that the application passes
   * to a bridge they are not, because stored overrides refer to those children by their shorter names.
   */
  readonly nests: boolean;
}

const CHILD_KEYS = ["name", "module", "component"];
const LABEL_KEYS = ["context", "label"];

/** @throws TypeError */
export function namingOf({ nameKeys }: NamingOptions, nests = false): Naming {
  if (nameKeys !== undefined && (!Array.isArray(nameKeys) || nameKeys.some((key) => typeof key !== "string"))) {
    throw new TypeError('nameKeys must be a list of binding names, such as ["module"].');
  }
  const childKeys = [...(nameKeys ?? CHILD_KEYS)];
  const labelKeys = nameKeys ? [] : LABEL_KEYS;
  const callKeys = [...labelKeys, ...childKeys].filter((key) => key !== "name");
  return { childKeys, labelKeys, bindingKeys: [...childKeys, ...labelKeys], callKeys, nests };
}

const fieldOf = (fields: unknown, key: string) => (fields as Record<string, unknown> | null | undefined)?.[key];

/** The name that these bindings give, if any. */
export function nameIn(bindings: unknown, keys: readonly string[]): string | undefined {
  for (const key of keys) {
    const name = fieldOf(bindings, key);
    if (typeof name === "string" && name !== "") return name;
  }
  return undefined;
}

/** A class, a module, a path or a few words. An id, an address or a sentence would fill the tree with data. */
const NAME_OF_CODE = /^(?!.*\d{3})(?!(?:.*\d\D){4})(?!(?:.* ){3})[\p{L}_$@/.][\p{L}\d_$.:/\\ -]{0,99}$/u;

/** Like `nameIn`, for fields that may hold data instead of a name. */
export function labelIn(fields: unknown, keys: readonly string[]): string | undefined {
  if (typeof fields !== "object" || fields === null) return undefined;
  for (const key of keys) {
    // Reading the descriptor runs no getter, which the library alone should do.
    const name: unknown = Object.hasOwn(fields, key) ? Object.getOwnPropertyDescriptor(fields, key)?.value : undefined;
    if (typeof name === "string" && NAME_OF_CODE.test(name)) return name;
  }
  return undefined;
}

/** A child's name goes under its parent's, unless it already spells that out or repeats its last part. */
export function childName(parent: LoggerName, name: string): string {
  if (parent === null || isWithin(name, parent)) return name;
  return parent.endsWith(`.${name}`) ? parent : `${parent}.${name}`;
}
