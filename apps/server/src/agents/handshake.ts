import { type Handshake, type HandshakeRefusal, handshakeSchema } from "@logtiller/shared/protocol/agent";
import { PROTOCOL_VERSION } from "@logtiller/shared/protocol/version";
import { type ServiceRef, serviceLabel } from "@logtiller/shared/service-ref";
import { Caller } from "../access/caller.ts";
import type { Credentials } from "../access/credentials.ts";

/** socket.io sends the agent its `message` and `data`. */
export class Refusal extends Error {
  readonly data: HandshakeRefusal;

  constructor(code: HandshakeRefusal["code"], message: string) {
    super(message);
    this.data = { code };
  }
}

/** Control characters, half a surrogate pair and dot segments cannot be stored or put in a URL unchanged. */
const UNUSABLE_NAME = /[\p{Cc}\p{Cs}]|^\.\.?$/u;

/** @throws Refusal */
export function readHandshake(auth: Record<string, unknown>): Handshake {
  if (typeof auth.protocol === "number" && auth.protocol > PROTOCOL_VERSION) {
    const versions = `The agent speaks protocol ${auth.protocol}, and this server only up to ${PROTOCOL_VERSION}`;
    throw new Refusal("unsupported-protocol", `${versions}. Upgrade the server.`);
  }
  if (!auth.token) throw new Refusal("bad-token", "The agent sent no token.");
  const { data, error } = handshakeSchema.safeParse(auth);
  if (!data) throw new Refusal("bad-handshake", `${error.issues[0]?.path.join(".")}: ${error.issues[0]?.message}`);
  const names = { environment: data.environment, service: data.service, "instance.id": data.instance.id };
  for (const [field, name] of Object.entries(names)) {
    if (UNUSABLE_NAME.test(name))
      throw new Refusal("bad-handshake", `${field}: ${JSON.stringify(name)} cannot be a name`);
  }
  return data;
}

/** @throws Refusal unless the token lets an agent be this service. */
export async function checkAgentToken(credentials: Credentials, token: string, claimed: ServiceRef): Promise<void> {
  const pass = await credentials.holderOf(token);
  if (!pass) throw new Refusal("bad-token", await credentials.whyRefused(token));
  if (pass instanceof Caller) throw new Refusal("bad-token", "This is an API token. An agent needs an agent token.");
  const { environment, service } = pass;
  if (
    (environment ?? claimed.environment) !== claimed.environment ||
    (service ?? claimed.service) !== claimed.service
  ) {
    const bound = `${environment ?? "*"}/${service ?? "*"}`;
    throw new Refusal("forbidden", `The token is for ${bound}, not for ${serviceLabel(claimed)}.`);
  }
}
