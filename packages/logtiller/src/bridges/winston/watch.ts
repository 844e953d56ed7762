import { loadedModules } from "../common/loaded-modules.ts";
import type { WinstonLogger } from "./internals.ts";

interface Container {
  readonly loggers: ReadonlyMap<string, WinstonLogger>;
  add(this: Container, key: string, options?: unknown): WinstonLogger;
}

export interface WinstonModule {
  readonly version?: string;
  readonly loggers: Container;
  readonly Container: { readonly prototype: Container };
  readonly Logger: { new (): WinstonLogger; readonly prototype: WinstonLogger };
  child?(bindings: object): WinstonLogger;
}

/** `key` is the logger's name in a container. */
type Report = (logger: WinstonLogger, key?: string) => void;

/** Reports each root logger that a copy of winston makes or configures from now on. */
export function watchWinston(winston: Pick<WinstonModule, "Logger" | "Container">, report: Report): void {
  const { prototype } = winston.Logger;
  const { configure } = prototype;
  const { add } = winston.Container.prototype;
  let adding: string | undefined;
  // The constructor calls it.
  prototype.configure = function (options) {
    const key = adding;
    adding = undefined;
    const result = configure.call(this, options);
    if (Object.hasOwn(this, "_writableState")) report(this, key);
    return result;
  };
  winston.Container.prototype.add = function (key, options) {
    adding = String(key);
    try {
      return add.call(this, key, options);
    } finally {
      adding = undefined;
    }
  };
}

/** Reports the only loggers that winston keeps a list of. */
export function reportExisting(winston: WinstonModule, report: Report): void {
  const defaultLogger = winston.child && Object.getPrototypeOf(winston.child({}));
  if (defaultLogger) report(defaultLogger);
  for (const [key, logger] of winston.loggers.loggers) report(logger, String(key));
}

/** The copy of winston that made a logger, if Node loaded it as a file, and the logger's name in `winston.loggers`. */
export function originOf(logger: WinstonLogger): { version?: string; key?: string } {
  for (const { filename, exports } of loadedModules()) {
    const winston = exports as Partial<WinstonModule>;
    if (!/[/\\]lib[/\\]winston\.js$/.test(filename) || !winston.Logger || !(logger instanceof winston.Logger)) continue;
    const [key] = [...(winston.loggers?.loggers ?? [])].find(([, each]) => each === logger) ?? [];
    return { version: winston.version, key: key === undefined ? undefined : String(key) };
  }
  return {};
}
