import type { CaptureUpload } from "@logtiller/shared/protocol/agent";
import { serviceRef } from "@logtiller/shared/service-ref";
import type { Agent } from "../../agents/presence.ts";
import type { Core } from "../../core.ts";
import { newestFirst } from "../events/order.ts";
import { place } from "../events/page.ts";
import type { Registry } from "../services/registry.ts";
import { announce } from "../webhook/announce.ts";
import { admitRecording } from "./recordings.ts";
import { insertCapture } from "./store.ts";

/** Stores an agent's capture, once however often it is sent. */
export async function storeUpload(
  context: Core & { registry: Registry },
  agent: Agent,
  upload: CaptureUpload,
): Promise<void> {
  const { db, settings, registry } = context;
  const { id, kind, instance } = upload;
  const service = serviceRef(agent);
  const isStored = async () => (await db.capture.count({ where: { id, ...service } })) > 0;
  if (await isStored()) return;

  const events = place(upload.events, { instance: instance.id, service: agent.service }).sort(newestFirst);
  const title = upload.title || "An error without a message";
  const capture = { id, kind, title, ...service, instance: instance.id, truncated: upload.omitted > 0 };
  try {
    await db.$transaction(async (tx) => {
      // Writing to the service's row makes its uploads take turns, on every server, so that the limits on recordings hold.
      const row = { environment: service.environment, name: service.service };
      await tx.service.updateMany({ where: row, data: { lastSeenAt: new Date() } });
      if (kind === "last-words") await registry.markCrashed(tx, service, instance, id);
      const { trigger, announcement } =
        kind === "last-words" ? {} : await admitRecording(tx, settings, service, upload);
      await insertCapture(tx, settings, { ...capture, query: trigger }, events);
      if (announcement) await announce(tx, settings, announcement);
    });
  } catch (error) {
    // The same upload may have reached another server in the meantime.
    if (!(await isStored())) throw error;
  }
}
