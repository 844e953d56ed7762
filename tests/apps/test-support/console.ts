import { randomUUID } from "node:crypto";
import { afterAll, beforeAll } from "vitest";
import { operatorOf } from "../../integration/bridges/test-support/operator.ts";
import { stopAll } from "../../support/process.ts";
import { startServer, type TestServer } from "../../support/server.ts";

/** The test file's own server, from before its first test. */
export let server: TestServer;

beforeAll(async () => {
  server = await startServer();
});
afterAll(stopAll);

/** A service that nothing has joined yet: the variables that join it, the same for the Connect page, and its operator. */
export function newService() {
  const name = randomUUID();
  const path = `/services/default/${name}`;
  return {
    ...operatorOf(server, path),
    env: { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: server.agentToken, LOGTILLER_SERVICE: name },
    values: { url: server.url, token: server.agentToken, service: name, environment: "default" },
    instances: async () => (await server.api.get(path)).instances,
  };
}
