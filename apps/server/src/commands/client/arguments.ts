import type { LoggerName } from "@logtiller/shared/logger-names";
import { InvalidArgumentError } from "commander";

export interface Scope {
  environment: string;
  /** Absent: the whole environment. */
  service?: string;
}

export type Target = Required<Scope>;

export const ROOT_LABEL = "(root)";

/** The first slash ends the environment, so one within its name is written `%2F`. */
export function targetLabel({ environment, service }: Target): string {
  return `${environment.replaceAll("/", "%2F")}/${service}`;
}

/** `prod/shop`; `prod/` for the whole environment; or `shop`, in LOGTILLER_ENVIRONMENT. */
export function parseScope(text: string): Scope {
  const slash = text.indexOf("/");
  const environment =
    slash < 0 ? process.env.LOGTILLER_ENVIRONMENT || "default" : text.slice(0, slash).replace(/%2F/gi, "/");
  const service = text.slice(slash + 1);
  if (!environment || !text) throw new InvalidArgumentError("Write it as environment/service, such as prod/shop.");
  return service === "" || service === "*" ? { environment } : { environment, service };
}

export function parseTarget(text: string): Target {
  const { environment, service } = parseScope(text);
  if (service === undefined) throw new InvalidArgumentError("Name one service, such as prod/shop.");
  return { environment, service };
}

export function scopeRoute({ environment, service }: Scope): string {
  return service === undefined
    ? `environments/${encodeURIComponent(environment)}`
    : `services/${encodeURIComponent(environment)}/${encodeURIComponent(service)}`;
}

/** "root" is an ordinary name too, so a logger that really has it wins. */
export function resolveLogger(text: string, known: readonly (LoggerName | undefined)[]): LoggerName {
  return text === ROOT_LABEL || (/^root$/i.test(text) && !known.includes(text)) ? null : text;
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

/** Collects repeated `key=value` options. */
export function addCondition(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Write it as key=value, such as userId=u7.");
  const key = text.slice(0, equals);
  if (Object.hasOwn(earlier, key)) throw new InvalidArgumentError("Each key can have one value.");
  return { ...earlier, [key]: text.slice(equals + 1) };
}

/** A time without an offset is local. */
export function parseTime(text: string): string {
  const time = /^\d{4}-\d\d-\d\d([T ]|$)/.test(text)
    ? new Date(text.length === 10 ? `${text}T00:00` : text)
    : undefined;
  if (!time || Number.isNaN(time.getTime())) throw new InvalidArgumentError("Write it as 2030-01-31T09:30.");
  return time.toISOString();
}
