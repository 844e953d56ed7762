import type { Level } from "@logtiller/shared/levels";
import type { JsonObject } from "@logtiller/shared/values";
import { currentContext } from "./context.ts";
import { isError } from "./copier.ts";
import type { CallerLocation, LogEvent } from "./event.ts";
import { freezeError, freezeProperties } from "./freeze.ts";
import { renderMessage } from "./message.ts";
import { isRecord } from "./records.ts";

/** A plain object is a set of properties, unless it is an error that was serialised or sent from another thread. */
function isProperties(value: unknown): boolean {
  try {
    return isRecord(value) && Object.getPrototypeOf(value) === Object.prototype && typeof value.stack !== "string";
  } catch {
    return false;
  }
}

/** Tells which arguments after the message are the error and the properties. Anything can be thrown, even a string. */
function readArguments(second: unknown, third: unknown): { thrown?: unknown; properties: JsonObject } {
  const context = currentContext();
  // (message, error, properties?)
  if (isError(second)) return { thrown: second, properties: freezeProperties(third, context) };
  // (message, properties?)
  if (third === undefined) return { properties: freezeProperties(second, context) };
  // (message, properties, error)
  if (isError(third)) return { thrown: third, properties: freezeProperties(second, context) };
  // (message, properties, properties)
  if (isProperties(second)) return { properties: freezeProperties(third, freezeProperties(second, context)) };
  // (message, a thrown value that is not an Error, properties)
  return { thrown: second ?? undefined, properties: freezeProperties(third, context) };
}

/** The event for a call of `LogMethod`. An `Error` given as the message is the event's error, if it has no other. */
export function eventOfCall(
  level: Level,
  logger: string,
  location: CallerLocation | undefined,
  message: unknown,
  second: unknown,
  third: unknown,
  template?: string,
): LogEvent {
  const { thrown, properties } = readArguments(second, third);
  if (thrown === undefined && isError(message)) {
    const error = freezeError(message);
    return { time: Date.now(), level, logger, message: error.message || error.name, properties, error, location };
  }
  const error = thrown === undefined ? undefined : freezeError(thrown);
  return { time: Date.now(), level, logger, message: renderMessage(message), properties, error, location, template };
}
