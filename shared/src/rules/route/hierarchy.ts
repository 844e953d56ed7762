import { findLevel, type Level } from "../../levels.ts";
import { type LoggerName, lineage } from "../../logger-names.ts";
import type { Library, LoggerState, Tree } from "../../protocol/tree.ts";

export type Hierarchy = Pick<Tree, "libraries" | "loggers" | "appenders">;

/** A logger, which need not exist, within the library that it belongs to. */
export interface Ancestry {
  readonly library: Library;
  /** Its library owns the tree's root and the repository threshold. */
  readonly inFirstLibrary: boolean;
  /** Overrides on the tree's root reach it. */
  readonly followsRoot: boolean;
  /** The logger itself, then each ancestor, ending with its library's root. */
  readonly path: readonly { readonly name: LoggerName; readonly state: LoggerState | undefined }[];
}

export function ancestryOf({ libraries, loggers }: Hierarchy, logger: LoggerName): Ancestry {
  const states = new Map<LoggerName, LoggerState | undefined>(lineage(logger).map((name) => [name, undefined]));
  for (const state of loggers) if (states.has(state.name)) states.set(state.name, state);
  const owner = [...states.values()].find((state) => state !== undefined)?.library;
  const library = libraries.find(({ name }) => name === owner) ?? (libraries[0] as Library);
  const path = [...states].map(([name, state]) => ({
    name,
    state: name === null && owner !== undefined ? library.root : state?.library === owner ? state : undefined,
  }));
  const inFirstLibrary = owner === undefined;
  return { library, inFirstLibrary, followsRoot: inFirstLibrary || Boolean(library.followsRoot), path };
}

/** @throws RangeError that lists the library's levels. */
export function levelIn(library: Library, name: string): Level {
  const level = findLevel(name, library.levels);
  if (level) return level;
  const known = library.levels.map((each) => each.name).join(", ");
  throw new RangeError(`${library.name} has no level "${name}". Its levels are ${known}.`);
}

export const loggerLabel = (name: LoggerName): string => (name === null ? "the root" : name || '""');
