import appendersModule from "log4js/lib/appenders/index.js";
import levelFilterModule from "log4js/lib/appenders/logLevelFilter.js";
import categoriesModule from "log4js/lib/categories.js";
import clusteringModule from "log4js/lib/clustering.js";
import configurationModule from "log4js/lib/configuration.js";
import levelsModule from "log4js/lib/levels.js";
import loggerModule from "log4js/lib/logger.js";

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
}

/** In a cluster worker the values are `undefined`: the primary does the writing. */
export const appenders: Map<string, Append | undefined> = appendersModule;

export const categories: Map<string, Category> & {
  appendersForCategory(name: string): Category["appenders"];
  setLevelForCategory(name: string, level: Log4jsLevel): void;
} = categoriesModule;

export const clustering: { send: Append; isMaster(): boolean } = clusteringModule;

export const levels: {
  readonly levels: readonly Log4jsLevel[];
  readonly prototype: Log4jsLevel;
  getLevel(level: unknown): Log4jsLevel | undefined;
} = levelsModule;

export const Logger: { new (category: string): Logger; readonly prototype: Logger } = loggerModule;

export const levelFilter: { configure(options: object, layouts: null, find: () => null, known: object): Append } =
  levelFilterModule;

/** log4js forgets its configuration once it is applied, and cannot remove a listener. So there is one, from import on. */
export const configured: { latest?: Configuration; readonly listeners: Set<() => void> } = { listeners: new Set() };

configurationModule.addListener((configuration: Configuration) => {
  configured.latest = configuration;
  for (const listener of configured.listeners) listener();
});
