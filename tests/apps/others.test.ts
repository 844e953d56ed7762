// More published programs, chosen for their logging habits. Each is on loopback, with nothing to call out to.
import { createHmac, generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:net";
import { beforeAll, test } from "vitest";
import { installWithAgent } from "./test-support/install.ts";
import { doTheJob } from "./test-support/job.ts";

const node = process.execPath;
let project: string;
beforeAll(async () => {
  project = await installWithAgent("others");
});

test("mountebank, on one winston logger behind a wrapper, by source file", async () => {
  await doTheJob({
    project,
    command: ({ port, folder }) => [
      ...[node, "node_modules/.bin/mb", "--host=127.0.0.1", `--port=${port}`, "--localOnly"],
      ...[`--pidfile=${folder}/pid`, `--logfile=${folder}/log`],
    ],
    env: { LOGTILLER_NAMES: "files" },
    ready: /now taking orders/,
    async work(port) {
      await fetch(`http://127.0.0.1:${port}/imposters`, { method: "PUT", body: '{"imposters":[]}' });
      await fetch(`http://127.0.0.1:${port}/imposters?last`);
    },
    usual: { logger: "util.middleware", says: "GET /imposters?last" },
    parts: [
      { logger: "controllers.impostersController", says: '=> {"imposters":[]}' },
      { logger: "express.router", says: "dispatching PUT /imposters", asStatement: true },
    ],
  });
});

test("ftp-srv, on bunyan with a child for each connection", async () => {
  await doTheJob({
    project,
    command: ({ port, folder }) => [node, "node_modules/.bin/ftp-srv", `ftp://127.0.0.1:${port}`, `--root=${folder}`],
    ready: /Listening/,
    async work(port) {
      const client = connect(port, "127.0.0.1");
      await once(client, "data");
      client.write("NOOP\r\n");
      await once(client, "data");
      client.resetAndDestroy();
    },
    usual: { logger: "ftp-srv", says: "Client error" },
    parts: [{ logger: "ftp-srv", level: "TRACE", says: "Handle command", asStatement: true }],
  });
});

test("Probot, on an imported pino with named children and a formatting stream", async () => {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  await doTheJob({
    project,
    command: ({ port }) => [
      node,
      "node_modules/.bin/probot",
      "run",
      "./probot-app.mjs",
      `--base-url=http://127.0.0.1:${port}`,
    ],
    env: {
      HOST: "127.0.0.1",
      APP_ID: "1",
      WEBHOOK_SECRET: "secret",
      PRIVATE_KEY: String(privateKey.export({ type: "pkcs1", format: "pem" })),
    },
    ready: /Listening on/,
    async work(port) {
      const signature = `sha256=${createHmac("sha256", "secret").update("{}").digest("hex")}`;
      const event = { "x-github-event": "ping", "x-github-delivery": "1", "x-hub-signature-256": signature };
      const headers = { "content-type": "application/json", ...event };
      await fetch(`http://127.0.0.1:${port}/api/github/webhooks`, { method: "POST", headers, body: "{}" });
    },
    usual: { logger: "probot.http", says: "POST /api/github/webhooks 200" },
    parts: [{ logger: "probot.event", says: "reading the ping" }],
  });
});
