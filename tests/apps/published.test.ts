// Published programs, unmodified, each on loopback and with nothing to call out to.
import { test } from "vitest";
import { installWithAgent } from "./test-support/install.ts";
import { doTheJob } from "./test-support/job.ts";

const INSTALLING = { timeout: 600_000 };
const node = process.execPath;

test("Verdaccio, on pino and two versions of debug", INSTALLING, async () => {
  const verdaccio = {
    project: await installWithAgent("verdaccio"),
    command: ({ port }) => [node, "node_modules/.bin/verdaccio", "--config=config.yaml", `--listen=127.0.0.1:${port}`],
    ready: /http address/,
    work: ["/left-pad", "/-/v1/search?text=a"],
  };
  await doTheJob({
    ...verdaccio,
    usual: { logger: null, says: "bytes: 0/63" },
    parts: [
      { logger: "verdaccio.storage", says: "uplinks sync failed" },
      { logger: "verdaccio.auth", says: "authentication header is missing" },
      { logger: "express.router", says: "dispatching GET /left-pad" },
      { logger: null, says: "search results 0" },
    ],
    notices: ["unnamed-loggers"],
  });
  // As that notice advises.
  await doTheJob({
    ...verdaccio,
    env: { LOGTILLER_NAMES: "files" },
    usual: { logger: "@verdaccio/middleware", says: "bytes: 0/63" },
    parts: [
      { logger: "api.endpoint.api.v1.search", says: "search results 0" },
      { logger: "@verdaccio/auth", level: "TRACE", says: "hasPermission? true" },
    ],
  });
});

test("Karma, on log4js", INSTALLING, async () => {
  await doTheJob({
    project: await installWithAgent("karma"),
    command: () => [node, "node_modules/.bin/karma", "start"],
    ready: /server started/,
    work: ["/base/karma.conf.js", "/context.html", "/missing"],
    usual: { logger: "web-server", says: "404: /missing" },
    parts: [
      { logger: "middleware:source-files", says: "Requesting /base/karma.conf.js" },
      { logger: "middleware:karma", says: "Serving static request /context.html" },
    ],
  });
});

test("Node-RED, on a logger of its own that writes to the console", INSTALLING, async () => {
  await doTheJob({
    project: await installWithAgent("node-red"),
    command: ({ folder }) => [
      node,
      "node_modules/.bin/node-red",
      "--no-telemetry",
      "-s",
      "./settings.js",
      "-u",
      folder,
    ],
    ready: /Started flows/,
    work: ["/orders"],
    usual: { logger: "console", says: "served" },
    parts: [{ logger: "express.router", says: "dispatching GET /orders" }],
  });
});
