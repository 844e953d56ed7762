import { processWide } from "./process-wide.ts";

/** Something that went wrong inside logging. */
export interface Fault {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly message: string;
  /** The appender that it happened in, if any. */
  readonly appender?: string;
  readonly cause?: unknown;
}

const WINDOW_MS = 60_000;
/** Different faults that one appender, or the library itself, may report in one window. */
const FAULTS_PER_WINDOW = 5;
const RECENT_FAULTS = 20;

interface RateWindow {
  readonly start: number;
  readonly messages: Set<string>;
  withheld: number;
}

const channel = processWide("faults", () => ({
  listeners: new Set<(fault: Fault) => void>(),
  periods: new Map<string | undefined, RateWindow>(),
  recent: [] as Fault[],
  reporting: false,
}));

/** A thrown value as one line of text. Never throws. */
export function describeCause(cause: unknown): string {
  try {
    const { message, code } = Object(cause) as { message?: unknown; code?: unknown };
    return String(message || code || cause).slice(0, 1000);
  } catch {
    return "a value that cannot be shown was thrown";
  }
}

/** Writes to standard error, bypassing streams, whose errors would reach the application. Never throws. */
export function printNotice(text: string): void {
  try {
    process.getBuiltinModule("node:fs").writeSync(2, `logtiller: ${text}\n`);
  } catch {
    // Standard error is closed or full, and there is nowhere else to say so.
  }
}

/** How many reports were withheld before this one, or `undefined` if this one is to be withheld too. */
function admitFault(message: string, appender: string | undefined): number | undefined {
  const now = performance.now();
  const period = channel.periods.get(appender);
  if (!period || now - period.start >= WINDOW_MS) {
    channel.periods.set(appender, { start: now, messages: new Set([message]), withheld: 0 });
    return period?.withheld ?? 0;
  }
  if (period.messages.has(message) || period.messages.size >= FAULTS_PER_WINDOW) {
    period.withheld++;
    return undefined;
  }
  period.messages.add(message);
  return 0;
}

/** Reports a fault to the listeners, or else on standard error; the same one at most once a minute. Never throws. */
export function reportFault(cause: unknown, appender?: string): void {
  if (channel.reporting) return;
  const text = describeCause(cause);
  const withheld = admitFault(text, appender);
  if (withheld === undefined) return;
  const message = withheld > 0 ? `${text} (${withheld} more reports were withheld)` : text;
  publishFault(message, { appender, cause });
}

/** Reports without a rate limit: for what a person causes and must see in full, such as an edit's mistakes. */
export function publishFault(message: string, { appender, cause }: Pick<Fault, "appender" | "cause"> = {}): void {
  if (channel.reporting) return;
  const fault: Fault = { time: Date.now(), message, appender, cause };
  if (appender === undefined && channel.recent.push({ time: fault.time, message }) > RECENT_FAULTS) {
    channel.recent.shift();
  }

  const line = appender === undefined ? message : `appender "${appender}": ${message}`;
  if (channel.listeners.size === 0) printNotice(line);
  channel.reporting = true;
  for (const listener of channel.listeners) {
    try {
      listener(fault);
    } catch (failure) {
      printNotice(`${line} (and a fault listener threw: ${describeCause(failure)})`);
    }
  }
  channel.reporting = false;
}

/** The latest faults that belong to no appender, oldest first. */
export function recentFaults(): readonly Fault[] {
  return channel.recent;
}

/**
 * Sends the library's own faults to `listener` instead of standard error. They are rate-limited, and a fault that the
 * listener itself causes is not reported back to it.
 * @returns A function that removes the listener.
 */
export function onFault(listener: (fault: Fault) => void): () => void {
  channel.listeners.add(listener);
  return () => void channel.listeners.delete(listener);
}
