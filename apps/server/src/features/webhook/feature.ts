import { serviceLabel } from "@logtiller/shared/service-ref";
import type { Feature } from "../feature.ts";
import type { Overrides } from "../overrides/overrides.ts";
import type { OverrideEvent } from "../overrides/transaction.ts";
import { type Announcement, announce } from "./announce.ts";
import { sendDue } from "./outbox.ts";

const CHECK_MS = 500;

function announcementOf({ type, override, actor, summary }: OverrideEvent): Announcement {
  const { instances: _instances, remainingMs: _remainingMs, ...settled } = override;
  const why = override.ended ? override.ended.detail : override.reason;
  return {
    type: `override.${override.ended?.cause === "budget" ? "budget_exceeded" : type}`,
    sentence: `${serviceLabel(override)}: ${summary} (${actor})${why ? `. ${why}` : ""}`,
    path: `services/${encodeURIComponent(override.environment)}/${encodeURIComponent(override.service)}`,
    data: { actor, override: settled },
  };
}

/** Announces each change to an override, and sends whatever has been announced. */
export const webhook: Feature<{ overrides: Overrides }> = (context) => {
  const { settings } = context;
  const { webhookUrl } = settings;
  if (!webhookUrl) return [];
  context.overrides.hooks.push((tx, event) => announce(tx, settings, announcementOf(event)));
  context.jobs.every(CHECK_MS, "webhook", () => sendDue(context, webhookUrl));
  return [];
};
