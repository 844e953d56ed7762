import type { Setup } from "@logtiller/shared/api/auth";
import { hashPassword, hashSecret, newSecret } from "../../access/secrets.ts";
import { createSession, type NewSession } from "../../access/sessions.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import type { Database, Transaction } from "../../storage/database.ts";
import { databaseOutage } from "../../storage/outage.ts";
import { changeUsers, FULL_ADMIN } from "../users/stored.ts";

export async function setupNeeded(db: Transaction): Promise<boolean> {
  return (await db.user.findFirst({ select: { id: true } })) === null;
}

/** A new secret for the set-up link, unless there is a user already or the database takes no writes. */
export async function offerSetup(db: Database): Promise<string | undefined> {
  if (!(await setupNeeded(db))) return undefined;
  const secret = newSecret();
  try {
    await db.setupSecret.create({ data: { hash: hashSecret(secret), createdAt: new Date() } });
    return secret;
  } catch (error) {
    // The server can still serve agents and tokens, and its health check names the cause.
    if (databaseOutage(error)?.readable) return undefined;
    throw error;
  }
}

export async function createFirstAdmin(core: Core, { secret, username, password }: Setup): Promise<NewSession> {
  const alreadyDone = new HttpProblem(409, "The first user exists already. Sign in instead.");
  if (!(await core.db.setupSecret.count({ where: { hash: hashSecret(secret) } }))) {
    if (!(await setupNeeded(core.db))) throw alreadyDone;
    throw new HttpProblem(
      403,
      "The set-up secret is wrong. Open the whole link that the server printed as it started.",
    );
  }
  const passwordHash = await hashPassword(password);

  return changeUsers(core, async (users) => {
    if (!(await setupNeeded(users.tx))) throw alreadyDone;
    return createSession(
      users.tx,
      await users.create({ name: username, passwordHash, grants: [FULL_ADMIN] }, username),
    );
  });
}
