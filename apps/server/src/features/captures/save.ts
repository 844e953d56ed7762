import { randomUUID } from "node:crypto";
import type { Capture, captureRequestSchema } from "@logtiller/shared/api/captures";
import { LIMITS } from "@logtiller/shared/limits";
import type { z } from "zod";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { audited } from "../audit/record.ts";
import type { Audience } from "../events/audience.ts";
import { encodeCursor } from "../events/order.ts";
import type { PlacedEvent } from "../events/page.ts";
import type { Searches } from "../events/search.ts";
import { insertCapture, maxCaptureBytes, toCapture } from "./store.ts";

type Request = z.infer<typeof captureRequestSchema>;

async function collect(
  { searches, settings }: Core & { searches: Searches },
  audience: Audience,
  request: Request,
  signal: AbortSignal,
) {
  const events: PlacedEvent[] = [];
  const unanswered = new Set<string>();
  let bytes = 0;
  let cursor: string | undefined;
  do {
    const limit = Math.min(request.limit - events.length, LIMITS.searchResults);
    // An instance that has missed a page would cost its time-out on each of the others.
    const page = await searches.page({ ...audience, except: unanswered }, { ...request, limit, cursor }, signal);
    events.push(...page.events);
    bytes += Buffer.byteLength(JSON.stringify(page.events));
    for (const id of page.reasons.keys()) unanswered.add(id);
    cursor = page.next && encodeCursor(page.next);
  } while (cursor && events.length < request.limit && bytes < maxCaptureBytes(settings));
  return { events, unanswered: [...unanswered].sort(), truncated: cursor !== undefined };
}

/** Runs a search and stores its newest matches. */
export async function saveCapture(
  context: Core & { searches: Searches },
  audience: Audience,
  request: Request,
  signal: AbortSignal,
): Promise<Capture> {
  const { caller, environment, service, instance } = audience;
  const { events, ...gaps } = await context.searches.admit(() => collect(context, audience, request, signal));
  if (events.length === 0) {
    const missing = gaps.unanswered.length > 0 ? ` No answer came from ${gaps.unanswered.slice(0, 5).join(", ")}.` : "";
    throw new HttpProblem(422, `No event matches, so there is nothing to save.${missing}`);
  }
  const title = request.title || request.q.trim().slice(0, 200) || "All events";
  const capture = { id: randomUUID(), title, environment, service, instance, query: request.q, createdBy: caller.name };
  return audited(context, async (tx, audit) => {
    const row = await insertCapture(tx, context.settings, { ...capture, ...gaps, kind: "saved" }, events);
    const after = { id: row.id, events: row.eventCount };
    const summary = `Saved the capture "${row.title}"`;
    await audit({ environment, service, actor: caller.name, action: "capture.saved", summary, after });
    return toCapture(row, context.settings);
  });
}
