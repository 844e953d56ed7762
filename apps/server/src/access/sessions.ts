import type { IncomingHttpHeaders } from "node:http";
import { parse } from "cookie";
import type { CookieOptions, Request } from "express";
import type { Settings } from "../settings.ts";
import type { Transaction } from "../storage/database.ts";
import { hashSecret, newSecret } from "./secrets.ts";

export const SESSION_COOKIE = "logtiller_session";
const SESSION_MS = 14 * 24 * 3_600_000;

export function sessionSecret(headers: IncomingHttpHeaders): string | undefined {
  return parse(headers.cookie ?? "")[SESSION_COOKIE];
}

/** Returns the cookie's value. */
export async function createSession(tx: Transaction, userId: string): Promise<string> {
  const secret = newSecret();
  const now = Date.now();
  await tx.session.create({
    data: { hash: hashSecret(secret), userId, createdAt: new Date(now), expiresAt: new Date(now + SESSION_MS) },
  });
  return secret;
}

export function cookieOptions(request: Request, { basePath, publicUrl }: Settings): CookieOptions {
  return {
    httpOnly: true,
    sameSite: "lax",
    secure: request.secure || [publicUrl, request.headers.origin].some((url) => url?.startsWith("https:")),
    path: basePath.slice(0, -1) || "/",
    maxAge: SESSION_MS,
  };
}
