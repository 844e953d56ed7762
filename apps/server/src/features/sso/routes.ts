import type { SsoRefusal } from "@logtiller/shared/api/auth";
import type { Request, Response } from "express";
import { z } from "zod";
import { setSessionCookie } from "../../access/sessions.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { API, route } from "../../http/route.ts";
import { logger } from "../../lib/log.ts";
import type { Feature } from "../feature.ts";
import { admit } from "./admit.ts";
import { consolePath, newPending, PendingCookies } from "./pending.ts";
import { Provider } from "./provider.ts";

const log = logger("access");
const CALLBACK = `${API}/session/sso/callback` as const;
const common = { method: "get", tag: "Session", access: "public", status: 302, produces: [] } as const;

/** The console has the sentence for each code, so that no link can make it show a stranger's words. */
function refuse(response: Response, path: string, refusal: SsoRefusal): void {
  response.redirect(`${path}#sso=${refusal}`);
}

/** Only the messages: the causes of the client library's errors hold whole answers, tokens included. */
function report(what: string, fault: Error & { error?: string; error_description?: string }): undefined {
  const cause = fault.cause instanceof Error ? fault.cause.message : undefined;
  const reason = [fault.message, cause, fault.error, fault.error_description].filter(Boolean).join(": ");
  // Quoted and cut short, because part of it can come from the address that the browser opened.
  log.warn(`${what}: ${JSON.stringify(reason.slice(0, 500))}`);
}

export const ssoRoutes: Feature = (context) => {
  const { settings } = context;
  const { basePath, publicUrl, oidc } = settings;
  const sso = oidc && { provider: new Provider(oidc), rules: oidc.rules };
  const cookies = new PendingCookies(settings, basePath + CALLBACK.slice(1));

  function requireSso() {
    if (!sso) throw new HttpProblem(404, "Single sign-on is not set up on this server.");
    return sso;
  }

  /** A forged Host header gains nothing here, since the provider sends codes only to registered addresses. */
  function redirectUri({ protocol, host }: Request): string {
    return (publicUrl ?? `${protocol}://${host}${basePath}`) + CALLBACK.slice(1);
  }

  return [
    route({
      ...common,
      path: `${API}/session/sso`,
      summary: "Send the browser to the identity provider",
      query: z.object({ return: z.string().optional().describe("The console's page to come back to") }),
      async handle({ query, request, response }) {
        const pending = newPending(consolePath(query.return, basePath));
        const url = await requireSso()
          .provider.authorizationUrl(redirectUri(request), pending)
          .catch((fault) => report("The identity provider cannot be used", fault));
        if (!url) return refuse(response, pending.returnTo, "unavailable");
        cookies.keep(pending, request, response);
        response.redirect(url.href);
      },
    }),
    route({
      ...common,
      path: CALLBACK,
      summary: "Where the identity provider sends the browser back",
      query: z.object({ state: z.string().optional(), error: z.string().optional() }),
      async handle({ query, request, response }) {
        const { provider, rules } = requireSso();
        const pending = cookies.take(query.state, request, response);
        if (!pending) return refuse(response, basePath, "expired");
        if (query.error === "access_denied") return refuse(response, pending.returnTo, "denied");

        const answer = new URL(request.url.slice(request.url.indexOf("?")), redirectUri(request));
        const person = await provider
          .identify(answer, pending)
          .catch((fault) => report("Single sign-on failed", fault));
        if (!person) return refuse(response, pending.returnTo, "failed");
        if (person.doubt) {
          log.warn(`Refused a single sign-on of ${JSON.stringify(person.name)}. ${person.doubt.reason}`);
          return refuse(response, pending.returnTo, person.doubt.refusal);
        }

        const outcome = await admit(context, rules, person, request.ip);
        if (typeof outcome === "string") {
          const { name, groups } = person;
          log.info(`Refused a single sign-on (${outcome}) of ${JSON.stringify(name)}, in ${JSON.stringify(groups)}`);
          return refuse(response, pending.returnTo, outcome);
        }
        setSessionCookie(outcome, request, response, settings);
        response.redirect(pending.returnTo);
      },
    }),
  ];
};
