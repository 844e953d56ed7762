import type { Capture } from "@logtiller/shared/api/captures";
import { LIMITS } from "@logtiller/shared/limits";
import type { Caller } from "../../access/caller.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import type { ServerSettings } from "../../settings/settings.ts";
import type { Transaction } from "../../storage/database.ts";
import { isoTime, type PlacedEvent, withinBytes } from "../events/page.ts";

export type NewCapture = Pick<Capture, "id" | "kind" | "title" | "environment"> &
  Partial<Pick<Capture, "service" | "instance" | "query" | "createdBy" | "truncated" | "unanswered">>;

export const WITH_SERVICES = { services: { select: { service: true }, orderBy: { service: "asc" } } } as const;

/** A lone surrogate has no encoding in either database. Events are safe as they are, since JSON escapes it. */
export const wellFormed = (text: string) => Buffer.from(text).toString();

export const maxCaptureBytes = (settings: ServerSettings) => Math.min(LIMITS.captureBytes, settings.captureStorage);

/** Stores as many of `events`, which are newest first, as fit. */
export async function insertCapture(
  tx: Transaction,
  settings: ServerSettings,
  capture: NewCapture,
  all: PlacedEvent[],
) {
  const { environment, service, instance, query } = capture;
  const events = withinBytes(all, maxCaptureBytes(settings) - 1);
  const json = JSON.stringify(events);
  const services = new Set(service ? [service] : events.map((event) => event.service));
  return tx.capture.create({
    data: {
      ...capture,
      title: wellFormed(capture.title),
      instance: instance && wellFormed(instance),
      query: query && wellFormed(query),
      createdAt: new Date(),
      firstTime: events.at(-1)?.time,
      lastTime: events[0]?.time,
      eventCount: events.length,
      bytes: Buffer.byteLength(json),
      truncated: capture.truncated === true || events.length < all.length,
      unanswered: JSON.stringify(capture.unanswered ?? []),
      services: { createMany: { data: [...services].map((name) => ({ environment, service: name })) } },
      events: { create: { events: json } },
    },
    include: WITH_SERVICES,
  });
}

type Row = Awaited<ReturnType<typeof insertCapture>>;

export function toCapture(row: Row, { captureRetention }: ServerSettings): Capture {
  return {
    ...row,
    kind: row.kind as Capture["kind"],
    services: row.services.map(({ service }) => service),
    createdAt: row.createdAt.toISOString(),
    expiresAt: Number.isFinite(captureRetention) ? isoTime(row.createdAt.getTime() + captureRetention) : null,
    firstTime: row.firstTime === null ? null : isoTime(row.firstTime),
    lastTime: row.lastTime === null ? null : isoTime(row.lastTime),
    unanswered: JSON.parse(row.unanswered),
  };
}

const gone = () => new HttpProblem(404, "There is no such capture. It may have been deleted, or passed its retention.");

/** @throws HttpProblem 404, or 403 unless the caller has the role in every service that it holds. */
export async function findCapture({ db, settings }: Core, id: string, caller: Caller, role: "viewer" | "operator") {
  const row = await db.capture.findUnique({ where: { id }, include: WITH_SERVICES });
  if (!row) throw gone();
  for (const { service } of row.services) caller.require(role, { environment: row.environment, service });
  return toCapture(row, settings);
}

/** Newest first. */
export async function loadEvents({ db }: Core, captureId: string): Promise<PlacedEvent[]> {
  const row = await db.captureEvents.findUnique({ where: { captureId } });
  if (!row) throw gone();
  return JSON.parse(row.events);
}

export async function deleteCaptures(tx: Transaction, ids: string[]): Promise<number> {
  await tx.instance.updateMany({ where: { crashCaptureId: { in: ids } }, data: { crashCaptureId: null } });
  return (await tx.capture.deleteMany({ where: { id: { in: ids } } })).count;
}
