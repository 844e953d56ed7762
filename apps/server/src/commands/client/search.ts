import type { ApiEvent, SearchResult } from "@logtiller/shared/api/events";
import { LIMITS } from "@logtiller/shared/limits";
import type { Api } from "./api.ts";
import { type Scope, scopeRoute } from "./arguments.ts";
import { eventLine } from "./event-line.ts";
import { EXIT } from "./failure.ts";
import type { Client } from "./run.ts";
import { remark } from "./terminal.ts";

export interface SearchOptions {
  limit: number;
  instance?: string;
  buffer?: string;
  from?: string;
  to?: string;
}

/** The newest `limit` matches, over as many pages as that takes. */
export async function fetchEvents(api: Api, scope: Scope, q: string, options: SearchOptions): Promise<SearchResult> {
  const { limit, instance, buffer, from, to } = options;
  const page = (wanted: number, cursor?: string) => {
    const params = { q, instance, buffer, from, to, cursor, limit: Math.min(wanted, LIMITS.searchResults) };
    return api.get<SearchResult>(`${scopeRoute(scope)}/events`, params);
  };
  const result = await page(limit);
  while (result.nextCursor && result.events.length < limit) {
    const next = await page(limit - result.events.length, result.nextCursor);
    result.events.push(...next.events);
    result.nextCursor = next.nextCursor;
    result.unanswered = [...new Set([...result.unanswered, ...next.unanswered])];
    result.reasons = { ...result.reasons, ...next.reasons };
  }
  return result;
}

export function eventLines({ paint }: Client, scope: Scope, events: readonly ApiEvent[]): string {
  return events.map((event) => eventLine(event, paint, { withService: scope.service === undefined })).join("\n");
}

type Coverage = Pick<SearchResult, "unanswered" | "reasons"> & { instances: readonly unknown[] };

/** Says which instances an answer lacks, or why it is empty, and returns the exit status. */
export function remarkOnCoverage({ instances, unanswered, reasons }: Coverage, found: number): number {
  for (const id of unanswered) remark(`${id} did not answer${reasons?.[id] ? `: ${reasons[id]}` : "."}`);
  if (instances.length + unanswered.length === 0) remark("No instance is connected.");
  else if (found === 0) remark("No matches.");
  return unanswered.length > 0 ? EXIT.partial : EXIT.ok;
}

export async function search(client: Client, scope: Scope, q: string, options: SearchOptions): Promise<number> {
  const result = await fetchEvents(client.api, scope, q, options);
  const { events, nextCursor } = result;
  await client.show(result, () => eventLines(client, scope, events.toReversed()));
  const status = remarkOnCoverage(result, events.length);
  if (nextCursor && !client.json) remark(`These are the newest ${events.length}. Raise --limit for older ones.`);
  return status;
}
