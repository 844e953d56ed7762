import type { SearchResult } from "@logtiller/shared/api/events";
import { api } from "../../api/client.ts";
import type { Params } from "../../lib/paths.ts";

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

export function searchParams({ q, logger, instance, buffer, from, to }: Search) {
  return { q, logger, instance, buffer, from: isoTime(from), to: isoTime(to) };
}

export function searchEvents(search: Search, params: Params, signal?: AbortSignal): Promise<SearchResult> {
  const { environment, service, capture } = search;
  const call = { query: { ...searchParams(search), ...params }, signal };
  if (capture !== undefined) return api("GET /captures/:id/events", { params: { id: capture }, ...call });
  if (service !== undefined) return api("GET $S/events", { params: { environment, service }, ...call });
  return api("GET /environments/:environment/events", { params: { environment }, ...call });
}
