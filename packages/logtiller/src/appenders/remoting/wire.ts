import { LIMITS } from "@logtiller/shared/limits";
import type { ErrorInfo, JsonObject } from "@logtiller/shared/values";
import { VALUE_LIMITS } from "../../core/bounds.ts";
import type { CallerLocation, LogEvent } from "../../core/event.ts";
import { freezeProperties } from "../../core/freeze.ts";
import { lookUpLevel } from "../../core/levels.ts";
import { domainOf, HOST_NAME_PROPERTY, ownHostName, threadOf, userNameOf } from "../../layouts/origin.ts";

/** A request's body is a JSON array of events, of at most this size. */
export const MAX_BODY_BYTES = 8 * 1024 * 1024;

/** A sink may send on to another. An event that has passed this many is going round in a circle. */
export const MAX_HOPS = 8;

export type RemoteEvent = LogEvent & { readonly hops?: number };

/** Adds what only this process knows: its host, program, thread and user. */
export function encodeEvent(event: RemoteEvent): string {
  return JSON.stringify({
    ...event,
    template: undefined,
    logger: event.logger.slice(0, LIMITS.loggerNameLength),
    properties: { [HOST_NAME_PROPERTY]: ownHostName(), ...event.properties },
    thread: threadOf(event),
    domain: domainOf(event),
    userName: userNameOf(event),
    hops: (event.hops ?? 0) + 1,
  });
}

type Fields = Record<string, unknown>;

const LATEST_TIME = Date.UTC(9999, 11, 30);
const NAME_LENGTH = 4096;

function fields(value: unknown, name: string): Fields {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Fields;
  throw new Error(`${name} is not an object`);
}

function list(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw new Error(`${name} is not a list`);
}

function text(value: unknown, name: string, length = MAX_BODY_BYTES): string {
  if (typeof value === "string" && value.length <= length) return value;
  throw new Error(`${name} is not text of at most ${length} characters`);
}

function integer(value: unknown, name: string, min: number, max: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value;
  throw new Error(`${name} is not a whole number from ${min} to ${max}`);
}

function optional<Value>(value: unknown, read: (value: unknown) => Value): Value | undefined {
  return value === undefined || value === null ? undefined : read(value);
}

const optionalName = (value: unknown, name: string) => optional(value, () => text(value, name, NAME_LENGTH));

const properties = (value: unknown): JsonObject => freezeProperties(fields(value, "properties"));

function decodeError(value: unknown, depth = 0): ErrorInfo {
  if (depth > VALUE_LIMITS.depth) throw new Error("error is nested too deeply");
  const error = fields(value, "error");
  const nested = (inner: unknown) => decodeError(inner, depth + 1);
  return {
    name: text(error.name, "error.name"),
    message: text(error.message, "error.message"),
    stack: optional(error.stack, (stack) => text(stack, "error.stack")),
    cause: optional(error.cause, nested),
    errors: optional(error.errors, (errors) => list(errors, "error.errors").map(nested)),
    properties: optional(error.properties, properties),
  };
}

function decodeLocation(value: unknown): CallerLocation {
  const { className, method, file, line } = fields(value, "location");
  return {
    className: optionalName(className, "location.className"),
    method: optionalName(method, "location.method"),
    file: optionalName(file, "location.file"),
    line: optional(line, () => integer(line, "location.line", 0, 2 ** 31)),
  };
}

function decodeEvent(value: unknown): RemoteEvent {
  const event = fields(value, "an event");
  const sent = fields(event.level, "level");
  const level = {
    name: text(sent.name, "level.name", 100).toUpperCase(),
    value: integer(sent.value, "level.value", -(2 ** 31), 2 ** 31 - 1),
  };
  const known = lookUpLevel(level.name);
  return {
    time: integer(event.time, "time", 0, LATEST_TIME),
    level: known?.value === level.value ? known : level,
    logger: text(event.logger, "logger", LIMITS.loggerNameLength),
    message: text(event.message, "message"),
    properties: properties(event.properties ?? {}),
    error: optional(event.error, decodeError),
    location: optional(event.location, decodeLocation),
    thread: optionalName(event.thread, "thread") ?? "",
    domain: optionalName(event.domain, "domain") ?? "",
    identity: optionalName(event.identity, "identity"),
    userName: optionalName(event.userName, "userName") ?? "",
    hops: integer(event.hops ?? 1, "hops", 1, MAX_HOPS),
  };
}

/** @throws Error that names the first fault. */
export function decodeEvents(body: string): RemoteEvent[] {
  return list(JSON.parse(body), "the body").map(decodeEvent);
}
