import type { Setup } from "@logtiller/shared/api/auth";
import { hashPassword, hashSecret, newSecret } from "../../access/secrets.ts";
import { createSession, type NewSession } from "../../access/sessions.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import type { Database, Transaction } from "../../storage/database.ts";
import { changeUsers, FULL_ADMIN } from "../users/stored.ts";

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
