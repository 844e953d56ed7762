import { parse } from "cookie";
import type { Request, Response } from "express";
import { newSecret } from "../../access/secrets.ts";
import { cookieOptions } from "../../access/sessions.ts";
import type { ServerSettings } from "../../settings/settings.ts";
import type { Checks } from "./provider.ts";

const PENDING_MS = 10 * 60_000;
/** A cookie holds 4 KB, and escaping can double a path. */
const MAX_RETURN_LENGTH = 1800;

/** A sign-in that has gone to the provider. The browser keeps it, so that any server can finish it. */
export interface Pending extends Checks {
  /** A path of the console. */
  readonly returnTo: string;
}

/** The console's first page, unless `wanted` is another of its pages. */
export function consolePath(wanted: string | undefined, basePath: string): string {
  const home = `http://console${basePath}`;
  if (!wanted || !URL.canParse(wanted, home)) return basePath;
  const { href, pathname, search } = new URL(wanted, home);
  const path = pathname + search;
  return href.startsWith(home) && !path.startsWith("//") && path.length <= MAX_RETURN_LENGTH ? path : basePath;
}

export function newPending(returnTo: string): Pending {
  return { state: newSecret(), nonce: newSecret(), verifier: newSecret(), returnTo };
}

/** A cookie for each, so that several tabs can sign in at once. */
export class PendingCookies {
  constructor(
    readonly settings: ServerSettings,
    readonly callbackPath: string,
  ) {}

  keep({ state, nonce, verifier, returnTo }: Pending, request: Request, response: Response): void {
    const options = { ...cookieOptions(request, this.settings), path: this.callbackPath, maxAge: PENDING_MS };
    response.cookie(`logtiller_sso_${state}`, [nonce, verifier, returnTo].join(" "), options);
  }

  /** `undefined` unless this browser began the sign-in with that state. */
  take(state: string | undefined, request: Request, response: Response): Pending | undefined {
    if (!state || !/^[\w-]+$/.test(state)) return undefined;
    const name = `logtiller_sso_${state}`;
    const [nonce, verifier, returnTo] = parse(request.headers.cookie ?? "")[name]?.split(" ") ?? [];
    if (!nonce || !verifier) return undefined;
    response.clearCookie(name, { ...cookieOptions(request, this.settings), path: this.callbackPath });
    return { state, nonce, verifier, returnTo: consolePath(returnTo, this.settings.basePath) };
  }
}
