import { setTimeout as sleep } from "node:timers/promises";
import type { ApiEvent, SearchParams, SearchResult } from "@logtiller/shared/api/events";
import { LIMITS } from "@logtiller/shared/limits";
import { z } from "zod";
import { HttpProblem, invalidField } from "../../../errors/problem.ts";
import { decodeCursor } from "../../events/order.ts";
import type { Api } from "../api.ts";
import { compactEvent, DETAILED, describeMatches, GROUPED_EVENTS } from "../events.ts";
import { readScope, readService, scopeInput, serviceInput, tool } from "../tool.ts";

/** Clients and proxies commonly give up on a request after a minute. */
const MAX_WAIT_SECONDS = 45;
const POLL_MS = 1000;
const WAITS_AT_ONCE = 16;

export const NOBODY_ANSWERED = "No instance is connected or has answered, so nothing was read. Try list_captures.";

export const queryInput = z
  .string()
  .max(LIMITS.queryLength)
  .default("")
  .describe(
    'Terms that must all match: a word, "a phrase", -excluded, a OR b, /regex/, level>=warn, logger:shop.payments, ' +
      "since:5m, statement:ID, or a property such as trace_id:4bf92f… and order.total>100. Empty matches everything.",
  );

export const pageInputs = {
  query: queryInput,
  limit: z.number().int().min(0).max(100).default(10).describe("How many events to list after the groups."),
  older_than: z.string().max(1000).optional().describe("The id of an event."),
};

function search(api: Api, named: string, params: Partial<SearchParams>): Promise<SearchResult> {
  const scope = readScope(named);
  const query = { limit: GROUPED_EVENTS, ...params };
  return scope.service
    ? api("GET $S/events", scope, query)
    : api("GET /environments/:environment/events", scope, query);
}

export const searchEvents = tool({
  name: "search_events",
  title: "Search recent log events",
  description:
    "Searches the recent events that a service's running instances keep in memory. Gives the matches grouped by log " +
    "statement, then the newest of them. Events below a logger's level were never recorded.",
  input: z.strictObject({ service: scopeInput, ...pageInputs }),
  async run({ service, query, limit, older_than }, { api }) {
    const result = await search(api, service, { q: query, cursor: older_than });
    const { notes, data } = describeMatches(result, limit);
    const since = result.instances.flatMap(({ completeSince }) => completeSince ?? []).sort();
    const reach = since.length > 0 && `The buffers have every event since ${since.at(-1)}, and may lack older ones.`;
    return { notes: [result.instances.length === 0 && NOBODY_ANSWERED, ...notes, reach], data };
  },
});

const neighbours = (fallback: number) => z.number().int().min(0).max(100).default(fallback);

export const eventContext = tool({
  name: "event_context",
  title: "Read an event and its surroundings",
  description:
    "Gives one event in detail, with its stack, and what the same instance logged just before and after it, nearest " +
    "first. On a busy service, also search for the event's trace_id or request id.",
  input: z.strictObject({
    service: serviceInput,
    event: z.string().max(1000).describe("The event's id."),
    capture: z.string().max(100).optional().describe("The capture's id, for an event from read_capture."),
    before: neighbours(20),
    after: neighbours(5),
  }),
  async run({ service, event, capture, before, after }, { api }) {
    const place = decodeCursor(event);
    const time = new Date(place?.time ?? Number.NaN).toJSON();
    if (!place || !time) throw invalidField("event", "It is not the id of an event");
    const query = { ...place, time, before, after };
    const { events, found } = capture
      ? await api("GET /captures/:id/events/context", { id: capture }, query)
      : await api("GET $S/events/context", readService(service), query);
    const brief = (list: ApiEvent[]) =>
      list.map((each) => ({ ...compactEvent(each), service: undefined, instance: undefined }));
    const itself = events.find(({ seq }) => seq === place.seq);
    return {
      notes: [!found && "The event itself is no longer there, so its surroundings may be incomplete."],
      data: {
        event: itself && compactEvent(itself, DETAILED),
        before: brief(events.filter(({ seq }) => seq < place.seq)),
        after: brief(events.filter(({ seq }) => seq > place.seq).reverse()),
      },
    };
  },
});

/** Tells the events that are logged from now on. Clocks are compared only for an instance that was not in `start`. */
function newerThan(start: SearchResult): (event: ApiEvent) => boolean {
  const now = new Date().toISOString();
  const lastSeqs = new Map(start.instances.map(({ service, id, lastSeq }) => [`${service} ${id}`, lastSeq]));
  return ({ service, instance, seq, time }) => {
    const lastSeq = lastSeqs.get(`${service} ${instance}`);
    return lastSeq === undefined ? time >= now : seq > lastSeq;
  };
}

let waiting = 0;

export const waitForEvent = tool({
  name: "wait_for_event",
  title: "Wait for a matching event",
  description:
    "Waits until an event that matches is logged, and gives it. Only events logged after this call begins count, so " +
    "use search_events for earlier ones. Call it again to wait longer.",
  input: z.strictObject({
    service: scopeInput,
    query: queryInput,
    seconds: z.number().min(1).max(MAX_WAIT_SECONDS).default(30).describe("The longest to wait."),
  }),
  async run({ service, query: q, seconds }, { api, signal }) {
    if (waiting >= WAITS_AT_ONCE) throw new HttpProblem(429, `${WAITS_AT_ONCE} calls are waiting already. Try later.`);
    waiting++;
    try {
      const deadline = performance.now() + seconds * 1000;
      const isNew = newerThan(await search(api, service, { q, limit: 1 }));
      for (;;) {
        // Once the client has gone, the search below is refused.
        await sleep(Math.max(0, Math.min(POLL_MS, deadline - performance.now())), null, { signal }).catch(() => {});
        const result = await search(api, service, { q });
        const events = result.events.filter(isNew);
        if (events.length === 0 && performance.now() < deadline) continue;
        const nextCursor = events.length < result.events.length ? null : result.nextCursor;
        const { notes, data } = describeMatches({ ...result, events, nextCursor }, 10);
        const nothing = result.instances.length > 0 ? `No new match was seen within ${seconds} s.` : NOBODY_ANSWERED;
        return { notes: [events.length === 0 && nothing, ...notes], data };
      }
    } finally {
      waiting--;
    }
  },
});
