import { randomUUID } from "node:crypto";
import type { ServerSettings } from "../../settings/settings.ts";
import type { Transaction } from "../../storage/database.ts";
import { discordMessage } from "./discord.ts";
import { slackMessage } from "./slack.ts";
import { teamsMessage } from "./teams.ts";

export interface Announcement {
  readonly type: string;
  readonly sentence: string;
  /** The console's page about it, relative to the server's address. */
  readonly path: string;
  readonly data: object;
}

function payload({ type, sentence, path, data }: Announcement, { publicUrl, webhookFormat }: ServerSettings) {
  const text = sentence.replace(/\p{Cc}+/gu, " ");
  const link = publicUrl && publicUrl + path;
  const facts = { timestamp: new Date().toISOString(), data };
  if (webhookFormat === "discord") return discordMessage(text, link);
  if (webhookFormat === "teams") return { ...teamsMessage(text, link), ...facts };
  return { type, ...facts, ...slackMessage(text, link) };
}

/** A message is stored in the transaction of what it announces, so it is sent once, however many servers run. */
export async function announce(tx: Transaction, settings: ServerSettings, announcement: Announcement): Promise<void> {
  if (!settings.webhookUrl) return;
  const now = new Date();
  const body = JSON.stringify(payload(announcement, settings));
  await tx.webhookDelivery.createMany({ data: { id: randomUUID(), body, createdAt: now, nextAttemptAt: now } });
}
