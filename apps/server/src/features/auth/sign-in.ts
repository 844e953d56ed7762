import type { User } from "@logtiller/shared/api/users";
import { createSession, type NewSession } from "../../access/sessions.ts";
import { commonScope } from "../audit/record.ts";
import type { UserStore } from "../users/stored.ts";

/** Opens and audits a session for a user who has proved who they are. */
export async function signIn({ tx, audit }: UserStore, user: User, address: string | undefined): Promise<NewSession> {
  await audit({
    ...commonScope(user.grants),
    actor: user.name,
    action: "session.started",
    summary: `Signed in ${user.singleSignOn ? "by single sign-on" : "with a password"}`,
    after: { address },
  });
  return createSession(tx, user);
}
