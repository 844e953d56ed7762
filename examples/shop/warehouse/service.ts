import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { configure, getLogger, withContext } from "logtiller";
import { startAgent } from "logtiller/agent";
import { reserve, shipParcel } from "./stock.ts";

const accessLog = getLogger("http.access");

/** Serves reservations on a free loopback port, which it sends to the process that started it. */
export function runWarehouse(): void {
  configure({
    appenders: {
      // With this threshold, DEBUG on a logger reaches the console but not the output; the console points that out.
      stdout: {
        type: "Console",
        threshold: "INFO",
        layout: { type: "Pattern", conversionPattern: "%date %-5level %logger - %message%newline" },
      },
    },
    root: { level: "INFO", appenders: ["stdout"] },
  });
  startAgent({ service: "warehouse", environment: "prod" });

  const server = createServer((request, response) =>
    withContext({ requestId: request.headers["x-request-id"] }, async () => {
      response.statusCode = (await reserve(request.url?.split("/").at(-1) ?? "")) ? 201 : 409;
      accessLog.info(`POST /reservations/:sku ${response.statusCode}`, { status: response.statusCode });
      response.end();
    }),
  );
  server.listen(0, "127.0.0.1", () => {
    getLogger("warehouse").info("warehouse started", { node: process.version });
    process.send?.((server.address() as AddressInfo).port);
  });
  setInterval(shipParcel, 1500);
}
