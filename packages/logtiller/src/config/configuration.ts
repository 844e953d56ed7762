/** A layout, filter or evaluator: log4net's type name without its suffix, beside its options in camelCase. */
export interface ComponentConfiguration {
  readonly type: string;
  readonly [option: string]: unknown;
}

export interface AppenderConfiguration extends ComponentConfiguration {
  /** Events below this level are not appended. */
  readonly threshold?: string;
  readonly filters?: readonly ComponentConfiguration[];
  readonly layout?: ComponentConfiguration;
  /** For a forwarding appender, the names of those it forwards to. */
  readonly appenders?: readonly string[];
}

export interface LoggerConfiguration {
  /** Inherited when absent or `null`. The root's default is DEBUG. */
  readonly level?: string | null;
  /** False keeps this logger's events from its ancestors' appenders. */
  readonly additivity?: boolean;
  readonly appenders?: readonly string[];
}

export interface Configuration {
  readonly appenders?: Readonly<Record<string, AppenderConfiguration>>;
  readonly root?: Omit<LoggerConfiguration, "additivity">;
  readonly loggers?: Readonly<Record<string, LoggerConfiguration>>;
  /** No event below this level is enabled on any logger. */
  readonly threshold?: string;
}
