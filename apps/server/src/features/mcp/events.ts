import type { ApiEvent, SearchResult } from "@logtiller/shared/api/events";
import { statementOf } from "@logtiller/shared/statements/id";
import type { ErrorInfo } from "@logtiller/shared/values";
import { groupBy } from "../../lib/collections.ts";
import { encodeCursor } from "../events/order.ts";
import { type Answer, shorten } from "./answer.ts";
import { ROOT_LABEL } from "./tool.ts";

/** How many of the newest matches a search reads and groups. */
export const GROUPED_EVENTS = 200;
const MAX_GROUPS = 20;

/** How much of an event is shown: characters of each text, and lines of each stack. */
const BRIEF = { characters: 500, stackLines: 0 };
export const DETAILED = { characters: 2500, stackLines: 12 };

function errorLines(error: ErrorInfo, stackLines: number, lead = ""): string[] {
  const frames = (error.stack?.split("\n") ?? []).filter((line) => /^\s+at /.test(line));
  const fields = error.properties && Object.keys(error.properties).length > 0 ? JSON.stringify(error.properties) : "";
  return [
    `${lead}${error.name}: ${shorten(error.message, BRIEF.characters)} ${shorten(fields, 200)}`.trimEnd(),
    ...frames.slice(0, stackLines).map((frame) => frame.trim()),
    ...(stackLines > 0 && frames.length > stackLines ? [`[${frames.length - stackLines} more frames cut]`] : []),
    ...(error.errors ?? []).flatMap((member) => errorLines(member, 0, "Includes ")),
    ...(error.cause ? errorLines(error.cause, stackLines / 2, "Caused by ") : []),
  ];
}

/** An event's `id` is its place among all events, so it also serves as a search's cursor. */
export function compactEvent(event: ApiEvent, { characters, stackLines } = BRIEF) {
  const { time, level, logger, service, instance, message, properties, error, truncated } = event;
  const json = JSON.stringify(properties);
  return {
    time,
    level,
    logger: logger ?? ROOT_LABEL,
    message: shorten(message, characters),
    properties: json === "{}" ? undefined : json.length > characters ? shorten(json, characters) : properties,
    error: error ? shorten(errorLines(error, stackLines).join("\n"), characters) : undefined,
    truncated,
    service,
    instance,
    id: encodeCursor({ ...event, time: Date.parse(time) }),
  };
}

/** By log statement, the most severe first and then the most frequent. */
function groupsOf(events: readonly ApiEvent[]) {
  return [...groupBy(events, (event) => `${event.service} ${statementOf(event).id}`).values()]
    .sort((a, b) => b[0].levelValue - a[0].levelValue || b.length - a.length)
    .map(([newest, ...older]) => ({
      count: older.length + 1,
      level: newest.level,
      logger: newest.logger ?? ROOT_LABEL,
      text: shorten(statementOf(newest).text, 200),
      service: newest.service,
      statement: statementOf(newest).id,
    }));
}

/** The instances that are missing from an answer, for its data, with a note. */
export function missingFrom({ unanswered, reasons }: Pick<SearchResult, "unanswered" | "reasons">) {
  if (unanswered.length === 0) return {};
  return {
    note: `This answer is partial: ${unanswered.length} of the instances did not answer. See unanswered.`,
    unanswered: unanswered.map((instance) => ({ instance, reason: reasons?.[instance] })),
  };
}

/** Groups first, then the newest `limit` events. */
export function describeMatches(result: SearchResult, limit: number): Required<Answer> {
  const { events, nextCursor } = result;
  const groups = groupsOf(events);
  const { note, unanswered } = missingFrom(result);
  return {
    notes: [
      note,
      nextCursor !== null && `There are more matches. The groups count only the newest ${events.length}.`,
      groups.length > MAX_GROUPS && `Only the first ${MAX_GROUPS} of ${groups.length} groups are listed.`,
      (nextCursor !== null || events.length > limit) &&
        "Only the newest events are listed. For older ones, pass the last one's id as older_than.",
    ],
    data: {
      groups: groups.slice(0, MAX_GROUPS),
      events: events.slice(0, limit).map((event) => compactEvent(event)),
      unanswered,
    },
  };
}
