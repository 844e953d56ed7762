import type { SearchParams } from "@logtiller/shared/api/events";
import type { Level } from "@logtiller/shared/levels";
import type { EventPosition } from "@logtiller/shared/protocol/events";
import type { Query } from "@logtiller/shared/query/ast";
import { QueryError } from "@logtiller/shared/query/error";
import { parseCheckedQuery } from "@logtiller/shared/query/re2";
import { invalidField } from "../../errors/problem.ts";
import { boundFor, decodeCursor, newestFirst, type Place } from "./order.ts";

/**
 * The query of a request, narrowed to its `logger`. `ownLevels` is asked only when a name may be no built-in level.
 * @throws HttpProblem 400 that points at the mistake.
 */
export async function readQuery(
  { q, logger }: { q: string; logger?: string },
  ownLevels: () => Promise<readonly Level[]>,
  field = "q",
): Promise<Query> {
  const query = await parse(q, ownLevels).catch((error) => {
    throw error instanceof QueryError
      ? invalidField(field, error.message, { start: error.start, end: error.end })
      : error;
  });
  return logger === undefined ? query : { type: "and", terms: [{ type: "logger", name: logger }, query] };
}

async function parse(text: string, ownLevels: () => Promise<readonly Level[]>): Promise<Query> {
  // Beside other pairs, an unknown `level=audit` is read as pasted text, and so raises no error.
  if (/level=/i.test(text)) return parseCheckedQuery(text, { levels: await ownLevels() });
  try {
    return parseCheckedQuery(text);
  } catch (error) {
    if (!/level/i.test(text)) throw error;
    return parseCheckedQuery(text, { levels: await ownLevels() });
  }
}

/** The stretch of the shared order that a page is taken from. */
export interface Span {
  /** Exclusive. */
  readonly olderThan?: Place;
  /** Inclusive. */
  readonly fromTime?: number;
}

/** @throws HttpProblem 400 */
export function readSpan({ from, to, cursor }: Pick<SearchParams, "from" | "to" | "cursor">): Span {
  const fromTime = from === undefined ? undefined : Date.parse(from);
  const end = to === undefined ? undefined : { time: Date.parse(to), instance: "", seq: 0 };
  if (end && fromTime !== undefined && end.time < fromTime) throw invalidField("to", 'It is earlier than "from"');
  if (!cursor) return { fromTime, olderThan: end };
  const place = decodeCursor(cursor);
  if (!place) throw invalidField("cursor", "It is not the nextCursor of a search");
  return { fromTime, olderThan: end && newestFirst(place, end) < 0 ? end : place };
}

export function boundsFor(instance: string, span: Span): { before?: EventPosition; after?: EventPosition } {
  return {
    before: span.olderThan && boundFor(instance, span.olderThan),
    after: span.fromTime === undefined ? undefined : { time: span.fromTime, seq: 0 },
  };
}

export function inSpan(event: Place, { olderThan, fromTime = 0 }: Span): boolean {
  return event.time >= fromTime && (!olderThan || newestFirst(olderThan, event) < 0);
}
