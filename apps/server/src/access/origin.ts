import type { IncomingMessage } from "node:http";
import { HttpProblem } from "../errors/problem.ts";
import type { ServerSettings } from "../settings/settings.ts";

/**
 * Refuses a request that a page of another site has made the browser send. Such a page cannot set `X-Forwarded-Host`
 * without a CORS preflight, which this server never grants, so that header needs no trusted proxy here.
 * @throws HttpProblem 403
 */
export function requireSameOrigin({ headers }: Pick<IncomingMessage, "headers">, { publicUrl }: ServerSettings): void {
  const { origin, host } = headers;
  if (origin === undefined && headers["sec-fetch-site"] !== "cross-site") return;
  if (origin && URL.canParse(origin)) {
    const from = new URL(origin);
    const forwardedHost = String(headers["x-forwarded-host"] ?? "").split(",")[0];
    const isOurs = (address?: string) => URL.canParse(address ?? "") && new URL(address ?? "").origin === from.origin;
    if ([publicUrl, `${from.protocol}//${host}`, `${from.protocol}//${forwardedHost}`].some(isOurs)) return;
  }
  throw new HttpProblem(
    403,
    "The request comes from another site. Behind a proxy, pass the Host header on or set --public-url.",
  );
}
