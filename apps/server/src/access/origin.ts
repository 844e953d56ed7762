import type { IncomingMessage } from "node:http";
import { HttpProblem } from "../errors/problem.ts";
import type { ServerSettings } from "../settings/settings.ts";
import type { Credentials } from "./credentials.ts";

/**
 * A page of another site cannot set `X-Forwarded-Host` without a CORS preflight, which this server never grants, so that
 * header needs no trusted proxy here.
 */
function isSameOrigin(headers: IncomingMessage["headers"], publicUrl: string | undefined): boolean {
  const { origin, host } = headers;
  if (origin === undefined) return headers["sec-fetch-site"] !== "cross-site";
  if (!URL.canParse(origin)) return false;
  const from = new URL(origin);
  const forwardedHost = String(headers["x-forwarded-host"] ?? "").split(",")[0];
  const isOurs = (address?: string) => URL.canParse(address ?? "") && new URL(address ?? "").origin === from.origin;
  return [publicUrl, `${from.protocol}//${host}`, `${from.protocol}//${forwardedHost}`].some(isOurs);
}

/**
 * Refuses a request that a page of another site has made the browser send. Only a valid token of ours shows that it was
 * not, since an authenticating proxy adds its own token to any request.
 * @throws HttpProblem 403
 */
export async function requireSameOrigin(
  { headers }: Pick<IncomingMessage, "headers">,
  token: string | undefined,
  { credentials, settings }: { credentials: Credentials; settings: ServerSettings },
): Promise<void> {
  if (isSameOrigin(headers, settings.publicUrl) || (token && (await credentials.holderOf(token)))) return;
  throw new HttpProblem(
    403,
    "The request comes from another site. Behind a proxy, pass the Host header on or set --public-url.",
  );
}
