import type { Level } from "@logtiller/shared/levels";

/** Logs at one level. Never throws. An `Error` given as the message is the event's error too. */
export interface LogMethod {
  (message: unknown, properties?: object): void;
  /** `error` is whatever was thrown. A plain object without a `stack` counts as more properties. */
  (message: unknown, error: unknown, properties?: object): void;
}

/** Logs a .NET composite format, such as `"retry {0} of {1:N0}"`. A bad format is logged, not thrown. */
export type FormatMethod = (format: string, ...values: unknown[]) => void;

/** A named place in the hierarchy. `warn`, `error` and `fatal` work as callbacks; call the others on it. */
export interface Logger {
  readonly name: string;

  readonly isTraceEnabled: boolean;
  readonly isDebugEnabled: boolean;
  readonly isInfoEnabled: boolean;
  readonly isWarnEnabled: boolean;
  readonly isErrorEnabled: boolean;
  readonly isFatalEnabled: boolean;
  /** False for a name that is no level. */
  isEnabledFor(level: Level | string): boolean;

  readonly trace: LogMethod;
  readonly debug: LogMethod;
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
  readonly fatal: LogMethod;
  /** Logs at any built-in or registered level. An unknown name is reported as a fault and logged as INFO. */
  log(level: Level | string, message: unknown, properties?: object): void;
  log(level: Level | string, message: unknown, error: unknown, properties?: object): void;

  readonly traceFormat: FormatMethod;
  readonly debugFormat: FormatMethod;
  readonly infoFormat: FormatMethod;
  readonly warnFormat: FormatMethod;
  readonly errorFormat: FormatMethod;
  readonly fatalFormat: FormatMethod;
}
