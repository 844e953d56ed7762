import { type AppOptions, startApp, type TestApp } from "./app.ts";

const SCRIPT = `
  import { configure, getLogger } from "logtiller";
  import { startAgent } from "logtiller/agent";
  configure({
    appenders: { out: { type: "Console" }, spare: { type: "Memory" } },
    root: { level: "INFO", appenders: ["out"] },
    loggers: { "shop.payments": { level: "WARN" }, security: { additivity: false, appenders: ["spare"] } },
  });
  const log = getLogger("shop.payments");
  const agent = startAgent({ lastWordsFolder: false });
  await agent.ready;
`;

/** A small application with an agent. The root is at INFO, and `log`, which is `shop.payments`, at WARN. */
export function startShop(options: AppOptions): Promise<TestApp> {
  return startApp(SCRIPT, options);
}

/** The lowest of the usual levels that is enabled, as the application itself sees it. */
export function levelIn(app: TestApp, logger: string): Promise<string> {
  const levels = JSON.stringify(["TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"]);
  return app.run(`${levels}.find((level) => getLogger(${JSON.stringify(logger)}).isEnabledFor(level))`);
}
