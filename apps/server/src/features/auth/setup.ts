import { randomUUID } from "node:crypto";
import type { Setup } from "@logtiller/shared/api/auth";
import { hashPassword, hashSecret, newSecret } from "../../access/secrets.ts";
import { createSession } from "../../access/sessions.ts";
import type { Core } from "../../context.ts";
import { HttpProblem } from "../../http/problem.ts";
import type { Database, Transaction } from "../../storage/database.ts";
import { audited } from "../audit/record.ts";

export async function setupNeeded(db: Transaction): Promise<boolean> {
  return (await db.user.findFirst({ select: { id: true } })) === null;
}

/** A new secret for the set-up link, unless there is a user already. */
export async function offerSetup(db: Database): Promise<string | undefined> {
  if (!(await setupNeeded(db))) return undefined;
  const secret = newSecret();
  await db.setupSecret.create({ data: { hash: hashSecret(secret), createdAt: new Date() } });
  return secret;
}

/** Returns the new admin's session secret. */
export async function createFirstAdmin(core: Core, { secret, username, password }: Setup): Promise<string> {
  const alreadyDone = new HttpProblem(409, "The first admin exists already. Sign in instead.");
  if (!(await core.db.setupSecret.count({ where: { hash: hashSecret(secret) } }))) {
    if (!(await setupNeeded(core.db))) throw alreadyDone;
    throw new HttpProblem(
      403,
      "The set-up secret is wrong. Open the whole link that the server printed as it started.",
    );
  }
  const passwordHash = await hashPassword(password);

  return audited(core, async (tx, audit) => {
    // Of two at once, the second waits here for the first, and then finds nothing to delete.
    const { count } = await tx.setupSecret.deleteMany();
    if (count === 0 || !(await setupNeeded(tx))) throw alreadyDone;
    const id = randomUUID();
    const grant = { role: "admin", environment: null, service: null };
    await tx.user.create({
      data: { id, name: username, passwordHash, createdAt: new Date(), grants: { create: grant } },
    });
    await audit({
      actor: username,
      action: "user.created",
      summary: `Created the first admin, ${username}`,
      after: { id, name: username, grants: [grant] },
    });
    return createSession(tx, id);
  });
}
