import { beforeAll, test } from "vitest";
import { installWithAgent } from "./test-support/install.ts";
import { doTheJob } from "./test-support/job.ts";

let project: string;
beforeAll(async () => {
  project = await installWithAgent("servers");
});

const shop = { ready: /listening/, work: ["/orders", "/users", "/last"] };

test("Fastify, with a named child of the request's logger, and by source file", async () => {
  await doTheJob({
    ...shop,
    project,
    command: () => [process.execPath, "server.js"],
    withAgent: { recipe: "fastify" },
    usual: { logger: "server", says: "served" },
    parts: [
      { logger: "orders", says: "reading orders" },
      { logger: "routes.users", says: "reading users" },
    ],
  });
});

test("Express 4 under npm start, with one unnamed winston logger, by source file", async () => {
  await doTheJob({
    ...shop,
    project,
    command: () => ["npm", "start"],
    env: { LOGTILLER_NAMES: "files" },
    withAgent: { recipe: "node" },
    usual: { logger: "shop.main", says: "served" },
    parts: [
      { logger: "shop.orders.routes", says: "reading orders" },
      { logger: "shop.users.routes", says: "reading users" },
      { logger: "express.router", says: "dispatching GET /orders" },
    ],
  });
});
