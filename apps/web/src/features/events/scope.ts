import type { SearchResult } from "@logtiller/shared/api/events";
import { api, serviceRoute } from "../../api/client.ts";
import { type Params, path } from "../../lib/paths.ts";

/** Whose events a viewer shows. */
export interface Scope {
  environment: string;
  /** Absent: the whole environment. */
  service?: string;
  logger?: string;
  instance?: string;
  /** A Memory appender, in place of the agent's own buffer. */
  buffer?: string;
  /** A capture's id, in place of running instances. */
  capture?: string;
}

/** Milliseconds since 1970; `to` is exclusive. */
export interface TimeRange {
  from?: number;
  to?: number;
}

export interface Search extends Scope, TimeRange {
  q: string;
}

export const isoTime = (time: number | undefined) => (time === undefined ? undefined : new Date(time).toISOString());

/** Whether further events can arrive. Only the agents' own buffers have a tail. */
export function isLive({ capture, buffer, to }: Search): boolean {
  return capture === undefined && buffer === undefined && to === undefined;
}

export function scopeRoute({ environment, service, capture }: Scope): string {
  if (capture !== undefined) return path`/captures/${capture}`;
  return service === undefined ? path`/environments/${environment}` : serviceRoute({ environment, name: service });
}

export function searchParams({ q, logger, instance, buffer, from, to }: Search) {
  return { q, logger, instance, buffer, from: isoTime(from), to: isoTime(to) };
}

export function searchEvents(search: Search, params: Params, signal?: AbortSignal): Promise<SearchResult> {
  return api.get(`${scopeRoute(search)}/events`, { params: { ...searchParams(search), ...params }, signal });
}
