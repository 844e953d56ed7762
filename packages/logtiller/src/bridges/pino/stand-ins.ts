import type { Sampler } from "../common/sampler.ts";
import { type LogMethod, methodsOf, type PinoLogger } from "./internals.ts";
import { noteTemplate } from "./templates.ts";

/** On a bridged root. */
export const OPENER = Symbol.for("logtiller.pino.disabledCalls");

/** Decides about the calls of a level that pino has disabled. */
export interface Opener {
  readonly sampler: Pick<Sampler, "skips">;
  /** The method to call, if an override enables this call. `first` is its first argument, which may hold its fields. */
  open(logger: PinoLogger, level: string, first: unknown, standIn: LogMethod): LogMethod | undefined;
}

const standIns = new Map<string, LogMethod>();

function standInFor(level: string): LogMethod {
  let standIn = standIns.get(level);
  if (!standIn) {
    // Like the empty function that it replaces, it may be called on anything, or on nothing.
    standIn = function (this: PinoLogger | undefined, ...parameters) {
      const opener: Opener | undefined = this?.[OPENER];
      if (opener === undefined || opener.sampler.skips()) return;
      const method = opener.open(this as PinoLogger, level, parameters[0], standIn as LogMethod);
      if (method === undefined) return;
      noteTemplate(parameters);
      method.apply(this as PinoLogger, parameters);
    };
    // So that it is never taken for one of pino's own methods.
    Object.assign(standIn, { notesTemplate: true });
    standIns.set(level, standIn);
  }
  return standIn;
}

function replaceOwn(logger: PinoLogger, from: (level: string) => LogMethod, to: (level: string) => LogMethod): void {
  const methods = methodsOf(logger);
  for (const level in logger.levels.values) {
    if (methods[level] === from(level) && Object.hasOwn(logger, level)) methods[level] = to(level);
  }
}

/**
 * pino makes a disabled level an empty function, which no hook sees. This puts a stand-in in its place, and leaves the
 * enabled levels alone. Without a bridge on the root, a stand-in is an empty function too.
 */
export function armDisabledLevels(logger: PinoLogger): void {
  const { silent } = logger;
  replaceOwn(logger, () => silent, standInFor);
}

export function disarmDisabledLevels(logger: PinoLogger): void {
  replaceOwn(logger, standInFor, () => logger.silent);
}
