import { type GroupRule, parseGroupRules } from "./oidc-groups.ts";

/** The flags, as they were given. */
export interface OidcOptions {
  readonly oidcIssuer?: string;
  readonly oidcClientId?: string;
  readonly oidcGroups?: string;
  readonly oidcGroupsClaim?: string;
  readonly oidcScopes?: string;
}

export interface OidcSettings {
  readonly issuer: URL;
  readonly clientId: string;
  /** Absent for a public client. */
  readonly clientSecret?: string;
  readonly rules: readonly GroupRule[];
  readonly groupsClaim: string;
  readonly scopes?: string;
}

function readIssuer(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(url?.hostname ?? "");
  if (url?.protocol === "https:" || (url?.protocol === "http:" && isLoopback)) return url;
  throw new Error("--oidc-issuer must start with https://, or with http:// for a provider on this machine.");
}

/** `undefined` when single sign-on is off. @throws Error when it is set up by halves. */
export function readOidcSettings(options: OidcOptions, clientSecret: string | undefined): OidcSettings | undefined {
  const { oidcIssuer, oidcClientId, oidcGroups } = options;
  if (!oidcIssuer && !oidcClientId && !oidcGroups && !clientSecret) return undefined;
  const rules = parseGroupRules(oidcGroups ?? "");
  if (!oidcIssuer || !oidcClientId || rules.length === 0) {
    throw new Error("Single sign-on needs all of --oidc-issuer, --oidc-client-id and --oidc-groups.");
  }
  return {
    issuer: readIssuer(oidcIssuer),
    clientId: oidcClientId,
    clientSecret,
    rules,
    groupsClaim: options.oidcGroupsClaim || "groups",
    scopes: options.oidcScopes,
  };
}
