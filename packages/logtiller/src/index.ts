export type { Level } from "@logtiller/shared/levels";
export type { OptionSpec } from "@logtiller/shared/options";
export type { ErrorInfo } from "@logtiller/shared/values";
export type { BufferingAppender } from "./appenders/buffering/batch-buffer.ts";
export { type DatabaseConnection, type DatabaseDriver, registerDatabaseDriver } from "./appenders/database/driver.ts";
export {
  getRequestTrace,
  type RequestTrace,
  type TraceEntry,
  traceRequests,
} from "./appenders/diagnostics/request-trace.ts";
export type { MemoryAppender } from "./appenders/memory.ts";
export type {
  AppenderConfiguration,
  ComponentConfiguration,
  Configuration,
  LoggerConfiguration,
} from "./config/configuration.ts";
export { configure } from "./config/configure.ts";
export { configureFile } from "./config/file/configure-file.ts";
export type { ConfigurationWarning } from "./config/file/reader.ts";
export { ConfigurationError } from "./config/problems.ts";
export { registerAppender, registerFilter, registerLayout } from "./config/registry.ts";
export type {
  Appender,
  AppenderContext,
  AppenderType,
  Filter,
  FilterType,
  Layout,
  LayoutType,
} from "./core/components.ts";
export { setGlobalContext, withContext, withNestedContext } from "./core/context.ts";
export type { LogEvent } from "./core/event.ts";
export { type Fault, onFault } from "./core/faults.ts";
export { registerLevel } from "./core/levels.ts";
export type { Logger } from "./core/logger.ts";
export { registerRenderer } from "./core/renderers.ts";
export { registerConverter } from "./layouts/pattern/converters.ts";
export { getAppender, getLogger, shutdown } from "./manager.ts";
