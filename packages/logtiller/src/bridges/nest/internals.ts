/** Lowest first. */
export const NEST_LEVELS = ["verbose", "debug", "log", "warn", "error", "fatal"] as const;
export type NestLevel = (typeof NEST_LEVELS)[number];

/** A call's arguments, as Nest sorts them. `params` are from version 12 on. */
export interface SortedArguments {
  readonly messages: unknown[];
  readonly context?: string;
  readonly stack?: string;
  readonly params?: object;
}

export type ConsoleLogger = Record<NestLevel, (this: ConsoleLogger, ...parameters: unknown[]) => void> & {
  readonly context?: string;
  readonly options?: { readonly json?: boolean };
  /** Set where the application has given paths to redact. */
  readonly redactor?: unknown;
  redact?(value: unknown): unknown;
  isLevelEnabled(this: ConsoleLogger, level: NestLevel): boolean;
  getContextAndMessagesToPrint(parameters: unknown[]): SortedArguments;
  getContextAndStackAndMessagesToPrint?(parameters: unknown[]): SortedArguments;
};

export interface ConsoleLoggerClass {
  new (): ConsoleLogger;
  readonly prototype: ConsoleLogger;
}

/** The class that applications call, which hands their calls to a `ConsoleLogger` or to what they chose instead. */
export interface LoggerClass {
  readonly prototype: object;
  readonly staticInstanceRef?: unknown;
  readonly isBufferAttached?: boolean;
  isLevelEnabled(level: NestLevel): boolean;
}

/** The logger classes of one installed copy of `@nestjs/common`. */
export interface NestCopy {
  readonly ConsoleLogger: ConsoleLoggerClass;
  readonly Logger: LoggerClass;
  /** The contexts that `Logger` has been constructed with. */
  readonly contexts: Set<string>;
}

const MOST_CONTEXTS = 5000;

/** Notes the context of each `new Logger(context)`. From version 12 on it is a class field, which no setter sees. */
export function watchNest(ConsoleLogger: ConsoleLoggerClass, Logger: LoggerClass): NestCopy {
  const contexts = new Set<string>();
  Object.defineProperty(Logger.prototype, "context", {
    configurable: true,
    set(value: unknown) {
      Object.defineProperty(this, "context", { value, writable: true, enumerable: true, configurable: true });
      if (typeof value === "string" && value !== "" && contexts.size < MOST_CONTEXTS) contexts.add(value);
    },
  });
  return { ConsoleLogger, Logger, contexts };
}

interface Metadata {
  defineMetadata?(key: unknown, value: unknown, target: unknown, ...rest: unknown[]): unknown;
}

/**
 * Reports Nest's logger classes as its decorators pass them to reflect-metadata. That finds them in an ES module, as
 * from version 12 on, and in a bundle, where a hook on loading sees nothing. `report` runs within the decorator.
 */
export function watchDecorators(report: (ConsoleLogger: ConsoleLoggerClass, Logger: LoggerClass) => void): void {
  const metadata = Reflect as Metadata;
  const { defineMetadata } = metadata;
  if (!defineMetadata) return;
  let consoleLogger: ConsoleLoggerClass | undefined;
  metadata.defineMetadata = function (key, value, target, ...rest) {
    if (typeof target === "function") {
      const { prototype = {} } = target;
      if (Object.hasOwn(prototype, "getContextAndMessagesToPrint")) consoleLogger = target as ConsoleLoggerClass;
      // Its static fields are set by the time that it is marked as injectable.
      else if (consoleLogger && key === "__injectable__" && Object.hasOwn(target, "overrideLogger")) {
        report(consoleLogger, target as unknown as LoggerClass);
        consoleLogger = undefined;
      }
    }
    return defineMetadata.call(this, key, value, target, ...rest);
  };
}
