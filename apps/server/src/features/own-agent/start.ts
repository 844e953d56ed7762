import type { Credentials } from "../../access/credentials.ts";

const SERVER_SERVICE = { environment: "logtiller", service: "server" };

/** Puts the server in its own console, as any application would be. */
export async function startOwnAgent(url: string, credentials: Credentials) {
  const { startAgent } = await import("logtiller/agent");
  return startAgent({ url, token: credentials.issueAgentToken(SERVER_SERVICE), ...SERVER_SERVICE });
}
