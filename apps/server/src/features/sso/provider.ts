import type { SsoRefusal } from "@logtiller/shared/api/auth";
import * as client from "openid-client";
import { fetchOutbound } from "../../lib/outbound.ts";
import type { OidcSettings } from "../../settings/oidc.ts";
import { groupsIn } from "../../settings/oidc-groups.ts";

const TIMEOUT_SECONDS = 10;

/** The secrets of one sign-in. Only the browser that began it holds them all. */
export interface Checks {
  readonly state: string;
  readonly nonce: string;
  readonly verifier: string;
}

export interface Person {
  /** The issuer and the subject: the only thing about a person that a provider promises is theirs alone. */
  readonly subject: string;
  readonly name: string;
  readonly groups: readonly string[];
  /** Set when `groups` cannot be relied on, neither to give grants nor to take them away. */
  readonly doubt?: { readonly refusal: SsoRefusal; readonly reason: string };
}

function doubtAbout(claims: Record<string, unknown>, groupsClaim: string): Person["doubt"] {
  // Amazon Cognito sends this as text. Entra ID does not send it at all, so only a denial counts.
  if (String(claims[`${groupsClaim}_verified`]) === "false") {
    return { refusal: "unverified", reason: `The provider has not verified their ${groupsClaim}.` };
  }
  const isLeftOut = Object(claims._claim_names)[groupsClaim] || (groupsClaim === "groups" && claims.hasgroups);
  if (!isLeftOut || groupsIn(claims, groupsClaim)) return undefined;
  const reason =
    `The provider left out the claim "${groupsClaim}", as Entra ID does above 200 groups (group overage). ` +
    "Have it send only the groups assigned to the application, or use app roles with --oidc-groups-claim roles.";
  return { refusal: "too-many-groups", reason };
}

function authentication(secret: string | undefined): client.ClientAuth {
  if (!secret) return client.None();
  // Basic is the standard's default, but providers disagree on how its fields are escaped.
  return (provider, ...request) => {
    const takesPost = provider.token_endpoint_auth_methods_supported?.includes("client_secret_post");
    return (takesPost ? client.ClientSecretPost : client.ClientSecretBasic)(secret)(provider, ...request);
  };
}

/** The OpenID Connect provider. It is first asked at a sign-in, so that the server starts while it is down. */
export class Provider {
  readonly #settings: OidcSettings;
  #discovered: client.Configuration | undefined;

  constructor(settings: OidcSettings) {
    this.#settings = settings;
  }

  async #configuration(): Promise<client.Configuration> {
    const { issuer, clientId, clientSecret } = this.#settings;
    this.#discovered ??= await client.discovery(issuer, clientId, undefined, authentication(clientSecret), {
      timeout: TIMEOUT_SECONDS,
      [client.customFetch]: (url, options) => fetchOutbound(url, options as RequestInit),
      execute: [
        client.enableNonRepudiationChecks,
        ...(issuer.protocol === "http:" ? [client.allowInsecureRequests] : []),
      ],
    });
    return this.#discovered;
  }

  async authorizationUrl(redirectUri: string, { state, nonce, verifier }: Checks): Promise<URL> {
    const configuration = await this.#configuration();
    const offersGroups = configuration.serverMetadata().scopes_supported?.includes("groups");
    const scopes = this.#settings.scopes?.split(/[\s,]+/) ?? ["profile", "email", ...(offersGroups ? ["groups"] : [])];
    return client.buildAuthorizationUrl(configuration, {
      redirect_uri: redirectUri,
      scope: [...new Set(["openid", ...scopes])].join(" "),
      code_challenge: await client.calculatePKCECodeChallenge(verifier),
      code_challenge_method: "S256",
      state,
      nonce,
    });
  }

  /** Redeems the code in the address that the provider sent the browser back to. */
  async identify(callback: URL, { state, nonce, verifier }: Checks): Promise<Person> {
    const configuration = await this.#configuration();
    const expected = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier, idTokenExpected: true };
    const tokens = await client.authorizationCodeGrant(configuration, callback, expected);
    const idToken = tokens.claims() as client.IDToken;

    const { groupsClaim } = this.#settings;
    const lacksVerdict = groupsClaim === "email" && idToken.email_verified === undefined;
    const isComplete = groupsIn(idToken, groupsClaim) && !lacksVerdict && (idToken.preferred_username ?? idToken.email);
    const claims =
      isComplete || !configuration.serverMetadata().userinfo_endpoint
        ? idToken
        : { ...(await client.fetchUserInfo(configuration, tokens.access_token, idToken.sub)), ...idToken };
    return {
      subject: `${idToken.iss} ${idToken.sub}`,
      name: String(claims.preferred_username || claims.email || claims.name || idToken.sub),
      groups: groupsIn(claims, groupsClaim) ?? [],
      doubt: doubtAbout(claims, groupsClaim),
    };
  }
}
