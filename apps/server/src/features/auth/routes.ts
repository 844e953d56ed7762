import type { SessionInfo, SignIn } from "@logtiller/shared/api/auth";
import type { User } from "@logtiller/shared/api/users";
import type { Request, Response } from "express";
import type { Caller } from "../../access/caller.ts";
import { hashPassword, hashSecret, verifyPassword } from "../../access/secrets.ts";
import {
  cookieOptions,
  createSession,
  type NewSession,
  SESSION_COOKIE,
  sessionSecret,
  setSessionCookie,
} from "../../access/sessions.ts";
import { HttpProblem, invalidField } from "../../errors/problem.ts";
import type { User as UserRow } from "../../generated/sqlite/client.ts";
import { endpoint, route } from "../../http/route.ts";
import { logger } from "../../lib/log.ts";
import type { Feature } from "../feature.ts";
import { changeUsers, type UserStore } from "../users/stored.ts";
import { type Attempt, Attempts } from "./attempts.ts";
import { createFirstAdmin, setupNeeded } from "./setup.ts";
import { signIn } from "./sign-in.ts";

const log = logger("access");
const tag = "SessionInfo";
const WRONG_PASSWORD = "The user name or the password is wrong.";

/** Checking a password takes a while, during which an admin may have reset it or disabled the user. */
async function stillHolds(users: UserStore, { id, passwordHash }: Pick<UserRow, "id" | "passwordHash">): Promise<User> {
  const user = (await users.tx.user.count({ where: { id, passwordHash } })) > 0 && (await users.find({ id }));
  if (!user) throw new HttpProblem(401, WRONG_PASSWORD);
  if (user.disabled) throw new HttpProblem(403, "This user is disabled. An admin can enable them again.");
  return user;
}

export const authRoutes: Feature = (context) => {
  const { db, cluster, consoles, credentials, jobs, settings } = context;
  const attempts = new Attempts();
  const counted = cluster.topic<[Attempt, 1 | -1]>("sign-in.attempt", (news) => attempts.count(...news));

  jobs.every(3_600_000, "delete expired sessions", () =>
    db.session.deleteMany({ where: { expiresAt: { lt: new Date() } } }),
  );

  async function describe(caller: Caller | undefined): Promise<SessionInfo> {
    return { user: caller?.identity ?? null, setupNeeded: await setupNeeded(db), ssoAvailable: Boolean(settings.oidc) };
  }

  async function open(session: NewSession, request: Request, response: Response): Promise<SessionInfo> {
    setSessionCookie(session, request, response, settings);
    return describe(await credentials.userOf(session.secret));
  }

  /** The stored user, if the password is theirs. */
  async function checkPassword({ username, password }: SignIn, request: Request, response: Response) {
    const user = await db.user.findUnique({ where: { name: username } });
    const attempt = { address: request.ip ?? "", username };
    const waitSeconds = Math.ceil(attempts.waitMs(attempt) / 1000);
    if (waitSeconds > 0) {
      response.set("Retry-After", String(waitSeconds));
      throw new HttpProblem(429, `Too many failed attempts. Try again in ${waitSeconds} seconds.`);
    }
    counted.publish([attempt, 1]);
    if (!(await verifyPassword(password, user?.passwordHash)) || !user) {
      log.info(`A sign-in as ${user?.name ?? "an unknown user"} failed, from ${attempt.address}`);
      return undefined;
    }
    counted.publish([attempt, -1]);
    return user;
  }

  return [
    route({
      ...endpoint("GET /session"),
      summary: "Who is signed in, and how one can sign in",
      tag,
      access: "public",
      async handle({ request }) {
        const caller = await credentials.requireCaller(request.headers).catch((error) => {
          if (error instanceof HttpProblem) return undefined;
          throw error;
        });
        return describe(caller);
      },
    }),
    route({
      ...endpoint("POST /session"),
      summary: "Sign in with a password",
      tag,
      access: "public",
      async handle({ body, request, response }) {
        const checked = await checkPassword(body, request, response);
        if (!checked) throw new HttpProblem(401, WRONG_PASSWORD);
        const session = await changeUsers({ db, consoles }, async (users) =>
          signIn(users, await stillHolds(users, checked), request.ip),
        );
        return open(session, request, response);
      },
    }),
    route({
      ...endpoint("PUT /session/password"),
      summary: "Change one's own password",
      description: "Ends all the user's sessions, and sets the cookie of a new one. A token has no password.",
      tag,
      access: "signed-in",
      async handle({ body, caller, request, response }) {
        const { kind, name, singleSignOn } = caller.identity;
        if (kind !== "user" || singleSignOn) throw new HttpProblem(409, `${caller.name} has no password here.`);
        const checked = await checkPassword({ username: name, password: body.currentPassword }, request, response);
        if (!checked) throw invalidField("currentPassword", "That is not your password");
        const passwordHash = await hashPassword(body.newPassword);
        const session = await changeUsers(context, async (users) =>
          createSession(users.tx, await users.change(await stillHolds(users, checked), { passwordHash }, name)),
        );
        return open(session, request, response);
      },
    }),
    route({
      ...endpoint("DELETE /session"),
      summary: "Sign out",
      tag,
      access: "public",
      async handle({ request, response }) {
        const hash = hashSecret(sessionSecret(request.headers) ?? "");
        const { count } = await db.session.deleteMany({ where: { hash } });
        response.clearCookie(SESSION_COOKIE, cookieOptions(request, settings));
        if (count > 0) credentials.changed();
      },
    }),
    route({
      ...endpoint("POST /setup"),
      summary: "Create the first admin, with the secret from the link that the server printed",
      tag,
      access: "public",
      status: 201,
      handle: async ({ body, request, response }) => open(await createFirstAdmin(context, body), request, response),
    }),
  ];
};
