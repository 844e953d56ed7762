import { isWithin } from "@logtiller/shared/logger-names";
import type { CaptureUpload } from "@logtiller/shared/protocol/agent";
import type { OverrideSettings } from "@logtiller/shared/protocol/overrides";
import { recorderCovers } from "@logtiller/shared/rules/recorder";
import { loggerLabel } from "@logtiller/shared/rules/route/hierarchy";
import { type ServiceRef, serviceLabel } from "@logtiller/shared/service-ref";
import { HttpProblem } from "../../errors/problem.ts";
import type { ServerSettings } from "../../settings/settings.ts";
import type { Transaction } from "../../storage/database.ts";
import { type OverrideRow, settingsOf } from "../overrides/stored.ts";
import type { Announcement } from "../webhook/announce.ts";
import { wellFormed } from "./store.ts";

/** Each agent limits itself, but one fault on a thousand instances must not push every other capture out. */
const PER_SERVICE = 20;
/** In this time a service keeps that many recordings, and a recorder notifies once. */
const PERIOD_MINUTES = 10;

type Recorder = OverrideRow & OverrideSettings;

/** The recorders that made a capture. An older agent does not name them, but it has only those that wait for an ERROR. */
async function recordersOf(tx: Transaction, service: ServiceRef, upload: CaptureUpload): Promise<Recorder[]> {
  const { overrideIds, events, instance } = upload;
  const where = overrideIds ? { id: { in: overrideIds } } : { endedAt: null };
  const rows = await tx.override.findMany({ where: { ...service, ...where }, orderBy: { revision: "asc" } });
  const recorders = rows.map((row) => ({ ...row, ...settingsOf(row) })).filter(({ flightRecorder }) => flightRecorder);
  if (overrideIds) return recorders;
  const last = events.at(-1);
  return recorders.filter(
    (recorder) =>
      last !== undefined &&
      recorder.trigger === undefined &&
      (recorder.instance ?? instance.id) === instance.id &&
      isWithin(last.logger, recorder.logger) &&
      recorderCovers(recorder.when, last.properties),
  );
}

function announcementOf(recorder: Recorder, upload: CaptureUpload, { publicUrl }: ServerSettings): Announcement {
  const { id, environment, service, logger, trigger, notify, reason, createdBy } = recorder;
  const path = `captures/${upload.id}`;
  const message = notify === "message" ? wellFormed(upload.title) : undefined;
  const caught = trigger === undefined ? "an error" : `a match of ${trigger}`;
  const sentences = [
    `${serviceLabel(recorder)}: The flight recorder on ${loggerLabel(logger)} (${createdBy}) caught ${caught} on ${upload.instance.id}`,
    !publicUrl && `It is at /${path}`,
    reason,
    message && `Message: ${message}`,
  ];
  const capture = {
    id: upload.id,
    url: publicUrl && publicUrl + path,
    environment,
    service,
    instance: upload.instance.id,
    time: new Date(upload.time).toISOString(),
    message,
  };
  return {
    type: "capture.recorded",
    sentence: sentences.filter(Boolean).join(". "),
    path,
    data: { capture, override: { id, logger, trigger, reason, createdBy } },
  };
}

/**
 * Decides on a flight recording, within a transaction in which the service's uploads take turns. A recorder's first
 * capture of a period is always kept, so that another's storm cannot hide a rare fault, and only that one notifies.
 * @throws HttpProblem 429
 */
export async function admitRecording(
  tx: Transaction,
  settings: ServerSettings,
  service: ServiceRef,
  upload: CaptureUpload,
): Promise<{ trigger?: string; announcement?: Announcement }> {
  const now = new Date();
  const since = new Date(Number(now) - PERIOD_MINUTES * 60_000);
  const recorders = await recordersOf(tx, service, upload);
  await tx.recorderPeriod.deleteMany({ where: { startedAt: { lte: since } } });
  const periods = await tx.recorderPeriod.findMany({ where: { overrideId: { in: recorders.map(({ id }) => id) } } });
  const rested = recorders.filter(({ id }) => !periods.some(({ overrideId }) => overrideId === id));
  const recent = { ...service, kind: upload.kind, createdAt: { gt: since } };
  if (rested.length > 0) {
    await tx.recorderPeriod.createMany({ data: rested.map(({ id }) => ({ overrideId: id, startedAt: now })) });
  } else if ((await tx.capture.count({ where: recent })) >= PER_SERVICE) {
    throw new HttpProblem(
      429,
      `A service keeps at most ${PER_SERVICE} flight recordings in ${PERIOD_MINUTES} minutes.`,
    );
  }
  const notifying = rested.find(({ notify }) => notify === "message") ?? rested.find(({ notify }) => notify);
  return { trigger: recorders[0]?.trigger, announcement: notifying && announcementOf(notifying, upload, settings) };
}
