import type { IncomingHttpHeaders } from "node:http";
import type { User } from "@logtiller/shared/api/users";
import { parse } from "cookie";
import type { CookieOptions, Request, Response } from "express";
import type { ServerSettings } from "../settings/settings.ts";
import type { Transaction } from "../storage/database.ts";
import { hashSecret, newSecret } from "./secrets.ts";

export const SESSION_COOKIE = "logtiller_session";
const PASSWORD_SESSION_MS = 14 * 24 * 3_600_000;
/** Short, because the provider is asked about a user's groups only as they sign in. */
const SSO_SESSION_MS = 12 * 3_600_000;

export interface NewSession {
  /** The cookie's value. */
  readonly secret: string;
  readonly lifetimeMs: number;
}

export function sessionSecret(headers: IncomingHttpHeaders): string | undefined {
  return parse(headers.cookie ?? "")[SESSION_COOKIE];
}

export async function createSession(tx: Transaction, { id, singleSignOn }: User): Promise<NewSession> {
  const secret = newSecret();
  const lifetimeMs = singleSignOn ? SSO_SESSION_MS : PASSWORD_SESSION_MS;
  const now = new Date();
  const session = { hash: hashSecret(secret), createdAt: now, expiresAt: new Date(now.getTime() + lifetimeMs) };
  await tx.user.update({ where: { id }, data: { lastSignInAt: now, sessions: { create: session } } });
  return { secret, lifetimeMs };
}

export function cookieOptions(request: Request, { basePath, publicUrl }: ServerSettings): CookieOptions {
  return {
    httpOnly: true,
    sameSite: "lax",
    secure: request.secure || [publicUrl, request.headers.origin].some((url) => url?.startsWith("https:")),
    path: basePath.slice(0, -1) || "/",
  };
}

export function setSessionCookie(
  session: NewSession,
  request: Request,
  response: Response,
  settings: ServerSettings,
): void {
  response.cookie(SESSION_COOKIE, session.secret, { ...cookieOptions(request, settings), maxAge: session.lifetimeMs });
}
