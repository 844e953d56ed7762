import type { Core } from "../../core.ts";
import { webhookAttempts } from "../../lib/instruments.ts";
import { logger } from "../../lib/log.ts";
import { fetchOutbound } from "../../lib/outbound.ts";
import { webhookHeaders } from "./signature.ts";

const log = logger("webhook");

const TIMEOUT_MS = 10_000;
/** How long other servers leave a message to the one that has claimed it. */
const CLAIM_MS = 3 * TIMEOUT_MS;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 5 * 60_000;
const GIVE_UP_MS = 24 * 3_600_000;
/** The receiver objects to this very message, so sending it again would only hold up the others. */
const FINAL_STATUSES = [400, 413, 422];

interface Failure {
  reason: string;
  final?: boolean;
  retryAfterMs?: number;
}

/** The address is a secret, as Slack's are, so no failure quotes it. */
async function post(url: string, headers: Record<string, string>, body: string): Promise<Failure | undefined> {
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const response = await fetchOutbound(url, { method: "POST", headers, body, redirect: "manual", signal });
    await response.body?.cancel();
    if (response.ok) return undefined;
    const retryAfterMs = Number(response.headers.get("retry-after")) * 1000 || undefined;
    return { reason: `status ${response.status}`, final: FINAL_STATUSES.includes(response.status), retryAfterMs };
  } catch (error) {
    return { reason: (error as Error).message };
  }
}

/** Sends what is due, oldest first. A message that fails holds back the later ones, so that they arrive in order. */
export async function sendDue({ db, settings, stopping }: Core, url: string): Promise<void> {
  while (!stopping.aborted) {
    const message = await db.webhookDelivery.findFirst({ orderBy: { position: "asc" } });
    if (!message || (message.attempts > 0 && message.nextAttemptAt.getTime() > Date.now())) return;
    const { position, id, body, attempts, createdAt } = message;
    const claim = await db.webhookDelivery.updateMany({
      where: { position, attempts },
      data: { attempts: attempts + 1, nextAttemptAt: new Date(Date.now() + CLAIM_MS) },
    });
    if (claim.count === 0) return;

    const failure = await post(url, webhookHeaders(id, body, settings.webhookSecret), body);
    if (failure && !failure.final && Date.now() - createdAt.getTime() < GIVE_UP_MS) {
      const delay = Math.min(Math.max(FIRST_RETRY_MS * 2 ** attempts, failure.retryAfterMs ?? 0), LONGEST_RETRY_MS);
      webhookAttempts.inc({ outcome: "failed" });
      if (attempts === 0) log.warn(`A webhook failed (${failure.reason}), and will be tried again`, { id });
      const data = { nextAttemptAt: new Date(Date.now() + delay), lastError: failure.reason };
      await db.webhookDelivery.updateMany({ where: { position }, data });
      return;
    }
    webhookAttempts.inc({ outcome: failure ? "abandoned" : "delivered" });
    if (failure) log.error(`Gave up on a webhook (${failure.reason})`, { id, attempts: attempts + 1 });
    await db.webhookDelivery.deleteMany({ where: { position } });
  }
}
