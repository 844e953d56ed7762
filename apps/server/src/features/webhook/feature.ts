import { randomUUID } from "node:crypto";
import { serviceLabel } from "@logtiller/shared/service-ref";
import type { ServerSettings } from "../../settings/settings.ts";
import type { Feature } from "../feature.ts";
import type { OverrideEvent } from "../overrides/transaction.ts";
import type { Overrides } from "../overrides/overrides.ts";
import { discordMessage } from "./discord.ts";
import { sendDue } from "./outbox.ts";
import { slackMessage } from "./slack.ts";
import { teamsMessage } from "./teams.ts";

const CHECK_MS = 500;

function payload({ type, override, actor, summary }: OverrideEvent, { publicUrl, webhookFormat }: ServerSettings) {
  const { instances: _instances, remainingMs: _remainingMs, ...settled } = override;
  const why = override.ended ? override.ended.detail : override.reason;
  const sentence = `${serviceLabel(override)}: ${summary} (${actor})${why ? `. ${why}` : ""}`.replace(/\p{Cc}+/gu, " ");
  const path = `services/${encodeURIComponent(override.environment)}/${encodeURIComponent(override.service)}`;
  const link = publicUrl && publicUrl + path;
  const facts = { timestamp: new Date().toISOString(), data: { actor, override: settled } };
  if (webhookFormat === "discord") return discordMessage(sentence, link);
  if (webhookFormat === "teams") return { ...teamsMessage(sentence, link), ...facts };
  return {
    type: `override.${override.ended?.cause === "budget" ? "budget_exceeded" : type}`,
    ...facts,
    ...slackMessage(sentence, link),
  };
}

/** A message is stored in the transaction of its change, so there is one for each change, however many servers run. */
export const webhook: Feature<{ overrides: Overrides }> = (context) => {
  const { webhookUrl } = context.settings;
  if (!webhookUrl) return [];
  context.overrides.hooks.push(async (tx, event) => {
    const now = new Date();
    const body = JSON.stringify(payload(event, context.settings));
    await tx.webhookDelivery.createMany({ data: { id: randomUUID(), body, createdAt: now, nextAttemptAt: now } });
  });
  context.jobs.every(CHECK_MS, "webhook", () => sendDue(context, webhookUrl));
  return [];
};
