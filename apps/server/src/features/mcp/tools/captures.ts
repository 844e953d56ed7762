import { z } from "zod";
import { shorten } from "../answer.ts";
import { describeMatches, GROUPED_EVENTS } from "../events.ts";
import { nameOf, readScope, scopeInput, tool } from "../tool.ts";
import { pageInputs } from "./events.ts";

export const listCaptures = tool({
  name: "list_captures",
  title: "List captures",
  description:
    "Lists stored sets of events, newest first: crash dumps (last-words), what a flight recorder saw before an error, " +
    "and searches that people saved. They outlast the process that logged them.",
  input: z.strictObject({
    service: scopeInput.optional(),
    cursor: z.string().max(200).optional().describe("The next_cursor of the page before."),
  }),
  async run({ service, cursor }, { api }) {
    const scope = service ? readScope(service) : undefined;
    const query = { environment: scope?.environment, service: scope?.service || undefined, cursor, limit: 25 };
    const { captures, nextCursor } = await api("GET /captures", {}, query);
    return {
      notes: [nextCursor !== null && "There are older captures. Pass next_cursor as cursor."],
      data: {
        captures: captures.map(({ id, kind, title, environment, service, createdAt, eventCount }) => ({
          id,
          kind,
          title: shorten(title, 200),
          service: nameOf({ environment, service: service ?? "" }),
          createdAt,
          events: eventCount,
        })),
        next_cursor: nextCursor ?? undefined,
      },
    };
  },
});

export const readCapture = tool({
  name: "read_capture",
  title: "Read a capture",
  description:
    "Searches the events of one capture. Gives the matches grouped by log statement, then the newest of them.",
  input: z.strictObject({ capture: z.string().max(100).describe("Its id, from list_captures."), ...pageInputs }),
  async run({ capture: id, query: q, limit, older_than: cursor }, { api }) {
    const { truncated, unanswered } = await api("GET /captures/:id", { id });
    const result = await api("GET /captures/:id/events", { id }, { q, cursor, limit: GROUPED_EVENTS });
    const { notes, data } = describeMatches({ ...result, unanswered }, limit);
    return { notes: [truncated && "Older events did not fit when this capture was made.", ...notes], data };
  },
});
