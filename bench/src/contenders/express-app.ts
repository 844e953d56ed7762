import assert from "node:assert/strict";
import type { AddressInfo } from "node:net";
import express from "express";
import type { Bridge } from "logtiller/agent";
import { answer, settings } from "../program.ts";
import type { Connection } from "../server.ts";

export interface ExpressSettings {
  library: string;
  file: string;
  /** Starts an agent. */
  connection?: Connection;
  /** Keeps about as much on the heap as an agent does, and never touches it. */
  ballast?: boolean;
}

const { library, file, connection, ballast } = settings<ExpressSettings>();

export const kept = Array.from({ length: ballast ? 40_000 : 0 }, (_, id) => ({ id, name: `x${id}`, price: id + 0.5 }));

let logRequest: (orderId: string) => void;
const bridges: Bridge[] = [];
if (library === "pino") {
  const { default: pino } = await import("pino");
  const root = pino(pino.destination(file));
  if (connection) bridges.push((await import("logtiller/pino")).pinoBridge(root));
  const log = root.child({ name: "shop.orders" });
  logRequest = (orderId) => log.info({ orderId, status: 200 }, "order shown");
} else {
  const { configure, getLogger } = await import("logtiller");
  configure({
    appenders: { file: { type: "File", file, layout: { type: "Json" } } },
    root: { level: "INFO", appenders: ["file"] },
  });
  const log = getLogger("shop.orders");
  logRequest = (orderId) => log.info("order shown", { orderId, status: 200 });
}
if (connection) {
  const { startAgent } = await import("logtiller/agent");
  assert(await startAgent({ ...connection, bridges, lastWordsFolder: false }).ready);
}

const app = express();
app.get("/orders/:id", (request, response) => {
  logRequest(request.params.id);
  response.json({ id: request.params.id, state: "shipped" });
});
const server = app.listen(0, "127.0.0.1", () => answer({ port: (server.address() as AddressInfo).port }));
server.keepAliveTimeout = 0;
