import { configure, getLogger } from "logtiller";
import { startAgent } from "logtiller/agent";
import { between } from "../chance.ts";
import { simulateVisitors } from "./traffic.ts";

export function runStorefront(warehousePorts: readonly number[]): void {
  configure({
    appenders: {
      stdout: { type: "Console", layout: { type: "Json" } },
      problems: { type: "Memory", threshold: "WARN", maxEvents: 500 },
      "audit-trail": { type: "Memory", maxEvents: 1000 },
    },
    root: { level: "INFO", appenders: ["stdout", "problems"] },
    loggers: {
      audit: { level: "INFO", additivity: false, appenders: ["audit-trail"] },
      infra: { level: "WARN" },
    },
  });
  startAgent({ service: "shop", environment: "prod", lockedLoggers: ["audit"] });

  getLogger("shop").info("storefront started", { node: process.version });
  const sweeperLog = getLogger("jobs.cart-sweeper");
  const ratesLog = getLogger("jobs.exchange-rates");
  setInterval(() => sweeperLog.info("abandoned carts removed", { carts: between(0, 12) }), 20_000);
  setInterval(() => ratesLog.debug("exchange rates are current"), 15_000);
  // The noisy line: much of the shop's log volume, and of no use to anyone. Mute it in the Statements view.
  const probeLog = getLogger("http.probes");
  setInterval(
    () => probeLog.infoFormat("health check from {0} answered in {1} ms", `10.0.4.${between(2, 9)}`, between(1, 4)),
    200,
  );
  void simulateVisitors(warehousePorts);
}
