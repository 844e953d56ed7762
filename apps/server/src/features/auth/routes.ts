import { type Session, type SignIn, sessionSchema, setupSchema, signInSchema } from "@logtiller/shared/api/auth";
import type { Request, Response } from "express";
import type { Caller } from "../../access/caller.ts";
import { hashSecret, verifyPassword } from "../../access/secrets.ts";
import { cookieOptions, createSession, SESSION_COOKIE, sessionSecret } from "../../access/sessions.ts";
import type { Feature } from "../../context.ts";
import { HttpProblem } from "../../http/problem.ts";
import { API, route } from "../../http/route.ts";
import { logger } from "../../log.ts";
import { type Attempt, Attempts } from "./attempts.ts";
import { createFirstAdmin, setupNeeded } from "./setup.ts";

const log = logger("access");
const tag = "Session";

export const authRoutes: Feature = (context) => {
  const { db, cluster, credentials, jobs, settings } = context;
  const attempts = new Attempts();
  const counted = cluster.topic<[Attempt, 1 | -1]>("sign-in.attempt", (news) => attempts.count(...news));

  jobs.every(3_600_000, "delete expired sessions", () =>
    db.session.deleteMany({ where: { expiresAt: { lt: new Date() } } }),
  );

  async function describe(caller: Caller | undefined): Promise<Session> {
    return { user: caller?.identity ?? null, setupNeeded: await setupNeeded(db), ssoAvailable: false };
  }

  async function open(secret: string, request: Request, response: Response): Promise<Session> {
    response.cookie(SESSION_COOKIE, secret, cookieOptions(request, settings));
    return describe(await credentials.userOf(secret));
  }

  async function checkPassword({ username, password }: SignIn, request: Request, response: Response): Promise<string> {
    const user = await db.user.findUnique({ where: { name: username } });
    const attempt = { address: request.ip ?? "", username };
    const waitSeconds = Math.ceil(attempts.waitMs(attempt) / 1000);
    if (waitSeconds > 0) {
      response.set("Retry-After", String(waitSeconds));
      throw new HttpProblem(429, `Too many failed attempts. Try again in ${waitSeconds} seconds.`);
    }
    counted.publish([attempt, 1]);
    if (!(await verifyPassword(password, user?.passwordHash)) || !user) {
      log.info("A sign-in failed", { address: attempt.address, user: user?.name });
      throw new HttpProblem(401, "The user name or the password is wrong.");
    }
    counted.publish([attempt, -1]);
    return user.id;
  }

  return [
    route({
      method: "get",
      path: `${API}/session`,
      summary: "Who is signed in, and how one can sign in",
      tag,
      access: "public",
      response: sessionSchema,
      async handle({ request }) {
        const caller = await credentials.requireCaller(request.headers).catch((error) => {
          if (error instanceof HttpProblem) return undefined;
          throw error;
        });
        return describe(caller);
      },
    }),
    route({
      method: "post",
      path: `${API}/session`,
      summary: "Sign in with a password",
      tag,
      access: "public",
      body: signInSchema,
      response: sessionSchema,
      async handle({ body, request, response }) {
        const userId = await checkPassword(body, request, response);
        return open(await createSession(db, userId), request, response);
      },
    }),
    route({
      method: "delete",
      path: `${API}/session`,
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
      method: "post",
      path: `${API}/setup`,
      summary: "Create the first admin, with the secret from the link that the server printed",
      tag,
      access: "public",
      body: setupSchema,
      status: 201,
      response: sessionSchema,
      handle: async ({ body, request, response }) => open(await createFirstAdmin(context, body), request, response),
    }),
  ];
};
