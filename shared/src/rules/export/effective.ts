import { BUILT_IN_LEVELS, findLevel } from "../../levels.ts";
import { MASK } from "../../options.ts";
import type { AppenderState, LoggerState, Tree } from "../../protocol/tree.ts";

export type Values = Record<string, unknown>;

export interface LoggerEntry {
  level?: string;
  additivity?: false;
  appenders?: string[];
}

/** What a configuration file holds. Texts are ready for a reader that expands `${NAME}`. */
export interface EffectiveConfiguration {
  /** Those that are not built in. */
  levels?: Record<string, number>;
  threshold?: string;
  appenders: Record<string, Values & { type: string }>;
  root: LoggerEntry;
  loggers: Record<string, LoggerEntry>;
}

const literal = (text: string) => text.replaceAll("${", () => "$${");

function loggerEntry({ overrideLevel, configuredLevel, additivity, appenders, name }: LoggerState): LoggerEntry {
  return {
    level: overrideLevel ?? configuredLevel ?? undefined,
    additivity: additivity || name === null ? undefined : false,
    appenders: appenders.length > 0 ? appenders.map(literal) : undefined,
  };
}

/** The first library's settings with the overrides folded in, and the variables that stand for its secrets. */
export function effectiveConfiguration(tree: Tree): { configuration: EffectiveConfiguration; placeholders: string[] } {
  const placeholders: string[] = [];
  const placeholder = (path: readonly string[]) => {
    const words = path.join("_").replace(/([a-z\d])([A-Z])/g, "$1_$2");
    const base = words.toUpperCase().replace(/\W/g, "_").replace(/^\d/, "_$&");
    let name = base;
    for (let count = 2; placeholders.includes(name); count++) name = `${base}_${count}`;
    placeholders.push(name);
    return `\${${name}}`;
  };
  const convert = (value: unknown, path: readonly string[]): unknown => {
    if (typeof value === "string") return value === MASK ? placeholder(path) : literal(value);
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => convert(item, path));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, convert(item, [...path, key])]));
  };
  const appenderEntry = ({ name, type, options, threshold, filters, layout, appenders }: AppenderState) => {
    const entry = { type, ...options, threshold, filters: filters.length > 0 ? filters : undefined, layout, appenders };
    return [literal(name), convert(entry, [name])];
  };

  const loggers = tree.loggers.filter(({ library }) => library === undefined);
  const root = loggers.find(({ name }) => name === null);
  const named = loggers.flatMap((state) => {
    const entry = loggerEntry(state);
    return state.name !== null && Object.values(entry).some((value) => value !== undefined)
      ? [[literal(state.name), entry] as const]
      : [];
  });
  const custom = tree.libraries[0]?.levels.filter(({ name }) => !findLevel(name, BUILT_IN_LEVELS)) ?? [];
  const configuration = {
    levels: custom.length > 0 ? Object.fromEntries(custom.map(({ name, value }) => [name, value])) : undefined,
    threshold: tree.threshold === "ALL" ? undefined : tree.threshold,
    appenders: Object.fromEntries(tree.appenders.filter(({ library }) => library === undefined).map(appenderEntry)),
    root: root ? loggerEntry(root) : {},
    loggers: Object.fromEntries(named.sort(([a], [b]) => (a < b ? -1 : 1))),
  };
  return { configuration, placeholders };
}
