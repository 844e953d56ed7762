import { DEBUG, ERROR, FATAL, INFO, type Level, TRACE, WARN } from "@logtiller/shared/levels";
import { type Admission, AS_CONFIGURED, admit, type StatementGate, settle } from "@logtiller/shared/rules/gate";
import { STATEMENT_LENGTH } from "@logtiller/shared/statements/text";
import { formatComposite } from "../format/composite.ts";
import { eventOfCall } from "./call.ts";
import { currentContext } from "./context.ts";
import type { LogEvent } from "./event.ts";
import { reportFault } from "./faults.ts";
import { toLevel } from "./levels.ts";
import { callerOf } from "./location.ts";
import type { Logger } from "./logger.ts";
import { renderMessage } from "./message.ts";
import type { LoggerRoute } from "./routes.ts";
import { traceValue } from "./trace.ts";

/** What a logger needs from its repository. */
export interface Dispatcher {
  /** Sees every enabled event, whatever the additivity. */
  readonly tap: ((event: LogEvent, admission: Admission) => void) | undefined;
  /** Log calls in progress, one inside another. */
  depth: number;
  nowhereToWrite(logger: string): void;
}

/** A getter, `toJSON` or appender that logs may do so, up to this many calls deep. */
const MAX_DEPTH = 3;

type Method = (...parameters: never[]) => unknown;

// Plain numbers, so that a disabled call is one load, one comparison and one count.
const TRACE_VALUE = 20_000;
const DEBUG_VALUE = 30_000;
const INFO_VALUE = 40_000;
const WARN_VALUE = 60_000;
const ERROR_VALUE = 70_000;
const FATAL_VALUE = 110_000;

export interface CallCounts {
  events: number;
  suppressed?: Record<string, number>;
  guarded?: boolean;
}

/** Unlike other classes, it has no `#` members: those throw when an application wraps a logger in a Proxy. */
export class LoggerNode implements Logger {
  readonly name: string;
  readonly dispatcher: Dispatcher;
  route: LoggerRoute;
  statements: StatementGate | undefined = undefined;
  /** No call below this value is enabled. */
  floor = 0;
  /** From this value up, a call is enabled with or without the overrides. */
  configuredFloor = 0;
  // Disabled calls, for the console's cost estimate. They wrap, so that they stay small integers.
  traceSkipped = 0;
  debugSkipped = 0;
  infoSkipped = 0;
  otherSkipped: Record<string, number> | undefined;
  guarded = false;
  events = 0;

  constructor(name: string, dispatcher: Dispatcher, route: LoggerRoute, statements?: StatementGate) {
    this.name = name;
    this.dispatcher = dispatcher;
    this.route = route;
    this.setRoute(route, statements);
    // As in `.catch(log.error)`. Binding the lower levels too would make their disabled calls several times slower.
    this.warn = this.warn.bind(this);
    this.error = this.error.bind(this);
    this.fatal = this.fatal.bind(this);
  }

  setRoute(route: LoggerRoute, statements?: StatementGate): void {
    this.route = route;
    this.statements = statements;
    this.floor = Math.max(Math.min(route.gate.floor, ...(statements?.opens ?? [])), route.threshold) | 0;
    this.configuredFloor =
      Math.max(route.gate.level.value, route.gate.configured.value, route.lowered?.below ?? this.floor) | 0;
  }

  get isTraceEnabled(): boolean {
    return this.check(TRACE_VALUE);
  }
  get isDebugEnabled(): boolean {
    return this.check(DEBUG_VALUE);
  }
  get isInfoEnabled(): boolean {
    return this.check(INFO_VALUE);
  }
  get isWarnEnabled(): boolean {
    return this.check(WARN_VALUE);
  }
  get isErrorEnabled(): boolean {
    return this.check(ERROR_VALUE);
  }
  get isFatalEnabled(): boolean {
    return this.check(FATAL_VALUE);
  }
  isEnabledFor(level: Level | string): boolean {
    const known = toLevel(level);
    return known !== undefined && this.check(known.value);
  }

  trace(message: unknown, second?: unknown, third?: object): void {
    if (floorOf(this) > TRACE_VALUE) this.traceSkipped = (this.traceSkipped + 1) | 0;
    else attached(this)?.write(TRACE, methods.trace, message, second, third);
  }
  debug(message: unknown, second?: unknown, third?: object): void {
    if (floorOf(this) > DEBUG_VALUE) this.debugSkipped = (this.debugSkipped + 1) | 0;
    else attached(this)?.write(DEBUG, methods.debug, message, second, third);
  }
  info(message: unknown, second?: unknown, third?: object): void {
    if (floorOf(this) > INFO_VALUE) this.infoSkipped = (this.infoSkipped + 1) | 0;
    else attached(this)?.write(INFO, methods.info, message, second, third);
  }
  warn(message: unknown, second?: unknown, third?: object): void {
    this.write(WARN, methods.warn, message, second, third);
  }
  error(message: unknown, second?: unknown, third?: object): void {
    this.write(ERROR, methods.error, message, second, third);
  }
  fatal(message: unknown, second?: unknown, third?: object): void {
    this.write(FATAL, methods.fatal, message, second, third);
  }
  log(level: Level | string, message: unknown, second?: unknown, third?: object): void {
    if (!attached(this)) return;
    const known = toLevel(level);
    if (!known) reportFault(`"${renderMessage(level)}" is not a level, so "${this.name}" logged at INFO instead`);
    this.write(known ?? INFO, methods.log, message, second, third);
  }

  traceFormat(format: string, ...values: unknown[]): void {
    if (floorOf(this) > TRACE_VALUE) this.traceSkipped = (this.traceSkipped + 1) | 0;
    else attached(this)?.write(TRACE, methods.traceFormat, format, undefined, undefined, values);
  }
  debugFormat(format: string, ...values: unknown[]): void {
    if (floorOf(this) > DEBUG_VALUE) this.debugSkipped = (this.debugSkipped + 1) | 0;
    else attached(this)?.write(DEBUG, methods.debugFormat, format, undefined, undefined, values);
  }
  infoFormat(format: string, ...values: unknown[]): void {
    attached(this)?.write(INFO, methods.infoFormat, format, undefined, undefined, values);
  }
  warnFormat(format: string, ...values: unknown[]): void {
    attached(this)?.write(WARN, methods.warnFormat, format, undefined, undefined, values);
  }
  errorFormat(format: string, ...values: unknown[]): void {
    attached(this)?.write(ERROR, methods.errorFormat, format, undefined, undefined, values);
  }
  fatalFormat(format: string, ...values: unknown[]): void {
    attached(this)?.write(FATAL, methods.fatalFormat, format, undefined, undefined, values);
  }

  /** The calls since this was last called, or `undefined` if there were none. */
  takeCounts(): CallCounts | undefined {
    const { events, traceSkipped, debugSkipped, infoSkipped, guarded } = this;
    let suppressed = this.otherSkipped;
    if (!(events || traceSkipped || debugSkipped || infoSkipped || guarded || suppressed)) return undefined;
    for (const [name, count] of Object.entries({ TRACE: traceSkipped, DEBUG: debugSkipped, INFO: infoSkipped })) {
      if (count !== 0) suppressed = { ...suppressed, [name]: (suppressed?.[name] ?? 0) + (count >>> 0) };
    }
    this.events = this.traceSkipped = this.debugSkipped = this.infoSkipped = 0;
    this.otherSkipped = undefined;
    this.guarded = false;
    return { events, suppressed, guarded: guarded || undefined };
  }

  admission(value: number): Admission | undefined {
    if (value < this.floor) return undefined;
    if (value >= this.configuredFloor) return AS_CONFIGURED;
    const { gate, lowered } = this.route;
    const admission = admit(gate, value, currentContext(), traceValue);
    return admission === AS_CONFIGURED && lowered ? lowered.admission : admission;
  }

  /** `admission`, and then the overrides on this logger's statements. The result may have yet to be settled. */
  admissionAt(level: Level): Admission | undefined {
    const byLevel = this.admission(level.value);
    return this.statements === undefined || level.value < this.floor ? byLevel : this.statements.admit(level, byLevel);
  }

  check(value: number): boolean {
    if (value >= this.floor && (this.admission(value) !== undefined || this.statements?.opens.includes(value)))
      return true;
    this.guarded = true;
    return false;
  }

  write(level: Level, method: Method, message: unknown, second: unknown, third: unknown, values?: unknown[]) {
    let admission = this.admissionAt(level);
    if (admission === undefined) return this.skip(level);
    const { dispatcher, route } = this;
    if (dispatcher.depth >= MAX_DEPTH) {
      reportFault(`Logging keeps causing more logging on "${this.name}"; the innermost events are dropped`);
      return;
    }
    dispatcher.depth++;
    try {
      const logged = values === undefined ? message : formatComposite(message as string, values);
      const template =
        values && typeof message === "string" && message.length <= STATEMENT_LENGTH ? message : undefined;
      // A text is all that a statement needs, so a call that stays disabled copies none of its values.
      if (admission.decide !== undefined && typeof logged === "string" && logged !== "") {
        admission = admission.decide({ message: renderMessage(logged), template });
        if (admission === undefined) return this.skip(level);
      }
      const mayBeWritten = !admission.consoleOnly || admission.decide !== undefined;
      const location = route.needsLocation && mayBeWritten ? callerOf(method) : undefined;
      const event = eventOfCall(level, this.name, location, logged, second, third, template);
      admission = settle(admission, event);
      if (admission === undefined) this.skip(level);
      else this.deliver(event, admission);
    } catch (cause) {
      reportFault(cause);
    } finally {
      dispatcher.depth--;
    }
  }

  skip({ name }: Level): void {
    this.otherSkipped ??= {};
    this.otherSkipped[name] = (this.otherSkipped[name] ?? 0) + 1;
  }

  /** Logs an event that was made elsewhere, if its level is enabled here. @returns The appenders that took it. */
  accept(event: LogEvent): string[] {
    const admission = settle(this.admissionAt(event.level), event);
    const acceptedBy: string[] = [];
    if (admission) this.deliver(event, admission, acceptedBy);
    return acceptedBy;
  }

  deliver(event: LogEvent, admission: Admission, acceptedBy?: string[]): void {
    const { appenders } = this.route;
    const { tap } = this.dispatcher;
    this.events++;
    if (!admission.consoleOnly) {
      for (const slot of appenders) {
        if (slot.offer(event)) acceptedBy?.push(slot.name);
      }
    }
    if (tap !== undefined) tap(event, admission);
    else if (appenders.length === 0) this.dispatcher.nowhereToWrite(this.name);
  }
}

const methods = LoggerNode.prototype;

/** `this` is undefined in a detached method. `try` handles that at no cost, while `?.` slows a disabled call by half. */
const floorOf = (logger: LoggerNode): number => {
  try {
    return logger.floor;
  } catch {
    return 0;
  }
};

/** A method that was passed as a callback has lost its logger, and guessing one could send the event to the wrong appenders. */
function attached(receiver: unknown): LoggerNode | undefined {
  if (receiver instanceof LoggerNode) return receiver;
  reportFault("A log method was called without its logger, so nothing was logged. Pass (value) => log.info(value).");
  return undefined;
}
