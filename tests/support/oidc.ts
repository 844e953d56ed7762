import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

const CLIENT = { client_id: "logtiller", client_secret: "a secret: with + awkward % characters" };
const LOGIN_PAGE = `<!doctype html><title>Provider</title>
  <form method="post"><label>Account <input name="account"></label><button>Log in</button></form>`;

/** Asks only for an account's id, and consents to everything. An unknown id is a refusal. */
async function interact(provider: Provider, accounts: Map<string, object>, req: IncomingMessage, res: ServerResponse) {
  const { params } = await provider.interactionDetails(req, res);
  if (req.method === "GET") return res.setHeader("content-type", "text/html").end(LOGIN_PAGE);
  const accountId = new URLSearchParams(await text(req)).get("account") ?? "";
  if (!accounts.has(accountId)) return provider.interactionFinished(req, res, { error: "access_denied" });
  const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
  grant.addOIDCScope(params.scope);
  return provider.interactionFinished(req, res, { login: { accountId }, consent: { grantId: await grant.save() } });
}

/** A real OpenID provider on loopback. It answers 503 until `register` has named the console. */
export async function startProvider() {
  /** The claims of each account, by its subject. */
  const accounts = new Map<string, object>();
  let handle = (_request: IncomingMessage, response: ServerResponse): unknown => response.writeHead(503).end();
  const http = createServer((request, response) => handle(request, response)).listen(0, "127.0.0.1");
  await once(http, "listening");
  const issuer = `http://127.0.0.1:${(http.address() as AddressInfo).port}`;

  function register(consoleUrl: string, configuration: object = {}): void {
    const provider = new Provider(issuer, {
      clients: [{ ...CLIENT, redirect_uris: [`${consoleUrl}/api/v1/session/sso/callback`] }],
      jwks: { keys: [key] },
      cookies: { keys: [randomUUID()] },
      pkce: { required: () => true },
      claims: {
        openid: ["sub", "hasgroups"],
        profile: ["preferred_username"],
        email: ["email", "email_verified"],
        groups: ["groups"],
      },
      features: { devInteractions: { enabled: false } },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      findAccount: (_context: unknown, sub: string) => ({
        accountId: sub,
        claims: () => ({ sub, ...accounts.get(sub) }),
      }),
      ...configuration,
    });
    const callback = provider.callback();
    handle = (request, response) =>
      request.url?.startsWith("/interaction/")
        ? interact(provider, accounts, request, response)
        : callback(request, response);
  }

  const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
  /** For `startServer`. */
  const env = {
    LOGTILLER_OIDC_ISSUER: issuer,
    LOGTILLER_OIDC_CLIENT_ID: CLIENT.client_id,
    LOGTILLER_OIDC_CLIENT_SECRET: CLIENT.client_secret,
    LOGTILLER_OIDC_GROUPS: "sre=admin; payments=operator:prod/shop; developers=viewer:staging",
  };
  return { accounts, env, register, stop: () => http.close().closeAllConnections() };
}
