import { processWide } from "../../core/process-wide.ts";

export interface Log4jsLevel {
  readonly level: number;
  readonly levelStr: string;
  isLessThanOrEqualTo(this: Log4jsLevel, other: unknown): boolean;
  isGreaterThanOrEqualTo(this: Log4jsLevel, other: unknown): boolean;
}

export interface LoggingEvent {
  readonly startTime: Date;
  readonly categoryName: string;
  readonly level: Log4jsLevel;
  readonly data: unknown[];
  readonly context: object;
  readonly error?: Error;
}

export type Append = (event: LoggingEvent) => void;

export interface Category {
  readonly level: Log4jsLevel;
  /** The very array of its parent, unless the configuration names the category. */
  readonly appenders: readonly (Append | undefined)[];
}

export interface Logger {
  readonly category: string;
  readonly context: object;
  isLevelEnabled(this: Logger, level: unknown): boolean;
  log(level: string, message: string): void;
}

export interface Configuration {
  readonly appenders: Record<string, Record<string, unknown> | undefined>;
  readonly categories: object;
}

interface Categories {
  appendersForCategory(name: string): Category["appenders"];
  getLevelForCategory(name: string): Log4jsLevel;
  setLevelForCategory(name: string, level: Log4jsLevel): void;
}

/** The inner modules of one installed copy of log4js. */
export interface Log4jsModules {
  /** In a cluster worker the values are `undefined`: the primary does the writing. */
  readonly appenders: Map<string, Append | undefined>;
  /** From version 6.4 on it is also the map of them. */
  readonly categories: Categories | (Categories & Map<string, Category>);
  readonly clustering: { send: Append; isMaster(): boolean };
  readonly configuration: { addListener(listener: (configuration: Configuration) => void): void };
  readonly levels: {
    readonly levels: readonly Log4jsLevel[];
    readonly prototype: Log4jsLevel;
    getLevel(level: unknown): Log4jsLevel | undefined;
  };
  readonly Logger: { new (category: string): Logger; readonly prototype: Logger };
  readonly levelFilter: { configure(options: object, layouts: null, find: () => null, known: object): Append };
}

export interface Log4jsCopy extends Log4jsModules {
  /** The configuration in force, if it was applied after the copy was found. */
  latest?: Configuration;
  readonly listeners: Set<() => void>;
}

const copies = processWide("log4jsCopies", () => new WeakMap<object, Log4jsCopy>());

/** log4js forgets its configuration once it is applied, and cannot remove a listener. So a copy gets one, at once. */
export function watchLog4js(modules: Log4jsModules): Log4jsCopy {
  const known = copies.get(modules.categories);
  if (known) return known;
  const copy: Log4jsCopy = { ...modules, listeners: new Set() };
  copies.set(modules.categories, copy);
  modules.configuration.addListener((configuration) => {
    copy.latest = configuration;
    for (const listener of copy.listeners) listener();
  });
  return copy;
}

/** A category's settings. Newer versions have them only for categories that have been configured or used. */
export function categoryNamed({ categories }: Log4jsCopy, name: string): Category | undefined {
  if (categories instanceof Map) return categories.get(name);
  return { level: categories.getLevelForCategory(name), appenders: categories.appendersForCategory(name) };
}

export function categoryNames({ categories, latest }: Log4jsCopy): string[] {
  return categories instanceof Map ? [...categories.keys()] : Object.keys(latest?.categories ?? {});
}
